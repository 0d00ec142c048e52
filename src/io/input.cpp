#include "io/input.hpp"

#include <memory>

#include "common/file_writer.hpp"

namespace vrs {

ByteReader callback_reader(vrs_read_fn read, void *user) {
  return [read, user](char *buffer, std::size_t capacity) {
    Index count = 0;
    if (const std::int32_t code = read(user, buffer, static_cast<Index>(capacity), &count)) {
      fail(VRS_ERROR_CALLBACK, "the read callback returned ", code);
    }
    if (count < 0 || count > static_cast<Index>(capacity)) {
      fail(VRS_ERROR_CALLBACK, "the read callback gave a count of ", count,
           "; it must be between 0 and the capacity, ", capacity);
    }
    return count;
  };
}

#ifdef _WIN32

Input open_input(const char *path) {
  const auto close = [](const int *number) {
    if (*number >= 0) _close(*number);
    delete number;
  };
  const std::shared_ptr<int> file(new int(-1), close);
  *file = _wopen(widen(path).c_str(), _O_RDONLY | kOpenFlags);
  if (*file < 0) throw FileError("open");
  const auto read = [file](char *buffer, std::size_t capacity) {
    const int count =
        _read(*file, buffer, static_cast<unsigned>(std::min(capacity, kLargestTransfer)));
    if (count < 0) throw FileError("read");
    return count;
  };
  const bool regular = GetFileType(handle_of(*file)) == FILE_TYPE_DISK;
  return {read, regular ? std::max<Index>(_filelengthi64(*file), 0) : 0};
}

#else

Input open_input(const char *path) {
  const auto file = std::make_shared<Descriptor>();
  file->take(open_descriptor(path, O_RDONLY), "open");
  const auto read = [file](char *buffer, std::size_t capacity) {
    const std::size_t wanted = std::min(capacity, kLargestTransfer);
    const ssize_t count = uninterrupted([&] { return ::read(file->number(), buffer, wanted); });
    if (count < 0) throw FileError("read");
    return count;
  };
  struct stat status {};
  const bool regular = ::fstat(file->number(), &status) == 0 && S_ISREG(status.st_mode);
  return {read, regular ? status.st_size : 0};
}

#endif

}  // namespace vrs
