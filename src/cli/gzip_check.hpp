#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace vrs::cli {

// libarchive skips gzip's checksum, and damage that turns one digit into another still parses.
class GzipCheck {
 public:
  GzipCheck() {
    for (std::uint32_t byte = 0; byte < table_.size(); ++byte) {
      std::uint32_t value = byte;
      for (int bit = 0; bit < 8; ++bit) value = (value >> 1U) ^ ((value & 1U) * 0xEDB88320U);
      table_[byte] = value;
    }
  }

  void saw_input(std::string_view bytes) {
    trailer_ += bytes.substr(bytes.size() - std::min(bytes.size(), kTrailerBytes));
    trailer_.erase(0, trailer_.size() - kTrailerBytes);
  }

  void saw_output(std::string_view bytes) {
    std::uint32_t crc = crc_;
    for (const char byte : bytes) {
      crc = (crc >> 8U) ^ table_[(crc ^ static_cast<unsigned char>(byte)) & 0xFFU];
    }
    crc_ = crc;
    length_ += static_cast<std::uint32_t>(bytes.size());
  }

  // With several members, the last trailer states another length and says nothing of the whole.
  [[nodiscard]] bool shows_damage() const { return word(4) == length_ && word(0) != ~crc_; }

 private:
  static constexpr std::size_t kTrailerBytes = 8;

  [[nodiscard]] std::uint32_t word(std::size_t start) const {
    std::uint32_t value = 0;
    for (std::size_t at = 0; at < 4; ++at) {
      value |= std::uint32_t{static_cast<unsigned char>(trailer_[start + at])} << (8 * at);
    }
    return value;
  }

  std::array<std::uint32_t, 256> table_{};
  std::string trailer_ = std::string(kTrailerBytes, '\0');
  std::uint32_t crc_ = ~0U;
  std::uint32_t length_ = 0;
};

}  // namespace vrs::cli
