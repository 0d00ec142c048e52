#include "decompressor.hpp"

#ifdef VRS_HAVE_LIBARCHIVE
#include <archive.h>
#endif

#include <array>
#include <cerrno>
#include <exception>
#include <utility>

#include "gzip_check.hpp"
#include "library.hpp"

namespace vrs::cli {

std::string_view compression_of(std::string_view start) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 4> kSignatures{
      {{"\x1F\x8B", "gzip"},
       {"BZh", "bzip2"},
       {"\xFD\x37zXZ", "xz"},
       {"\x28\xB5\x2F\xFD", "zstd"}}};
  for (const auto &[signature, name] : kSignatures) {
    if (start.substr(0, signature.size()) == signature) return name;
  }
  return {};
}

#ifdef VRS_HAVE_LIBARCHIVE

namespace {

class Decompressor {
 public:
  Decompressor(ByteReader compressed, std::string_view compression)
      : compressed_(std::move(compressed)), compression_(compression) {
    if (!archive_) throw std::bad_alloc();
    archive_read_support_filter_gzip(archive_.get());
    archive_read_support_filter_bzip2(archive_.get());
    archive_read_support_filter_xz(archive_.get());
    archive_read_support_filter_zstd(archive_.get());
    archive_read_support_format_raw(archive_.get());
    archive_read_support_format_empty(archive_.get());
    if (archive_read_open(archive_.get(), this, nullptr, supply, nullptr) < ARCHIVE_WARN) fail();
    archive_entry *entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    if (status < ARCHIVE_WARN || archive_filter_count(archive_.get()) < 2) fail();
    empty_ = status == ARCHIVE_EOF;
  }

  std::size_t read(char *buffer, std::size_t capacity) {
    const la_ssize_t count = empty_ ? 0 : archive_read_data(archive_.get(), buffer, capacity);
    if (count < 0 || read_failure_) fail();
    if (compression_ == "gzip") {
      gzip_.saw_output({buffer, static_cast<std::size_t>(count)});
      if (count == 0 && gzip_.shows_damage()) fail();
    }
    return static_cast<std::size_t>(count);
  }

 private:
  static la_ssize_t supply(archive *stream, void *user, const void **block) noexcept {
    auto &self = *static_cast<Decompressor *>(user);
    try {
      const std::size_t count = self.compressed_(self.block_.data(), self.block_.size());
      self.gzip_.saw_input({self.block_.data(), count});
      *block = self.block_.data();
      return static_cast<la_ssize_t>(count);
    } catch (...) {
      self.read_failure_ = std::current_exception();
      archive_set_error(stream, EIO, "read error");
      return -1;
    }
  }

  [[noreturn]] void fail() const {
    if (read_failure_) std::rethrow_exception(read_failure_);
    const char *detail = archive_error_string(archive_.get());
    throw Failure("the " + compression_ + " data is cut off or damaged" +
                  (detail != nullptr ? std::string(" (") + detail + ")" : ""));
  }

  ByteReader compressed_;
  std::string compression_;
  std::vector<char> block_ = std::vector<char>(std::size_t{1} << 16U);
  std::exception_ptr read_failure_;
  GzipCheck gzip_;
  bool empty_ = false;
  std::unique_ptr<archive, int (*)(archive *)> archive_{archive_read_new(), archive_read_free};
};

}  // namespace

ByteReader decompress(const ByteReader &compressed, std::string_view compression) {
  return [stream = std::make_shared<Decompressor>(compressed, compression)](
             char *buffer, std::size_t capacity) { return stream->read(buffer, capacity); };
}

#else

ByteReader decompress(const ByteReader & /*compressed*/, std::string_view compression) {
  const std::string tool(compression);
  throw Failure("compressed with " + tool + ", but this vrsolver was built without libarchive; " +
                "pipe it in instead: " + tool + " -dc FILE | vrsolver ... -");
}

#endif

}  // namespace vrs::cli
