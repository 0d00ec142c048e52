#include "joined_text.hpp"

#include <algorithm>

namespace vrs::cli {

void LineCounter::count(std::string_view text) {
  if (text.empty()) return;
  for (std::size_t at = text.find('\n'); at != text.npos; at = text.find('\n', at + 1)) {
    if (!(at == 0 ? after_carriage_return_ : text[at - 1] == '\r')) ++lines_;
  }
  for (std::size_t at = text.find('\r'); at != text.npos; at = text.find('\r', at + 1)) ++lines_;
  after_carriage_return_ = text.back() == '\r';
}

bool JoinedText::open_next() {
  if (first_lines_.size() == parts_.size()) return false;
  const TextPart &part = parts_[first_lines_.size()];
  first_lines_.push_back(counter_.lines() + 1);
  current_.emplace(part.path, "LIBSVM text", leniently_as_utf8, part.open);
  return true;
}

std::string_view JoinedText::start() {
  if (!current_ && !open_next()) return {};
  return current_->text().peek(kBlockBytes);
}

std::size_t JoinedText::read(char *buffer, std::size_t capacity) {
  if (!current_ && !open_next()) return 0;
  std::size_t count = current_->text()(buffer, capacity);
  if (count == 0) {
    current_.reset();
    buffer[count++] = '\n';
  }
  if (first_lines_.size() < parts_.size()) counter_.count({buffer, count});
  return count;
}

std::string JoinedText::place_of(std::int64_t line) const {
  const auto first = std::upper_bound(first_lines_.begin(), first_lines_.end(), line) - 1;
  const TextPart &part = parts_.at(static_cast<std::size_t>(first - first_lines_.begin()));
  const std::int64_t before = part.lines_before ? about_file(part.path, part.lines_before) : 0;
  return shown_name(part.path) + ": line " + std::to_string(before + line - *first + 1);
}

const std::string &JoinedText::latest_path() const {
  return parts_.at(first_lines_.size() - 1).path;
}

void JoinedText::rule_out_damage() {
  if (current_) current_->rule_out_damage();
}

}  // namespace vrs::cli
