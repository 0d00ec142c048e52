// The operating system's files, by UTF-8 path. Failures are VRS_ERROR_IO.
#pragma once

#include <string>
#include <string_view>

#include "base/types.hpp"

namespace vrs {

class InputFile {
 public:
  explicit InputFile(const char *path);
  InputFile(const InputFile &) = delete;
  InputFile &operator=(const InputFile &) = delete;
  ~InputFile();

  // The number of bytes read; 0 at the end.
  Index read(char *buffer, Index capacity);

  // 0 where it is not known, as for a pipe.
  [[nodiscard]] Index size() const;

 private:
  int descriptor_;
};

// Gives `path` the contents `bytes`. After a failure or a crash, a regular file is as it was.
void replace_file(const char *path, std::string_view bytes);

}  // namespace vrs
