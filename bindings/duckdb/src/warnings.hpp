// The extension interface cannot raise a warning, so warnings go to standard error.
#pragma once

#include <string>

namespace extension {

// Prints each text once, and only the first few, since a query may have thousands of groups.
void warn(const std::string &text);

}  // namespace extension
