#include "sheet.hpp"

#include <algorithm>
#include <new>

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

}  // namespace vrs::cli
