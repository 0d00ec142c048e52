// Detects texts that a reader would take for the same.
#pragma once

#include <string>
#include <string_view>

namespace vrs {

// A key that two texts share if they differ only in case, in blanks and invisible characters, in
// the form of a quote or a dash, in how their accents are composed, or in final full stops.
std::string loose_spelling(std::string_view text);

// Where two such texts first differ, as " (U+0020 against U+00A0)". Empty if that is plain to see.
std::string hidden_difference(std::string_view left, std::string_view right);

}  // namespace vrs
