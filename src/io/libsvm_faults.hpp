// Says why a field of LIBSVM text cannot be read, in terms of what its writer probably meant.
#pragma once

#include <string>
#include <string_view>

namespace vrs {

// `rest` is the text from the field onwards, as far as it has been read.
std::string explain_label(std::string_view field, std::string_view rest);
std::string explain_entry(std::string_view field, std::string_view rest);
std::string explain_long_field(std::string_view field, std::size_t limit);

}  // namespace vrs
