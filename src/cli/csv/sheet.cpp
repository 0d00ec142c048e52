#include "sheet.hpp"

#include <algorithm>
#include <new>
#include <set>

#include "common/line_breaks.hpp"

namespace vrs::cli {

RowPlaces::Run RowPlaces::place_of(std::int64_t row) const {
  const auto after = std::partition_point(runs_.begin(), runs_.end(),
                                          [&](const Run &run) { return run.row <= row; });
  const Run &run = after[-1];
  return {row, run.line + row - run.row, run.file};
}

std::string RowPlaces::heading(std::int64_t row) const {
  const Run place = place_of(row);
  return files_[place.file] + ": line " + std::to_string(place.line);
}

std::string RowPlaces::phrase(std::int64_t row) const {
  const Run place = place_of(row);
  return "line " + std::to_string(place.line) + " of " + files_[place.file];
}

std::string_view Cells::at(std::int64_t row) const {
  std::size_t start = 0;
  for (; row > 0; --row) start = bytes().find('\0', start) + 1;
  return bytes_.get() + start;
}

void Cells::grow(std::size_t more) {
  const std::size_t capacity = 2 * size_ + more;
  char *const old = bytes_.release();
  auto *const moved = static_cast<char *>(std::realloc(old, capacity));
  bytes_.reset(moved != nullptr ? moved : old);
  if (moved == nullptr) throw std::bad_alloc();
  capacity_ = capacity;
}

void unify_line_breaks(Cells &cells) {
  const std::string_view all = cells.bytes();
  if (all.find('\r') == all.npos) return;
  std::set<std::string_view> with_breaks;
  cells.visit_present([&](std::string_view cell) {
    if (has_line_break(cell)) with_breaks.insert(cell);
    return true;
  });
  Cells unified;
  for (std::size_t at = 0; at < all.size();) {
    const std::string_view cell(all.data() + at);
    const std::string plain = with_line_breaks(cell, "\n");
    unified.append(with_breaks.count(plain) != 0 ? plain : cell);
    at += cell.size() + 1;
  }
  cells = std::move(unified);
}

}  // namespace vrs::cli
