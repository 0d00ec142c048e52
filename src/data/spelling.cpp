#include "data/spelling.hpp"

#include <algorithm>
#include <array>

#include "base/quote.hpp"
#include "base/text.hpp"
#include "data/accents.hpp"

namespace vrs {
namespace {

bool within(char32_t code, char32_t first, char32_t last) { return code >= first && code <= last; }

bool is_accent(char32_t code) { return within(code, 0x300, 0x36F) || within(code, 0x3099, 0x309A); }

// The soft hyphen, zero-width spaces and joiners, marks of direction, and variation selectors.
bool is_invisible(char32_t code) {
  return code == 0xAD || within(code, 0x200B, 0x200F) || within(code, 0x202A, 0x202E) ||
         code == 0x2060 || within(code, 0xFE00, 0xFE0F) || code == 0xFEFF;
}

bool is_blank(char32_t code) {
  return code == ' ' || within(code, '\t', '\r') || code == 0xA0 || within(code, 0x2000, 0x200A) ||
         within(code, 0x2028, 0x2029) || code == 0x202F || code == 0x205F || code == 0x3000;
}

// For a character without an accent.
char32_t plain_form(char32_t code) {
  constexpr char32_t kToSmall = 0x20;
  if (within(code, 0xFF01, 0xFF5E)) code -= 0xFF01 - '!';  // full width
  const bool capital = within(code, 'A', 'Z') || within(code, 0xC0, 0xDE) ||
                       within(code, 0x391, 0x3A9) || within(code, 0x410, 0x42F);
  if (capital && code != 0xD7) return code + kToSmall;  // that one is the sign for times
  if (within(code, 0x2010, 0x2015) || code == 0x2212) return '-';
  if (within(code, 0x2018, 0x2019)) return '\'';
  if (within(code, 0x201C, 0x201D)) return '"';
  if (code == 0xB5) return 0x3BC;    // micro and mu
  if (code == 0x2126) return 0x3C9;  // ohm and omega
  return code;
}

struct Composition {
  char32_t whole;
  char32_t base;
  char32_t accent;

  constexpr bool operator<(const Composition &other) const { return whole < other.whole; }
};

constexpr std::size_t count_compositions() {
  std::size_t count = 0;
  for (const AccentedLetters &row : kAccentedLetters) count += row.pairs.size() / 2;
  return count;
}

// Sorted while compiling, since the library keeps no global state. std::sort cannot do that in
// C++17, so this is Shell's sort, which stays within the compilers' limits on steps.
constexpr auto kCompositions = [] {
  std::array<Composition, count_compositions()> all{};
  std::size_t next = 0;
  for (const AccentedLetters &row : kAccentedLetters) {
    for (std::size_t at = 0; at < row.pairs.size(); at += 2)
      all[next++] = {row.pairs[at], row.pairs[at + 1], row.accent};
  }
  for (std::size_t stride = all.size() / 2; stride > 0; stride /= 2) {
    for (std::size_t end = stride; end < all.size(); ++end) {
      const Composition moved = all[end];
      std::size_t at = end;
      for (; at >= stride && moved < all[at - stride]; at -= stride) all[at] = all[at - stride];
      all[at] = moved;
    }
  }
  return all;
}();

// Null unless `code` is a letter with an accent.
const Composition *composition_of(char32_t code) {
  const auto *found =
      std::lower_bound(kCompositions.begin(), kCompositions.end(), Composition{code, 0, 0});
  return found != kCompositions.end() && found->whole == code ? found : nullptr;
}

// A Korean syllable is composed by arithmetic (the Unicode Standard, section 3.12).
void append_syllable(std::u32string &key, char32_t index) {
  constexpr char32_t kVowels = 21;
  constexpr char32_t kEndings = 28;
  key.push_back(0x1100 + index / (kVowels * kEndings));
  key.push_back(0x1161 + index / kEndings % kVowels);
  if (index % kEndings != 0) key.push_back(0x11A7 + index % kEndings);
}

void append_decomposed(std::u32string &key, char32_t code) {
  if (within(code, 0xAC00, 0xD7A3)) return append_syllable(key, code - 0xAC00);
  const std::size_t start = key.size();
  for (const Composition *parts = nullptr; code > 0x7F && (parts = composition_of(code)) != nullptr;
       code = parts->base)
    key += parts->accent;
  key.insert(start, 1, plain_form(code));
}

// A byte that is not UTF-8 stands for itself.
char32_t take_character(std::string_view &text) {
  const Character next = first_character(text);
  const char32_t code = next.bytes > 0 ? next.code : static_cast<unsigned char>(text.front());
  text.remove_prefix(std::max<std::size_t>(next.bytes, 1));
  return code;
}

// Seven bits a byte, so that ASCII stays as it is.
std::string packed(std::u32string_view codes) {
  std::string bytes;
  for (char32_t code : codes) {
    for (; code > 0x7F; code >>= 7U) bytes += static_cast<char>(0x80U | (code & 0x7FU));
    bytes += static_cast<char>(code);
  }
  return bytes;
}

}  // namespace

std::string loose_spelling(std::string_view text) {
  std::u32string key;
  key.reserve(text.size());
  while (!text.empty()) {
    const char32_t code = take_character(text);
    if (is_blank(code)) {
      if (!key.empty() && key.back() != ' ') key += ' ';
    } else if (!is_invisible(code)) {
      append_decomposed(key, code);
    }
  }
  // Several accents on one letter may come in any order.
  for (auto run = key.begin(); run != key.end();) {
    run = std::find_if(run, key.end(), is_accent);
    const auto end = std::find_if_not(run, key.end(), is_accent);
    std::sort(run, end);
    run = end;
  }
  key.erase(key.find_last_not_of(U". ") + 1);
  return packed(key);
}

std::string hidden_difference(std::string_view left, std::string_view right) {
  constexpr char32_t kEnd = 0;
  char32_t one = kEnd;
  char32_t other = kEnd;
  while (one == other && !(left.empty() && right.empty())) {
    one = left.empty() ? kEnd : take_character(left);
    other = right.empty() ? kEnd : take_character(right);
  }
  const auto is_plain = [](char32_t code) { return code == kEnd || within(code, ' ', '~'); };
  if (is_plain(one) && is_plain(other)) return "";
  const auto shown = [](char32_t code) {
    return code == kEnd ? "nothing" : "U+" + hexadecimal(code, 4);
  };
  return text(" (", shown(one), " against ", shown(other), ")");
}

}  // namespace vrs
