#include "base/dictionary.hpp"

#include <algorithm>
#include <cstring>

#include "base/error.hpp"

namespace vrs {
namespace {

constexpr std::size_t kWord = 8;

template <class Word>
std::uint64_t word_at(const char *bytes) {
  Word word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

// The last word overlaps those before it, which avoids a loop over bytes. Each step is invertible,
// so the hash is injective on texts of one length up to a word, and those need no comparison of
// their bytes.
inline std::uint64_t hash_text(std::string_view text) {
  const char *bytes = text.data();
  const std::size_t size = text.size();
  std::uint64_t hash = size;
  if (size >= kWord) {
    for (std::size_t at = 0; at + kWord < size; at += kWord)
      hash = mix_bits(hash ^ word_at<std::uint64_t>(bytes + at));
    hash ^= word_at<std::uint64_t>(bytes + size - kWord);
  } else if (size >= 4) {
    hash ^= word_at<std::uint32_t>(bytes) << 32U | word_at<std::uint32_t>(bytes + size - 4);
  } else if (size > 0) {
    for (const std::size_t at : {std::size_t{0}, size / 2, size - 1})
      hash = hash << 8U | word_at<std::uint8_t>(bytes + at);
  }
  return mix_bits(mix_bits(hash));
}

template <class T>
void make_room(Buffer<T> &buffer, std::size_t more) {
  if (buffer.size() + more > buffer.capacity()) buffer.reserve(2 * buffer.size() + more);
}

}  // namespace

inline Dictionary::Slot Dictionary::key_of(std::string_view text) {
  return {hash_text(text), kAbsent, static_cast<std::uint32_t>(std::min(text.size(), kWord + 1))};
}

inline std::size_t Dictionary::place_of(const Slot &key, std::string_view text) const {
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t place = key.hash & mask;; place = (place + 1) & mask) {
    const Slot &slot = slots_[place];
    if (slot.code == kAbsent) return place;
    if (slot.hash != key.hash || slot.size != key.size) continue;
    if (key.size <= kWord || (*this)[slot.code] == text) return place;
  }
}

std::int32_t Dictionary::find(std::string_view text) const {
  return slots_.empty() ? kAbsent : slots_[place_of(key_of(text), text)].code;
}

std::int32_t Dictionary::add(std::string_view text) {
  const Slot key = key_of(text);
  const std::int32_t known = slots_.empty() ? kAbsent : slots_[place_of(key, text)].code;
  return known != kAbsent ? known : insert(key, text);
}

std::int32_t Dictionary::insert(Slot key, std::string_view text) {
  constexpr std::size_t kFewestSlots = 8;
  if (size() == VRS_MAX_COLS) fail(VRS_ERROR_LIMIT, "the limit on distinct texts is ", size());
  make_room(bytes_, text.size() + 1);
  make_room(ends_, 1);
  if (2 * ends_.size() >= slots_.size()) {
    slots_.resize(std::max(kFewestSlots, 2 * slots_.size()));
    fill_slots();
  }
  key.code = static_cast<std::int32_t>(size());
  slots_[place_of(key, text)] = key;
  bytes_.insert(bytes_.end(), text.begin(), text.end());
  ends_.push_back(length(bytes_));
  bytes_.push_back('\0');
  return key.code;
}

void Dictionary::truncate(Index size) noexcept {
  if (size == this->size()) return;
  ends_.resize(size);
  bytes_.resize(size > 0 ? ends_.back() + 1 : 0);
  fill_slots();
}

void Dictionary::fill_slots() noexcept {
  std::fill(slots_.begin(), slots_.end(), Slot());
  for (std::int32_t code = 0; code < size(); ++code) {
    Slot key = key_of((*this)[code]);
    key.code = code;
    slots_[place_of(key, (*this)[code])] = key;
  }
}

}  // namespace vrs
