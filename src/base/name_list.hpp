#pragma once

#include <array>
#include <string_view>

namespace vrs {

// Names joined by commas, with no heap memory, so that a static one needs no destructor.
class NameList {
 public:
  constexpr void add(std::string_view name) {
    if (size_ > 0) text_.at(size_++) = ',';
    for (const char letter : name) text_.at(size_++) = letter;
  }
  [[nodiscard]] constexpr const char *text() const { return text_.data(); }

 private:
  std::array<char, 256> text_{};
  std::size_t size_ = 0;
};

}  // namespace vrs
