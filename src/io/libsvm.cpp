#include "io/libsvm.hpp"

#include <utility>

#include "common/encoding.hpp"
#include "common/signatures.hpp"
#include "io/input.hpp"
#include "io/libsvm_parser.hpp"

namespace vrs {
namespace {

// Fills the block however few bytes each read gives, so that a pipe reads exactly as a file does.
// False once the text has ended.
bool append_block(ByteStream &text, Buffer<char> &out) {
  std::size_t filled = out.size();
  out.resize(filled + kBlockBytes);
  while (filled < out.size()) {
    const std::size_t count = text(out.data() + filled, out.size() - filled);
    if (count == 0) {
      out.resize(filled);
      return false;
    }
    filled += count;
  }
  return true;
}

Dataset parse_all(LibsvmParser parser, const Input &input) {
  std::size_t position = 0;
  ByteStream bytes([&](char *buffer, std::size_t capacity) {
    const std::size_t count = input.read(buffer, capacity);
    position += count;
    return count;
  });
  if (const std::string format = describe_binary(bytes.peek(kBlockBytes)); !format.empty()) {
    fail(VRS_ERROR_FORMAT, "not LIBSVM text: the input is ", format);
  }
  ByteStream text = leniently_as_utf8(std::move(bytes));
  Buffer<char> block;
  double fraction_read = 0;
  for (bool more = true; more;) {
    more = append_block(text, block);
    if (!more) block.push_back('\n');
    parser.reserve(block.size(), fraction_read);
    const std::size_t used = parser.parse({block.data(), block.size()});
    block.erase(block.begin(), block.begin() + static_cast<std::ptrdiff_t>(used));
    if (input.size > 0)
      fraction_read = static_cast<double>(position) / static_cast<double>(input.size);
  }
  return std::move(parser).finish();
}

}  // namespace

Dataset read_libsvm(ByteReader read, int index_base) {
  return parse_all(LibsvmParser(index_base), {std::move(read), 0});
}

Dataset read_libsvm_file(const char *path, int index_base) {
  LibsvmParser parser(index_base);
  return naming_file(path, [&] { return parse_all(std::move(parser), open_input(path)); });
}

}  // namespace vrs
