#include "tables/column.hpp"

#include "base/error.hpp"
#include "base/quote.hpp"

namespace vrs {

bool Column::holds_a_value() const {
  for (Index row = 0; row < rows_; ++row) {
    if (!is_missing(row)) return true;
  }
  return false;
}

bool Column::become(Kind kind) {
  if (kind == kind_) return true;
  if (holds_a_value()) return false;
  kind == Kind::kNumbers ? numbers_.assign(rows_, kNaN) : codes_.assign(rows_, kMissing);
  kind_ = kind;
  return true;
}

void Column::refuse_mixture() const {
  fail(VRS_ERROR_DATA, "column ", quote_field(name_), " holds ",
       kind_ == Kind::kNumbers ? "numbers, so text" : "text, so numbers",
       " cannot be appended to it");
}

void Column::append_missing(Index count) {
  if (kind_ == Kind::kNumbers) numbers_.resize(rows_ + count, kNaN);
  if (kind_ == Kind::kTexts) codes_.resize(rows_ + count, kMissing);
  rows_ += count;
}

void Column::append_unsupported(Index count, std::string_view type) {
  unsupported_type_ = type;
  kind_ = Kind::kUnsupported;
  rows_ += count;
}

void Column::append(const Column &other) {
  if (other.kind_ == Kind::kUnsupported)
    return append_unsupported(other.rows_, other.unsupported_type_);
  if (other.kind_ == Kind::kNumbers)
    return append_numbers(other.rows_, [&](Index i) { return other.numbers_[i]; });
  append_listed(
      other.rows_, other.texts_.size(), [&](Index i) { return other.codes_[i]; },
      [&](Index entry) { return code_of(other.texts_[entry]); });
}

void Column::restore(Mark mark) noexcept {
  kind_ = mark.kind;
  rows_ = mark.rows;
  if (kind_ == Kind::kNumbers) numbers_.resize(rows_);
  if (kind_ == Kind::kTexts) codes_.resize(rows_);
  texts_.truncate(mark.texts);
}

}  // namespace vrs
