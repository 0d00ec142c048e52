// A name or level of several lines has the line breaks of the system that saved it.
#pragma once

#include <string>
#include <string_view>

namespace vrs {

inline bool has_line_break(std::string_view text) {
  return text.find_first_of("\r\n") != std::string_view::npos;
}

// With `line_break` for each LF, CRLF and CR.
inline std::string with_line_breaks(std::string_view text, std::string_view line_break) {
  std::string out;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text.substr(at, 2) == "\r\n") continue;
    out += text[at] == '\r' || text[at] == '\n' ? line_break : text.substr(at, 1);
  }
  return out;
}

}  // namespace vrs
