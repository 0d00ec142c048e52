#include "csv/decoding.hpp"

#include "common/encoding.hpp"
#include "common/signatures.hpp"
#include "csv/records.hpp"

namespace vrs::csv {
namespace {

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

// Text up to an ASCII byte or the end, so that no character is cut in two. Only a run of other
// bytes that is too long for any record is cut anywhere.
std::string_view take_whole_runs(ByteStream &bytes) {
  for (std::size_t wanted = 1;;) {
    std::string_view window = bytes.peek(wanted);
    const auto last_ascii = std::find_if(window.rbegin(), window.rend(), is_ascii);
    if (last_ascii != window.rend()) {
      window.remove_suffix(static_cast<std::size_t>(last_ascii - window.rbegin()));
    } else if (window.size() >= wanted && window.size() <= Records::kMostBytes) {
      wanted = 2 * window.size();
      continue;
    }
    bytes.skip(window.size());
    return window;
  }
}

// Judges each run of bytes beyond ASCII on its own. So a level is read alike wherever it stands, in
// a pipe too, and in a file that was joined from both encodings.
void append_mixed_text(std::string_view text, std::string &out) {
  for (const char *at = text.data(), *const end = at + text.size(); at != end;) {
    const char *const run = std::find_if_not(at, end, is_ascii);
    out.append(at, run);
    at = std::find_if(run, end, is_ascii);
    const std::string_view letters(run, static_cast<std::size_t>(at - run));
    if (valid_utf8_bytes(letters) == letters.size()) {
      out += letters;
    } else {
      for (const char letter : letters) append_character(from_windows_1252(letter), out);
    }
  }
}

}  // namespace

ByteStream decoded(ByteStream bytes, bool &assumed) {
  const std::string_view start = bytes.peek(kBlockBytes);
  if (const std::string format = describe_binary(start); !format.empty()) {
    fail(VRS_ERROR_FORMAT, "not a CSV table: the input is ", format);
  }
  if (start.substr(0, kByteOrderMark.size()) == kByteOrderMark) return bytes;
  if (const Encoding encoding = Encoding::of(start); encoding.is_wide()) {
    return encoding.as_utf8(std::move(bytes), [encoding](std::size_t offset) {
      fail(VRS_ERROR_FORMAT, "byte ", offset + 1, " is not ", encoding.wide_name(),
           " text: the file has another encoding, or is cut off");
    });
  }
  return converted(std::move(bytes), [&assumed](ByteStream &source, std::string &out) {
    const std::string_view text = take_whole_runs(source);
    if (valid_utf8_bytes(text) == text.size()) return void(out = text);
    assumed = true;
    append_mixed_text(text, out);
  });
}

}  // namespace vrs::csv
