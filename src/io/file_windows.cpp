#ifdef _WIN32

#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>
#include <windows.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "base/error.hpp"
#include "io/file.hpp"

namespace vrs {
namespace {

constexpr std::size_t kLargestTransfer = std::size_t{1} << 30U;
constexpr int kOpenFlags = _O_BINARY | _O_NOINHERIT;

[[noreturn]] void fail_system(const char *action, int code = errno) {
  fail(VRS_ERROR_IO, "cannot ", action, ": ", std::generic_category().message(code));
}

std::wstring widen(const std::string &path) {
  const int count =
      MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path.c_str(), -1, nullptr, 0);
  if (count <= 0) fail(VRS_ERROR_IO, "the path is not valid UTF-8");
  std::wstring wide(static_cast<std::size_t>(count), L'\0');
  MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, wide.data(), count);
  wide.pop_back();
  return wide;
}

HANDLE handle_of(int descriptor) { return reinterpret_cast<HANDLE>(_get_osfhandle(descriptor)); }

// Returns 0 or an errno value.
int write_and_close(int descriptor, std::string_view bytes, bool flush) noexcept {
  int code = 0;
  while (code == 0 && !bytes.empty()) {
    const auto count = static_cast<unsigned>(std::min(bytes.size(), kLargestTransfer));
    const int written = _write(descriptor, bytes.data(), count);
    if (written > 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else {
      code = written == 0 ? ENOSPC : errno;
    }
  }
  if (code == 0 && flush && _commit(descriptor) != 0) code = errno;
  if (_close(descriptor) != 0 && code == 0) code = errno;
  return code;
}

void write_and_rename(const std::wstring &path, std::string_view bytes) {
  constexpr int kMostNames = 100000;
  const std::wstring folder = path.substr(0, path.find_last_of(L"/\\:") + 1);
  std::wstring temporary;
  int descriptor = -1;
  for (int attempt = 0; descriptor < 0; ++attempt) {
    temporary = folder + widen(text(".vrsolver-", GetCurrentProcessId(), "-", attempt, ".tmp"));
    descriptor = _wopen(temporary.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | kOpenFlags,
                        _S_IREAD | _S_IWRITE);
    if (descriptor < 0 && (errno != EEXIST || attempt == kMostNames)) {
      fail_system("create a file in its folder");
    }
  }
  if (const int code = write_and_close(descriptor, bytes, true); code != 0) {
    DeleteFileW(temporary.c_str());
    fail_system("write", code);
  }
  constexpr DWORD kHow = MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH;
  if (MoveFileExW(temporary.c_str(), path.c_str(), kHow) == 0) {
    const DWORD code = GetLastError();
    DeleteFileW(temporary.c_str());
    fail(VRS_ERROR_IO, "cannot replace the file: Windows error ", code);
  }
}

}  // namespace

InputFile::InputFile(const char *path)
    : descriptor_(_wopen(widen(path).c_str(), _O_RDONLY | kOpenFlags)) {
  if (descriptor_ < 0) fail_system("open");
}

InputFile::~InputFile() { _close(descriptor_); }

Index InputFile::read(char *buffer, Index capacity) {
  const auto wanted = static_cast<unsigned>(std::min<Index>(capacity, kLargestTransfer));
  const int count = _read(descriptor_, buffer, wanted);
  if (count < 0) fail_system("read");
  return count;
}

Index InputFile::size() const {
  if (GetFileType(handle_of(descriptor_)) != FILE_TYPE_DISK) return 0;
  return std::max<Index>(_filelengthi64(descriptor_), 0);
}

void replace_file(const char *path, std::string_view bytes) {
  constexpr DWORD kLongestPath = 32768;
  const std::wstring given = widen(path);
  std::wstring resolved(kLongestPath, L'\0');
  const int existing = _wopen(given.c_str(), _O_WRONLY | kOpenFlags);
  if (existing < 0) {
    if (errno != ENOENT) fail_system("write");
    return write_and_rename(given, bytes);
  }
  if (GetFileType(handle_of(existing)) != FILE_TYPE_DISK) {
    if (const int code = write_and_close(existing, bytes, false); code != 0) {
      fail_system("write", code);
    }
    return;
  }
  // Renaming onto a link would replace the link, not its file.
  const DWORD count =
      GetFinalPathNameByHandleW(handle_of(existing), resolved.data(), kLongestPath, 0);
  _close(existing);
  write_and_rename(count > 0 && count < kLongestPath ? resolved.substr(0, count) : given, bytes);
}

}  // namespace vrs

#endif
