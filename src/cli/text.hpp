// Text from the user's files, as it is checked and as it is shown.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace vrs::cli {

inline constexpr std::size_t kScreenWidth = 80;

// The number of bytes at the start that are valid UTF-8.
std::size_t valid_utf8_bytes(std::string_view text);

// With '?' for each control character and each byte that is not UTF-8.
std::string printable(std::string_view text);

// For a message: printable, shortened, and in single quotes.
std::string in_quotes(std::string_view text);

// The columns that printable text takes on a terminal.
std::size_t display_width(std::string_view text);
std::string left_aligned(const std::string &text, std::size_t width);

// Printable text in lines of at most `width` columns, broken at spaces where there are any.
std::vector<std::string> wrapped(std::string_view text, std::size_t width);

// "a, b, c", or "a, b and 7 more" if they do not all fit in `width` columns.
std::string joined(const std::vector<std::string> &items, std::size_t width = std::string::npos);

// "1 row", "2 rows".
std::string counted(std::size_t count, const std::string &noun);

std::vector<std::string> split_at_commas(std::string_view list);

// `known` is in lower case.
bool equals_in_any_case(std::string_view text, std::string_view known);

}  // namespace vrs::cli
