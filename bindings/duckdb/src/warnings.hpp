// The extension interface cannot raise a warning, so warnings go to standard error.
#pragma once

#include <string>

namespace extension {

// A query may have thousands of groups, so within a minute each text is printed once, and only the
// first few are.
void warn(const std::string &text);

}  // namespace extension
