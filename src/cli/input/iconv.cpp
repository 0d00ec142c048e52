#include "iconv.hpp"

#ifdef VRS_HAVE_ICONV
#include <iconv.h>
#endif

#include "cli/library.hpp"
#include "cli/text.hpp"

namespace vrs::cli {

#ifdef VRS_HAVE_ICONV
namespace {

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

}  // namespace
#endif

ByteStream from_encoding(ByteStream bytes, const std::string &encoding) {
  std::string_view start = bytes.peek(kBlockBytes);
  if (encoding.empty() || Encoding::of(start).is_wide() || remove_prefix(start, kByteOrderMark))
    return bytes;
#ifdef VRS_HAVE_ICONV
  return ByteStream([converter = std::make_shared<Converter>(std::move(bytes), encoding)](
                        char *buffer, std::size_t room) { return converter->read(buffer, room); });
#else
  throw Failure("this build has no iconv, so it cannot read " + encoding + "; save it as UTF-8");
#endif
}

}  // namespace vrs::cli
