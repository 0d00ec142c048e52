// Bytes to read, from a file or from the caller's callback.
#pragma once

#include "base/error.hpp"
#include "base/quote.hpp"
#include "common/byte_stream.hpp"
#include "common/file_error.hpp"

namespace vrs {

ByteReader callback_reader(vrs_read_fn read, void *user);

struct Input {
  ByteReader read;  // the file stays open for as long as any copy of this lasts
  Index size;       // 0 where it is not known, as for a pipe
};

// `path` is UTF-8. A failure to open or read is a FileError, which naming_file() gives a status.
Input open_input(const char *path);

// Runs `action`, and starts the message of any failure from it with the file's path.
template <class Action>
auto naming_file(const char *path, Action action) {
  const auto name = [path] { return *path == '\0' ? "the empty path" : shown_path(path); };
  try {
    return action();
  } catch (const Error &error) {
    fail(error.status(), name(), ": ", error.what());
  } catch (const FileError &error) {
    fail(VRS_ERROR_IO, name(), ": ", error.what());
  }
}

}  // namespace vrs
