#include "input.hpp"

#include <unistd.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <exception>
#include <filesystem>

namespace vrs::cli {
namespace {

// A stream whose first bytes can be looked at before it is read, even if it is a pipe.
class Stream {
 public:
  explicit Stream(const std::string &path) {
    if (path == "-") {
      file_.reset(stdin, [](std::FILE * /*kept open*/) {});
#ifdef _WIN32
      _setmode(STDIN_FILENO, _O_BINARY);
#endif
    } else {
      std::FILE *file = std::fopen(path.c_str(), "rb");
      if (file == nullptr) throw Failure(std::string("cannot open: ") + std::strerror(errno));
      file_.reset(file, std::fclose);
    }
    start_.resize(read_file(start_.data(), start_.size()));
  }

  [[nodiscard]] std::string_view compression() const { return compression_of(start_); }

  std::size_t operator()(char *buffer, std::size_t capacity) {
    const std::size_t count = start_.copy(buffer, capacity);
    start_.erase(0, count);
    return count + read_file(buffer + count, capacity - count);
  }

 private:
  std::size_t read_file(char *buffer, std::size_t capacity) {
    if (std::feof(file_.get()) != 0) return 0;
    const std::size_t count = std::fread(buffer, 1, capacity, file_.get());
    if (std::ferror(file_.get()) != 0) {
      throw Failure(std::string("cannot read: ") + std::strerror(errno));
    }
    return count;
  }

  std::shared_ptr<std::FILE> file_;
  std::string start_ = std::string(8, '\0');
};

// Carries an exception round the library, which none may pass through.
struct ReadCall {
  const ByteReader *reader;
  std::exception_ptr failure;
};

std::int32_t read_for_library(void *user, void *buffer, std::int64_t capacity,
                              std::int64_t *count) noexcept {
  auto &state = *static_cast<ReadCall *>(user);
  try {
    *count = static_cast<std::int64_t>(
        (*state.reader)(static_cast<char *>(buffer), static_cast<std::size_t>(capacity)));
    return 0;
  } catch (...) {
    state.failure = std::current_exception();
    return 1;
  }
}

bool is_plain_file(const std::string &path) {
  std::error_code ignored;
  // Opening /dev/stdin twice may share one position.
  return path != "-" && path.rfind("/dev/", 0) != 0 &&
         std::filesystem::is_regular_file(path, ignored) &&
         about_file(path, [&] { return Stream(path).compression().empty(); });
}

}  // namespace

ByteReader open_input(const std::string &path) {
  Stream stream(path);
  const std::string_view compression = stream.compression();
  if (compression.empty()) return stream;
  return decompress(stream, compression);
}

Owned<vrs_data> read_libsvm(const ByteReader &reader, std::int32_t index_base) {
  ReadCall state{&reader, nullptr};
  try {
    return create<vrs_data>(vrs_data_read_libsvm_stream, read_for_library, &state, index_base);
  } catch (const Failure &) {
    if (state.failure) std::rethrow_exception(state.failure);
    throw;
  }
}

Owned<vrs_data> read_libsvm_file(const std::string &path, std::int32_t index_base) {
  // The library needs less memory where it can see the file's size.
  if (is_plain_file(path)) return create<vrs_data>(vrs_data_read_libsvm, path.c_str(), index_base);
  return about_file(path, [&] { return read_libsvm(open_input(path), index_base); });
}

Owned<vrs_model> read_model(const std::string &path) {
  return create<vrs_model>(vrs_model_load, path.c_str());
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
