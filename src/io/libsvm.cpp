#include "io/libsvm.hpp"

#include <utility>

#include "base/error.hpp"
#include "io/file.hpp"
#include "io/libsvm_parser.hpp"
#include "io/naming_file.hpp"
#include "io/text_source.hpp"

namespace vrs {
namespace {

// `size` is the input's length in bytes, or 0 if that is not known.
Dataset parse_all(LibsvmParser parser, ByteSource bytes, Index size) {
  TextSource source(std::move(bytes));
  Buffer<char> block;
  double fraction_read = 0;
  for (bool more = true; more;) {
    more = source.append_to(block);
    if (!more) block.push_back('\n');
    parser.reserve(block.size(), fraction_read);
    const std::size_t used = parser.parse({block.data(), block.size()});
    block.erase(block.begin(), block.begin() + static_cast<std::ptrdiff_t>(used));
    if (size > 0)
      fraction_read = static_cast<double>(source.position()) / static_cast<double>(size);
  }
  return std::move(parser).finish();
}

}  // namespace

Dataset read_libsvm(Callback<vrs_read_fn> read, int index_base) {
  const auto bytes = [read](char *buffer, Index capacity) {
    Index count = 0;
    if (const std::int32_t code = read.function(read.user, buffer, capacity, &count); code != 0) {
      fail(VRS_ERROR_CALLBACK, "the read callback returned ", code);
    }
    if (count < 0 || count > capacity) {
      fail(VRS_ERROR_CALLBACK, "the read callback gave a count of ", count,
           "; it must be between 0 and the capacity, ", capacity);
    }
    return count;
  };
  return parse_all(LibsvmParser(index_base), bytes, 0);
}

Dataset read_libsvm_file(const char *path, int index_base) {
  LibsvmParser parser(index_base);
  return naming_file(path, [&] {
    InputFile file(path);
    const auto bytes = [&file](char *buffer, Index capacity) {
      return file.read(buffer, capacity);
    };
    return parse_all(std::move(parser), bytes, file.size());
  });
}

}  // namespace vrs
