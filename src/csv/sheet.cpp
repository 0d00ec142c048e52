#include "csv/sheet.hpp"

#include <algorithm>
#include <new>
#include <utility>

#include "common/line_breaks.hpp"

namespace vrs::csv {

RowPlaces::Place RowPlaces::of(Index row) const {
  const auto after = std::partition_point(runs_.begin(), runs_.end(),
                                          [&](const Run &run) { return run.row <= row; });
  const Run &run = after[-1];
  return {files_[run.file], run.line + row - run.row};
}

std::string_view Cells::at(Index row) const {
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

void Sheet::clear_rows() noexcept {
  for (SheetColumn &column : columns) column.cells = Cells();
  places = RowPlaces();
  has_semicolons = false;
}

Sheet Sheet::take_rows() {
  Sheet taken{{}, {}, std::move(places), has_semicolons};
  for (SheetColumn &column : columns) {
    taken.columns.push_back(
        {column.name, column.kind, column.is_unnamed_first, std::move(column.cells)});
  }
  clear_rows();
  return taken;
}

}  // namespace vrs::csv
