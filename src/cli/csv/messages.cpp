#include "messages.hpp"

#include <algorithm>
#include <charconv>
#include <optional>

#include "cli/text.hpp"
#include "common/encoding.hpp"

namespace vrs::cli {
namespace {

std::optional<std::size_t> take_count(std::string_view &text) {
  std::size_t count = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (fault != std::errc()) return std::nullopt;
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  return count;
}

// "the label of row 5", "holds -1 in row 5"
void name_line(std::string &message, const CsvFiles &csv, const vrs_data *data) {
  const std::size_t start = message.rfind(data != nullptr ? " of row " : " in row ");
  if (start == message.npos) return;
  const std::size_t word = start + std::string_view(" of ").size();
  std::string_view rest = std::string_view(message).substr(message.find(' ', word) + 1);
  const auto row = static_cast<std::int64_t>(take_count(rest).value_or(0)) - 1;
  if (row < 0 || (data != nullptr && row >= integer(data, "rows"))) return;
  const std::int64_t in_table =
      data != nullptr ? kept_rows(data)[static_cast<std::size_t>(row)] : row;
  if (const std::optional<std::string> place = csv.place_of(in_table))
    message.replace(word, message.size() - rest.size() - word, *place);
}

// "column 3 (from 1)", "columns 1, 4 and 20 more (from 0)"
void name_columns(std::string &message, const vrs_data *data) {
  const std::vector<std::string> names = get_names(vrs_data_names, data, "coefficients");
  for (std::size_t end = message.find(" (from "); end != message.npos;
       end = message.find(" (from ", end + 1)) {
    const std::size_t word = message.rfind("column", end);
    std::string_view tail = std::string_view(message).substr(end);
    const bool from_one = remove_prefix(tail, " (from 1)");
    if (word == message.npos || !(from_one || remove_prefix(tail, " (from 0)"))) continue;
    const std::size_t start = message.find(' ', word) + 1;
    std::string_view list = std::string_view(message).substr(start, end - start);
    std::string named;
    while (!list.empty()) {
      std::string_view rest = list;
      const std::size_t column = take_count(rest).value_or(SIZE_MAX) - (from_one ? 1 : 0);
      const bool is_column = column < names.size() && rest != " more";
      named += is_column ? in_quotes(names[column]) : list.substr(0, list.find(' ', 1));
      list = is_column ? rest : list.substr(std::min(list.find(' ', 1), list.size()));
      if (remove_prefix(list, " ")) named += ' ';
    }
    message.replace(start, message.size() - tail.size() - start, named);
    end = start + named.size() - 1;
  }
}

}  // namespace

std::string in_terms_of_file(std::string message, const CsvFiles &csv, const vrs_data *data) {
  name_line(message, csv, data);
  if (data != nullptr) name_columns(message, data);
  return message;
}

void tell_wrapped(const std::string &message) {
  static_cast<void>(std::fputs(hanging("vrsolver: ", 0, message).c_str(), stderr));
}

std::string list_missing(std::vector<std::pair<std::string, std::int64_t>> counts) {
  std::vector<std::string> items;
  std::stable_sort(counts.begin(), counts.end(),
                   [](const auto &one, const auto &other) { return one.second > other.second; });
  for (const auto &[name, count] : counts) {
    if (count > 0) items.push_back(name + " (" + std::to_string(count) + ")");
  }
  return joined(items, 2 * kScreenWidth);
}

}  // namespace vrs::cli
