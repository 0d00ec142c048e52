#include "csv/records.hpp"

#include <algorithm>

#include "common/encoding.hpp"

namespace vrs::csv {
namespace {

constexpr char kDosEndOfText = 0x1A;

bool is_visible_ascii(char letter) { return letter > ' ' && letter <= '~'; }

std::string_view without_padding(std::string_view cell) {
  // With the no-break and the zero-width space, which come with text pasted from a web page.
  static constexpr std::array<std::string_view, 5> kPadding{" ", "\t", "\xC2\xA0", "\xE2\x80\x8B",
                                                            kByteOrderMark};
  for (std::size_t size = 0; size != cell.size();) {
    size = cell.size();
    for (const std::string_view pad : kPadding) {
      remove_prefix(cell, pad);
      if (cell.size() >= pad.size() && cell.substr(cell.size() - pad.size()) == pad) {
        cell.remove_suffix(pad.size());
      }
    }
  }
  return cell;
}

inline std::string_view trimmed_cell(const char *begin, const char *end) {
  const std::string_view cell(begin, static_cast<std::size_t>(end - begin));
  const bool plain = begin == end || (is_visible_ascii(*begin) && is_visible_ascii(end[-1]));
  return plain ? cell : without_padding(cell);
}

bool ends_record(char letter) {
  return is_line_break(letter) || letter == '\0' || letter == kDosEndOfText;
}

}  // namespace

Records::Records(ByteStream &text, char separator, Index line)
    : text_(text), separator_(separator), line_(line) {
  for (std::size_t code = 0; code < ends_cell_.size(); ++code) {
    const auto letter = static_cast<char>(code);
    ends_cell_[code] =
        ends_record(letter) || letter == separator || (separator == ' ' && letter == '\t');
  }
}

bool Records::next() {
  line_ += lines_;
  offset_ += std::exchange(bytes_, 0);
  for (std::size_t wanted = 1;;) {
    const std::string_view window = text_.peek(wanted);
    if (window.empty()) return false;
    if (const char *end = split(window, window.size() < wanted)) {
      bytes_ = static_cast<std::size_t>(end - window.data());
      text_.skip(bytes_);
      return true;
    }
    if (window.size() > kMostBytes) {
      refuse("the row runs past the limit of " + std::to_string(kMostBytes) +
             " bytes; a quote may never be closed");
    }
    wanted = std::min(2 * window.size(), kMostBytes + 1);
  }
}

void Records::skip_line() {
  const std::string_view window = text_.peek();
  const std::size_t end = std::min(window.find_first_of("\r\n"), window.size());
  bytes_ = std::min(end + (window.substr(end, 2) == "\r\n" ? 2 : 1), window.size());
  lines_ = 1;
  text_.skip(bytes_);
}

std::size_t Records::used_width() const {
  std::size_t width = cells_.size();
  while (width > 0 && cells_[width - 1].empty()) --width;
  return width;
}

// The NUL after the window ends every scan.
const char *Records::split(std::string_view window, bool last) {
  cells_.clear();
  if (!rewritten_.empty()) rewritten_.clear();
  lines_ = 1;
  remove_prefix(window, kByteOrderMark);  // also of a file that `cat` put after another
  const char *const end = window.data() + window.size();
  const char *at = skip_blanks(window.data());
  starts_with_quote_ = *at == '"';
  for (;; at = skip_blanks(at + 1)) {
    if (*at == '"') {
      at = take_quoted(at + 1, end, last);
      if (at == nullptr) return nullptr;
    } else {
      const char *const start = at;
      while (!ends_cell(*at)) ++at;
      cells_.push_back(trimmed_cell(start, at));
    }
    if (*at != separator_ && ends_record(*at)) break;
  }
  if (at == end || (*at == '\r' && at + 1 == end)) return last ? end : nullptr;
  // CRLF that was written in text mode on Windows, as by Python's csv module, is still one break.
  if (at[0] == '\r' && at[1] == '\r') {
    if (at + 2 == end && !last) return nullptr;
    if (at[2] == '\n') return at + 3;
  }
  if (*at == '\0')
    refuse("it holds a NUL byte, so this is not text, or it needs converting to UTF-8");
  if (*at == kDosEndOfText) lines_ -= 1;
  return at + (at[0] == '\r' && at[1] == '\n' ? 2 : 1);
}

const char *Records::take_quoted(const char *at, const char *end, bool last) {
  const char *const start = at;
  bool verbatim = true;
  for (; at[0] != '"' || at[1] == '"'; ++at) {
    if (*at > '"') continue;
    if (at == end && !last) return nullptr;
    if (at == end) refuse("a quote is never closed");
    if (*at == '\0') refuse("a quoted cell holds a NUL byte, so this is not text");
    if (*at == '\n' || (*at == '\r' && at[1] != '\n')) ++lines_;
    if (*at != '"') continue;
    verbatim = false;
    ++at;
  }
  if (verbatim) {
    cells_.push_back(trimmed_cell(start, at));
  } else {
    std::string &cell = rewritten_.emplace_back();
    for (const char *from = start; from != at; ++from) {
      cell += *from;
      if (*from == '"') ++from;
    }
    cells_.push_back(trimmed_cell(cell.data(), cell.data() + cell.size()));
  }
  at = separator_ == ' ' ? at + 1 : skip_blanks(at + 1);
  if (!ends_cell(*at)) {
    refuse("text follows a closing quote; within quotes, a quote is written twice (\"\")");
  }
  return at;
}

const char *Records::skip_blanks(const char *at) const {
  while (*at == ' ' || (*at == '\t' && separator_ != '\t')) ++at;
  return at;
}

void Records::refuse(const std::string &cause) const {
  fail(VRS_ERROR_FORMAT, "line ", line_, ": ", cause);
}

}  // namespace vrs::csv
