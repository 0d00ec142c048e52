#pragma once

#include "base/error.hpp"
#include "base/quote.hpp"

namespace vrs {

// Runs `action`, and starts the message of any Error from it with the file's path.
template <class Action>
auto naming_file(const char *path, Action action) {
  try {
    return action();
  } catch (const Error &error) {
    fail(error.status(), *path == '\0' ? "the empty path" : shown_path(path), ": ", error.what());
  }
}

}  // namespace vrs
