#include "iconv.hpp"

#ifdef VRS_HAVE_ICONV
#include <iconv.h>
#endif

#include "cli/library.hpp"
#include "cli/text.hpp"

namespace vrs::cli {

#ifdef VRS_HAVE_ICONV
namespace {

ByteStream through_iconv(ByteStream bytes, const std::string &encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw Failure("the encoding " + in_quotes(encoding) + " is not known; `iconv -l` lists them");
  }
  const std::shared_ptr<std::remove_pointer_t<iconv_t>> state(opened, iconv_close);
  return converted(std::move(bytes), [state, encoding, position = std::uint64_t{0}](
                                         ByteStream &source, std::string &out) mutable {
    constexpr std::size_t kLongestCharacter = 16;  // with a shift sequence before it
    std::string block(kBlockBytes, '\0');
    char *end = block.data();
    for (std::size_t room = block.size(); room == block.size();) {
      const std::string_view in = source.peek(kLongestCharacter);
      if (in.empty()) {
        iconv(state.get(), nullptr, nullptr, &end, &room);  // a letter that waited for an accent
        break;
      }
      char *next = const_cast<char *>(in.data());
      std::size_t left = in.size();
      iconv(state.get(), &next, &left, &end, &room);
      if (left == in.size() && room == block.size()) {
        throw Failure("byte " + std::to_string(position + 1) + " is not " + encoding +
                      " text: the file has another --encoding, or is cut off");
      }
      source.skip(in.size() - left);
      position += in.size() - left;
    }
    out.assign(block.data(), end);
  });
}

}  // namespace
#endif

ByteStream from_encoding(ByteStream bytes, const std::string &encoding) {
  std::string_view start = bytes.peek(kBlockBytes);
  if (encoding.empty() || Encoding::of(start).is_wide() || remove_prefix(start, kByteOrderMark))
    return bytes;
#ifdef VRS_HAVE_ICONV
  return through_iconv(std::move(bytes), encoding);
#else
  throw Failure("this build has no iconv, so it cannot read " + encoding + "; save it as UTF-8");
#endif
}

}  // namespace vrs::cli
