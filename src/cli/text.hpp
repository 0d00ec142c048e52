// Lays text out in lines and columns, and splits lists.
#pragma once

#include "common/shown_text.hpp"

namespace vrs::cli {

std::string left_aligned(const std::string &text, std::size_t width);

// Printable text in lines of at most `width` columns, broken at spaces where there are any.
std::vector<std::string> wrapped(std::string_view text, std::size_t width);

// `heading`, and then `text` wrapped between column `indent` and the edge of the screen.
std::string hanging(const std::string &heading, std::size_t indent, std::string_view text);

std::vector<std::string> split_at_commas(std::string_view list);

}  // namespace vrs::cli
