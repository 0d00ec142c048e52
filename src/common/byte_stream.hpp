#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>

namespace vrs {

inline constexpr std::size_t kBlockBytes = std::size_t{1} << 16U;

// Puts up to `capacity` bytes into the buffer and returns their number; 0 ends the stream.
using ByteReader = std::function<std::size_t(char *buffer, std::size_t capacity)>;

// `bytes` must outlive it.
inline ByteReader reader_of(std::string_view bytes) {
  return [bytes](char *buffer, std::size_t capacity) mutable {
    const std::size_t count = bytes.copy(buffer, capacity);
    bytes.remove_prefix(count);
    return count;
  };
}

// A ByteReader whose next bytes can be looked at before they are read, even if it is a pipe.
class ByteStream {
 public:
  explicit ByteStream(ByteReader reader) : reader_(std::move(reader)) {}

  // At least `count` bytes, or all that are left, with a NUL after them. Valid until the next peek.
  std::string_view peek(std::size_t count = 1) {
    while (held_.size() - used_ < count && !ended_) {
      held_.erase(0, std::exchange(used_, 0));
      const std::size_t size = held_.size();
      held_.resize(size + kBlockBytes);
      held_.resize(size + reader_(&held_[size], kBlockBytes));
      ended_ = held_.size() == size;
    }
    return std::string_view(held_).substr(used_);
  }

  // Passes over bytes that peek() has shown.
  void skip(std::size_t count) { used_ += count; }

  std::size_t operator()(char *buffer, std::size_t capacity) {
    if (used_ == held_.size() && !ended_) return reader_(buffer, capacity);
    const std::size_t count = held_.copy(buffer, capacity, used_);
    skip(count);
    return count;
  }

 private:
  ByteReader reader_;
  std::string held_;
  std::size_t used_ = 0;
  bool ended_ = false;
};

// The stream of what `convert(bytes, out)` appends to `out`. Appending nothing ends it.
template <class Convert>
ByteStream converted(ByteStream bytes, Convert convert) {
  return ByteStream([bytes = std::move(bytes), convert, ready = std::string()](
                        char *buffer, std::size_t capacity) mutable {
    if (ready.empty()) convert(bytes, ready);
    const std::size_t count = ready.copy(buffer, capacity);
    ready.erase(0, count);
    return count;
  });
}

}  // namespace vrs
