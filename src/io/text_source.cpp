#include "io/text_source.hpp"

#include <array>
#include <utility>

#include "base/error.hpp"

namespace vrs {
namespace {

using namespace std::string_view_literals;

constexpr Index kBlockBytes = Index{1} << 16;

struct BinaryFormat {
  std::string_view signature;
  const char *description;
};

constexpr std::array<BinaryFormat, 10> kBinaryFormats{{
    {"\x1F\x8B"sv, "compressed with gzip; decompress it first"},
    {"BZh"sv, "compressed with bzip2; decompress it first"},
    {"\xFD\x37zXZ"sv, "compressed with xz; decompress it first"},
    {"\x28\xB5\x2F\xFD"sv, "compressed with zstd; decompress it first"},
    {"PK\x03\x04"sv, "a zip archive, such as an .xlsx or .npz file"},
    {"\xD0\xCF\x11\xE0"sv, "an Office document"},
    {"\x93NUMPY"sv, "a NumPy array"},
    {"\x89HDF"sv, "an HDF5 file"},
    {"PAR1"sv, "a Parquet file"},
    {"\x89VRS"sv, "a vrsolver model"},
}};

char32_t code_unit(const char *bytes, std::size_t count, bool big_endian) {
  char32_t unit = 0;
  for (std::size_t at = 0; at < count; ++at) {
    unit = unit << 8U | static_cast<unsigned char>(bytes[big_endian ? at : count - 1 - at]);
  }
  return unit;
}

// Characters past U+FFFF can only be part of a comment or of an error, so U+FFFD stands for them.
void append_utf8(Buffer<char> &out, char32_t code) {
  if (code > 0xFFFF || (code >= 0xD800 && code < 0xE000)) code = 0xFFFD;
  if (code < 0x80) return out.push_back(static_cast<char>(code));
  if (code < 0x800) {
    out.push_back(static_cast<char>(0xC0U | code >> 6U));
  } else {
    out.push_back(static_cast<char>(0xE0U | code >> 12U));
    out.push_back(static_cast<char>(0x80U | (code >> 6U & 0x3FU)));
  }
  out.push_back(static_cast<char>(0x80U | (code & 0x3FU)));
}

}  // namespace

TextSource::TextSource(ByteSource source) : source_(std::move(source)) {
  read_block(pending_);
  const std::string_view start(pending_.data(), pending_.size());
  for (const BinaryFormat &format : kBinaryFormats) {
    if (start.substr(0, format.signature.size()) == format.signature) {
      fail(VRS_ERROR_FORMAT, "not LIBSVM text: the input is ", format.description);
    }
  }
  detect_encoding();
}

// Fills the block however few bytes each call gives, so that a pipe reads exactly as a file does.
void TextSource::read_block(Buffer<char> &out) {
  const Index start = length(out);
  out.resize(static_cast<std::size_t>(start + kBlockBytes));
  Index filled = 0;
  while (!ended_ && filled < kBlockBytes) {
    const Index count = source_(out.data() + start + filled, kBlockBytes - filled);
    ended_ = count == 0;
    filled += count;
  }
  out.resize(static_cast<std::size_t>(start + filled));
  position_ += filled;
}

// The first character is a byte-order mark or ASCII, which shows the width and order of a unit.
void TextSource::detect_encoding() {
  for (const std::size_t width : {4U, 2U}) {
    if (pending_.size() < width) continue;
    for (const bool big_endian : {false, true}) {
      const char32_t first = code_unit(pending_.data(), width, big_endian);
      if (first == 0xFEFF || (first >= '\t' && first < 0x7F)) {
        unit_bytes_ = width;
        big_endian_ = big_endian;
        return;
      }
    }
  }
}

void TextSource::decode_pending(Buffer<char> &out) {
  if (unit_bytes_ == 1) {
    out.insert(out.end(), pending_.begin(), pending_.end());
  } else {
    // Only the last block can end inside a unit. U+FFFD lets the parser name the line.
    std::size_t at = 0;
    for (; at + unit_bytes_ <= pending_.size(); at += unit_bytes_) {
      append_utf8(out, code_unit(&pending_[at], unit_bytes_, big_endian_));
    }
    if (at < pending_.size()) append_utf8(out, 0xFFFD);
  }
  pending_.clear();
}

bool TextSource::append_to(Buffer<char> &out) {
  if (pending_.empty()) read_block(unit_bytes_ == 1 ? out : pending_);
  decode_pending(out);
  return !ended_;
}

}  // namespace vrs
