// Tells formats other than text by a stream's first bytes.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

namespace vrs {

// Enough of a stream to match any signature of a compression.
inline constexpr std::size_t kCompressionSignatureBytes = 16;

// Whether it starts as a line of text does. Parquet and bzip2 start with letters too, but each has
// a control character within these bytes, unless it is cut off.
inline bool starts_like_text(std::string_view start) {
  start = start.substr(0, kCompressionSignatureBytes);
  const bool has_control = std::any_of(start.begin(), start.end(), [](unsigned char letter) {
    return letter < ' ' && letter != '\t' && letter != '\n' && letter != '\r';
  });
  return !has_control &&
         (start.size() == kCompressionSignatureBytes || start.find_first_of("\r\n") != start.npos);
}

struct Signature {
  std::string_view bytes;
  std::string_view name;
  std::size_t offset = 0;

  [[nodiscard]] bool matches(std::string_view start) const {
    if (start.substr(std::min(offset, start.size()), bytes.size()) != bytes) return false;
    const bool could_be_a_name = std::all_of(
        bytes.begin(), bytes.end(), [](char letter) { return letter >= ' ' && letter <= '~'; });
    return !(could_be_a_name && starts_like_text(start));
  }
};

inline constexpr Signature kModelSignature{"\x89VRS", "a vrsolver model"};

// The tool that compressed the stream; empty if none did.
inline std::string_view compression_of(std::string_view start) {
  using namespace std::string_view_literals;
  static constexpr std::array<Signature, 8> kCompressions{{{"\x1F\x8B"sv, "gzip"},
                                                           {"BZh"sv, "bzip2"},
                                                           {"\xFD\x37zXZ"sv, "xz"},
                                                           {"\x28\xB5\x2F\xFD"sv, "zstd"},
                                                           {"\x04\x22\x4D\x18"sv, "lz4"},
                                                           {"\x5D\0\0"sv, "lzma"},
                                                           {"LZIP\x01"sv, "lzip"},
                                                           {"\x1F\x9D"sv, "compress"}}};
  // The sixteen kinds of skippable frame (RFC 8878, 3.1.2). pzstd starts with one.
  if (Signature{"\x2A\x4D\x18"sv, "", 1}.matches(start) &&
      (static_cast<unsigned char>(start[0]) & 0xF0U) == 0x50U) {
    return "zstd";
  }
  for (const Signature &signature : kCompressions) {
    if (signature.matches(start)) return signature.name;
  }
  return {};
}

// Completes "the input is ..."; empty if it may be text.
inline std::string describe_binary(std::string_view start) {
  using namespace std::string_view_literals;
  static constexpr std::array<Signature, 10> kFormats{{
      {"PK\x03\x04"sv, "a zip archive, such as an .xlsx or .npz file"},
      {"7z\xBC\xAF"sv, "a 7-Zip archive"},
      {"ustar\0"sv, "a tar archive; `tar -xOf FILE` prints what it holds", 257},
      {"ustar  \0"sv, "a tar archive; `tar -xOf FILE` prints what it holds", 257},
      {"\xD0\xCF\x11\xE0"sv, "an Office document"},
      {"\x93NUMPY"sv, "a NumPy array"},
      {"\x89HDF"sv, "an HDF5 file"},
      {"PAR1"sv, "a Parquet file"},
      {"SQLite format 3\0"sv, "a SQLite database"},
      kModelSignature,
  }};
  if (const std::string_view tool = compression_of(start); !tool.empty()) {
    return "compressed with " + std::string(tool) + "; decompress it first";
  }
  for (const Signature &signature : kFormats) {
    if (signature.matches(start)) return std::string(signature.name);
  }
  return {};
}

}  // namespace vrs
