#include "input.hpp"

#include <unistd.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include <algorithm>
#include <cstdio>
#include <utility>

#include "common/file_error.hpp"
#include "common/signatures.hpp"
#include "decompressor.hpp"

namespace vrs::cli {
namespace {

std::shared_ptr<std::FILE> open_file(const std::string &path) {
  if (path == "-") {
#ifdef _WIN32
    _setmode(STDIN_FILENO, _O_BINARY);
#endif
    return {stdin, [](std::FILE * /*kept open*/) {}};
  }
  std::FILE *file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) throw Failure(FileError("open").what());
  return {file, std::fclose};
}

}  // namespace

ByteReader open_bytes(const std::string &path, std::int64_t offset) {
  const std::shared_ptr<std::FILE> file = open_file(path);
  if (offset > 0 && fseeko(file.get(), offset, SEEK_SET) != 0)
    throw Failure(FileError("read").what());
  return [file](char *buffer, std::size_t capacity) -> std::size_t {
    if (std::feof(file.get()) != 0) return 0;
    const std::size_t count = std::fread(buffer, 1, capacity, file.get());
    if (std::ferror(file.get()) != 0) throw Failure(FileError("read").what());
    return count;
  };
}

TextInput::TextInput(const std::string &path, const std::string &expected, const Decoder &decode,
                     const std::function<ByteReader()> &open) {
  ByteStream text = about_file(path, [&] {
    ByteStream bytes(open ? open() : open_bytes(path));
    // A download is sometimes compressed twice. The bound is for a file that unpacks to itself.
    constexpr int kMostLayers = 25;
    for (int layer = 0; layer < kMostLayers; ++layer) {
      if (compression_of(bytes.peek(kCompressionSignatureBytes)).empty()) break;
      bytes = ByteStream(decompress(std::move(bytes)));
      compressed_ = true;
    }
    if (const std::string format = describe_binary(bytes.peek(kBlockBytes)); !format.empty()) {
      throw Failure("not " + expected + ": the input is " + format);
    }
    return decode(std::move(bytes));
  });
  text_ = ByteStream([path, text = std::move(text)](char *buffer, std::size_t capacity) mutable {
    return about_file(path, [&] { return text(buffer, capacity); });
  });
}

void TextInput::rule_out_damage() {
  // The slowest format unpacks this in a few seconds, so an error in a huge file is not held up.
  constexpr std::size_t kMostBytes = std::size_t{1} << 27U;
  for (std::size_t total = 0; compressed_ && total < kMostBytes;) {
    const std::size_t count = text_.peek().size();
    if (count == 0) return;
    text_.skip(count);
    total += count;
  }
}

std::int32_t LibraryReader::read(void *user, void *buffer, std::int64_t capacity,
                                 std::int64_t *count) noexcept {
  auto &self = *static_cast<LibraryReader *>(user);
  try {
    *count = static_cast<std::int64_t>(
        self.reader(static_cast<char *>(buffer), static_cast<std::size_t>(capacity)));
    return 0;
  } catch (...) {
    self.failure = std::current_exception();
    return 1;
  }
}

void check_one_standard_input(const std::vector<std::string> &paths) {
  if (std::count(paths.begin(), paths.end(), "-") > 1) {
    throw Failure("more than one input is '-', but standard input can be read only once");
  }
}

std::string implied_input(const std::string &usage) {
  if (isatty(STDIN_FILENO) != 0) throw Failure("no data file was given; usage: " + usage);
  return "-";
}

}  // namespace vrs::cli
