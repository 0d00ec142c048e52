#pragma once

#include <string_view>

#include "base/buffer.hpp"

namespace vrs {

// Distinct texts, numbered in the order of their first appearance. They lie end to end, each
// terminated, so that a look-up allocates nothing and a C caller can be handed any of them.
class Dictionary {
 public:
  static constexpr std::int32_t kAbsent = -1;

  [[nodiscard]] Index size() const { return length(ends_); }
  // Valid until the next add().
  [[nodiscard]] std::string_view operator[](Index code) const {
    const Index start = code > 0 ? ends_[code - 1] + 1 : 0;
    return {bytes_.data() + start, static_cast<std::size_t>(ends_[code] - start)};
  }
  [[nodiscard]] bool operator==(const Dictionary &other) const {
    return ends_ == other.ends_ && bytes_ == other.bytes_;
  }

  [[nodiscard]] std::int32_t find(std::string_view text) const;
  // Its number, whether it is new or not. A failure changes nothing.
  std::int32_t add(std::string_view text);
  // Forgets all but the first `size`.
  void truncate(Index size) noexcept;

 private:
  struct Slot {
    std::uint64_t hash = 0;
    std::int32_t code = kAbsent;
    std::uint32_t size = 0;  // of its text, up to one more than a word
  };

  static Slot key_of(std::string_view text);
  // The slot that holds a text, or the empty one where it would go.
  [[nodiscard]] std::size_t place_of(const Slot &key, std::string_view text) const;
  std::int32_t insert(Slot key, std::string_view text);
  void fill_slots() noexcept;

  Buffer<char> bytes_;
  Buffer<Index> ends_;  // where each text's terminator is
  Buffer<Slot> slots_;  // open addressing; a power of two, and at most half full
};

// Spreads each bit over the whole word: the finaliser of SplitMix64, less its second round.
inline std::uint64_t mix_bits(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
  return bits ^ (bits >> 31U);
}

}  // namespace vrs
