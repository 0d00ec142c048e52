#include "decoding.hpp"

#ifdef VRS_HAVE_ICONV
#include <iconv.h>
#endif

#include <algorithm>
#include <array>

#include "cli/library.hpp"
#include "cli/text.hpp"
#include "common/encoding.hpp"
#include "records.hpp"

namespace vrs::cli {
namespace {

// Empty unless the text is in UTF-16 or UTF-32.
std::string wide_encoding_of(std::string_view start) {
  using namespace std::string_view_literals;
  static constexpr std::array<std::pair<const char *, std::string_view>, 4> kLetterA{
      {{"UTF-16LE", "A\0"sv},
       {"UTF-16BE", "\0A"sv},
       {"UTF-32LE", "A\0\0\0"sv},
       {"UTF-32BE", "\0\0\0A"sv}}};
  const Encoding encoding = Encoding::of(start);
  for (const auto &[name, bytes] : kLetterA) {
    std::string letter;
    encoding.append_as_utf8(bytes, letter);
    if (letter == "A") return name;
  }
  return "";
}

bool is_ascii(char letter) { return static_cast<unsigned char>(letter) < 0x80; }

// Windows-1252 is Latin-1 but for these. As in Windows, the five unassigned bytes keep their codes,
// so texts that differ stay different, whichever code page they are really in.
char32_t from_windows_1252(char letter) {
  static constexpr std::array<char16_t, 32> kFrom0x80{
      0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
      0x2039, 0x152,  0x8D,   0x17D,  0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
  const std::size_t code = static_cast<unsigned char>(letter);
  return code - 0x80 < kFrom0x80.size() ? kFrom0x80.at(code - 0x80) : static_cast<char32_t>(code);
}

// Judges each run of bytes beyond ASCII on its own. So a level is read alike wherever it stands, in
// a pipe too, and in a file that was joined from both encodings.
class WesternFallback {
 public:
  WesternFallback(ByteStream bytes, bool &assumed) : bytes_(std::move(bytes)), assumed_(&assumed) {}

  std::size_t operator()(char *buffer, std::size_t capacity) {
    if (ready_.empty()) convert(next_whole_runs());
    const std::size_t count = ready_.copy(buffer, capacity);
    ready_.erase(0, count);
    return count;
  }

 private:
  // Text up to an ASCII byte or the end. A run that no record could hold is cut anywhere.
  std::string_view next_whole_runs() {
    for (std::size_t wanted = 1;;) {
      std::string_view window = bytes_.peek(wanted);
      const auto open = std::find_if(window.rbegin(), window.rend(), is_ascii);
      if (open != window.rend() || window.size() < wanted || window.size() > Records::kMostBytes) {
        if (open != window.rend())
          window.remove_suffix(static_cast<std::size_t>(open - window.rbegin()));
        bytes_.skip(window.size());
        return window;
      }
      wanted = 2 * window.size();
    }
  }

  void convert(std::string_view text) {
    if (valid_utf8_bytes(text) == text.size()) return void(ready_ = text);
    *assumed_ = true;
    for (const char *at = text.data(), *const end = at + text.size(); at != end;) {
      const char *const run = std::find_if_not(at, end, is_ascii);
      ready_.append(at, run);
      at = std::find_if(run, end, is_ascii);
      const std::string_view letters(run, static_cast<std::size_t>(at - run));
      if (valid_utf8_bytes(letters) == letters.size()) {
        ready_ += letters;
        continue;
      }
      for (const char letter : letters)
        Encoding::append_character(from_windows_1252(letter), ready_);
    }
  }

  ByteStream bytes_;
  bool *assumed_;
  std::string ready_;
};

#ifdef VRS_HAVE_ICONV

class Converter {
 public:
  Converter(ByteStream bytes, const std::string &encoding)
      : bytes_(std::move(bytes)), name_(encoding), state_(iconv_open("UTF-8", encoding.c_str())) {
    if (reinterpret_cast<std::intptr_t>(state_) != -1) return;
    throw Failure("the encoding " + in_quotes(name_) + " is not known; `iconv -l` lists them");
  }
  Converter(const Converter &) = delete;
  Converter &operator=(const Converter &) = delete;
  ~Converter() { iconv_close(state_); }

  // `capacity` has room for any character.
  std::size_t read(char *buffer, std::size_t capacity) {
    constexpr std::size_t kLongestCharacter = 16;  // with a shift sequence before it
    std::size_t room = capacity;
    while (room == capacity) {
      const std::string_view in = bytes_.peek(kLongestCharacter);
      if (in.empty()) {
        iconv(state_, nullptr, nullptr, &buffer, &room);  // a letter that waited for an accent
        break;
      }
      char *next = const_cast<char *>(in.data());
      std::size_t left = in.size();
      iconv(state_, &next, &left, &buffer, &room);
      if (left == in.size() && room == capacity) {
        throw Failure("byte " + std::to_string(position_ + 1) + " is not " + name_ +
                      " text: the file has another --encoding, or is cut off");
      }
      bytes_.skip(in.size() - left);
      position_ += in.size() - left;
    }
    return capacity - room;
  }

 private:
  ByteStream bytes_;
  std::string name_;
  iconv_t state_;
  std::uint64_t position_ = 0;
};

#endif

}  // namespace

ByteStream decoded(ByteStream bytes, std::string encoding, bool &assumed) {
  // What the file itself marks goes before the flag, which may be meant for another of the files.
  const std::string_view start = bytes.peek(kBlockBytes);
  if (start.substr(0, kByteOrderMark.size()) == kByteOrderMark) return bytes;
  if (std::string wide = wide_encoding_of(start); !wide.empty()) encoding = std::move(wide);
  if (encoding.empty()) return ByteStream(WesternFallback(std::move(bytes), assumed));
#ifdef VRS_HAVE_ICONV
  return ByteStream([converter = std::make_shared<Converter>(std::move(bytes), encoding)](
                        char *buffer, std::size_t room) { return converter->read(buffer, room); });
#else
  throw Failure("this build has no iconv, so it cannot read " + encoding + "; save it as UTF-8");
#endif
}

}  // namespace vrs::cli
