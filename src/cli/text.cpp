#include "text.hpp"

#include <algorithm>

namespace vrs::cli {

std::string left_aligned(const std::string &text, std::size_t width) {
  return text + std::string(width - std::min(width, display_width(text)), ' ');
}

std::vector<std::string> wrapped(std::string_view text, std::size_t width) {
  std::vector<std::string> lines;
  for (std::size_t bytes = fitting_bytes(text, width); bytes < text.size();
       bytes = fitting_bytes(text, width)) {
    const std::size_t space = text.substr(0, bytes + 1).rfind(' ');
    const bool at_space = space != text.npos && space > 0;
    lines.emplace_back(text.substr(0, at_space ? space : bytes));
    text.remove_prefix(at_space ? space + 1 : bytes);
  }
  lines.emplace_back(text);
  return lines;
}

std::string hanging(const std::string &heading, std::size_t indent, std::string_view text) {
  std::string margin = left_aligned(heading, indent);
  std::string lines;
  for (const std::string &line : wrapped(text, kScreenWidth - margin.size())) {
    lines.append(margin).append(line) += '\n';
    margin.assign(margin.size(), ' ');
  }
  return lines;
}

std::vector<std::string> split_at_commas(std::string_view list) {
  std::vector<std::string> items;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    items.emplace_back(list.substr(start, end - start));
    start = end + 1;
  }
  return items;
}

}  // namespace vrs::cli
