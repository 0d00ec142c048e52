#ifndef _WIN32

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

#include "base/error.hpp"
#include "io/file.hpp"

namespace vrs {
namespace {

constexpr std::size_t kLargestTransfer = std::size_t{1} << 30U;

[[noreturn]] void fail_system(const char *action, int code = errno) {
  fail(VRS_ERROR_IO, "cannot ", action, ": ", std::generic_category().message(code));
}

// Repeats a system call that one of the host's signal handlers interrupted.
template <class Call>
auto uninterrupted(Call call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

int open_file(const char *path, int flags, mode_t mode = 0) {
  return uninterrupted([&] { return ::open(path, flags | O_CLOEXEC | O_NOCTTY, mode); });
}

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor &) = delete;
  Descriptor &operator=(const Descriptor &) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  [[nodiscard]] int number() const { return number_; }

  void write(std::string_view bytes) const {
    while (!bytes.empty()) {
      const std::size_t count = std::min(bytes.size(), kLargestTransfer);
      const ssize_t written = uninterrupted([&] { return ::write(number_, bytes.data(), count); });
      if (written <= 0) fail_system("write", written == 0 ? ENOSPC : errno);
      bytes.remove_prefix(static_cast<std::size_t>(written));
    }
  }

  // A network file system may report a full disk only now.
  void close() {
    if (::close(std::exchange(number_, -1)) != 0 && errno != EINTR) fail_system("write");
  }

 private:
  int number_;
};

// Ends in a slash.
std::string folder_of(const std::string &path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

// Renaming onto a link would replace the link, not its file. That file need not exist yet.
std::string follow_links(std::string path) {
  constexpr int kMostLinks = 40;
  std::array<char, 4096> target{};
  for (int links = 0; links <= kMostLinks; ++links) {
    const ssize_t count = ::readlink(path.c_str(), target.data(), target.size());
    if (count <= 0) return path;
    path = target.front() == '/' ? "" : folder_of(path);
    path.append(target.data(), static_cast<std::size_t>(count));
  }
  fail_system("write", ELOOP);
}

// Writing past this limit would raise SIGXFSZ, which ends the host.
void check_size_limit(std::size_t size) {
  rlimit limit{};
  if (::getrlimit(RLIMIT_FSIZE, &limit) == 0 && size > limit.rlim_cur) fail_system("write", EFBIG);
}

int create_temporary(const std::string &folder, mode_t mode, std::string &path) {
  constexpr int kMostNames = 100000;
  for (int attempt = 0; attempt < kMostNames; ++attempt) {
    path = text(folder, ".vrsolver-", ::getpid(), "-", attempt, ".tmp");
    const int number = open_file(path.c_str(), O_WRONLY | O_CREAT | O_EXCL, mode);
    if (number >= 0) return number;
    if (errno != EEXIST) break;
  }
  fail_system("create a file in its folder");
}

// As far as the process and the file system allow.
void copy_permissions(const struct stat &from, int to) {
  const bool same_group = ::fchown(to, from.st_uid, from.st_gid) == 0 ||
                          ::fchown(to, static_cast<uid_t>(-1), from.st_gid) == 0;
  // Another group must not inherit the rights of the old one.
  ::fchmod(to, from.st_mode & (same_group ? 0777U : 0707U));
}

void write_and_rename(const std::string &path, const struct stat *old, std::string_view bytes) {
  const std::string folder = folder_of(path);
  std::string temporary;
  Descriptor file(create_temporary(folder, old != nullptr ? 0600 : 0666, temporary));
  try {
    if (old != nullptr) copy_permissions(*old, file.number());
    file.write(bytes);
    const int synced = uninterrupted([&] { return ::fsync(file.number()); });
    if (synced != 0 && errno != EINVAL && errno != ENOTSUP) fail_system("write");
    file.close();
    if (::renameat(AT_FDCWD, temporary.c_str(), AT_FDCWD, path.c_str()) != 0) {
      fail_system("replace the file");
    }
  } catch (...) {
    ::unlink(temporary.c_str());
    throw;
  }
  // Makes the new name survive a power cut. The old file is gone, so this may not fail the call.
  const Descriptor directory(open_file(folder.c_str(), O_RDONLY | O_DIRECTORY));
  if (directory.number() >= 0) ::fsync(directory.number());
}

void write_in_place(const char *path, std::string_view bytes) {
  Descriptor file(open_file(path, O_WRONLY | O_TRUNC));
  if (file.number() < 0) fail_system("write");
  file.write(bytes);
  file.close();
}

}  // namespace

InputFile::InputFile(const char *path) : descriptor_(open_file(path, O_RDONLY)) {
  if (descriptor_ < 0) fail_system("open");
}

InputFile::~InputFile() { ::close(descriptor_); }

// NOLINTNEXTLINE(readability-make-member-function-const): it moves the file's position
Index InputFile::read(char *buffer, Index capacity) {
  const std::size_t wanted = std::min(static_cast<std::size_t>(capacity), kLargestTransfer);
  const ssize_t count = uninterrupted([&] { return ::read(descriptor_, buffer, wanted); });
  if (count < 0) fail_system("read");
  return count;
}

Index InputFile::size() const {
  struct stat file {};
  return ::fstat(descriptor_, &file) == 0 && S_ISREG(file.st_mode) ? file.st_size : 0;
}

void replace_file(const char *path, std::string_view bytes) {
  struct stat old {};
  const bool exists = ::stat(path, &old) == 0;
  if (!exists && (errno != ENOENT || *path == '\0')) fail_system("write");
  if (exists && !S_ISREG(old.st_mode)) return write_in_place(path, bytes);  // a device or a pipe

  // A rename would get round the protection of a read-only file.
  if (exists && ::faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) != 0) fail_system("write");
  check_size_limit(bytes.size());
  const std::string target = follow_links(path);
  // /dev/fd/N can lead to a file that has no name to rename onto.
  const bool nameless = exists && target != path && ::access(target.c_str(), F_OK) != 0;
  if (nameless) return write_in_place(path, bytes);
  write_and_rename(target, exists ? &old : nullptr, bytes);
}

}  // namespace vrs

#endif
