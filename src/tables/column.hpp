#pragma once

#include <cmath>
#include <string>

#include "base/dictionary.hpp"

namespace vrs {

inline constexpr std::int32_t kMissing = -1;

// One column as it was appended: numbers, with NaN for a missing one, or codes of texts. While all
// its values are missing it may still become either.
class Column {
 public:
  enum class Kind { kNumbers, kTexts, kUnsupported };
  struct Mark {
    Kind kind;
    Index rows;
    Index texts;
  };

  explicit Column(std::string_view name) : name_(name) {}

  [[nodiscard]] const std::string &name() const { return name_; }
  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] const Vector &numbers() const { return numbers_; }
  [[nodiscard]] const Buffer<std::int32_t> &codes() const { return codes_; }
  [[nodiscard]] const Dictionary &texts() const { return texts_; }
  [[nodiscard]] const std::string &unsupported_type() const { return unsupported_type_; }

  [[nodiscard]] bool is_missing(Index row) const {
    if (kind_ == Kind::kNumbers) return std::isnan(numbers_[row]);
    return kind_ == Kind::kTexts && codes_[row] == kMissing;
  }
  // A number that is equal for equal values: the row's own, or the code of its text.
  [[nodiscard]] double key(Index row) const {
    return kind_ == Kind::kTexts ? codes_[row] : numbers_[row];
  }
  [[nodiscard]] bool holds_a_value() const;

  // The code that append_codes() takes for a text.
  std::int32_t code_of(std::string_view text) { return texts_.add(text); }

  // These call their function once for each i from 0 to count - 1. After a failure the column must
  // be restored.
  template <class Number>
  void append_numbers(Index count, const Number &number) {
    if (!become(Kind::kNumbers))
      return append_other_kind(count, [&](Index i) { return std::isnan(number(i)); });
    fill(numbers_, count, number);
  }
  template <class Code>
  void append_codes(Index count, const Code &code) {
    if (!become(Kind::kTexts))
      return append_other_kind(count, [&](Index i) { return code(i) == kMissing; });
    fill(codes_, count, code);
  }
  // Row i holds entry position(i) of a list, or is missing if that is negative. An entry is coded
  // once, by code(entry), and only if a row holds it.
  template <class Position, class Code>
  void append_listed(Index count, Index entries, const Position &position, const Code &code) {
    constexpr std::int32_t kNotCoded = -2;
    Buffer<std::int32_t> known(entries, kNotCoded);
    append_codes(count, [&](Index i) {
      const Index entry = position(i);
      if (entry < 0) return kMissing;
      if (known[entry] == kNotCoded) known[entry] = code(entry);
      return known[entry];
    });
  }
  void append_missing(Index count);
  void append_unsupported(Index count, std::string_view type);
  void append(const Column &other);

  [[nodiscard]] Mark mark() const { return {kind_, rows_, texts_.size()}; }
  void restore(Mark mark) noexcept;

 private:
  // False if it holds values of another kind.
  bool become(Kind kind);
  [[noreturn]] void refuse_mixture() const;

  template <class IsMissing>
  void append_other_kind(Index count, const IsMissing &is_missing) {
    for (Index i = 0; i < count && kind_ != Kind::kUnsupported; ++i) {
      if (!is_missing(i)) refuse_mixture();
    }
    append_missing(count);
  }
  template <class T, class Value>
  void fill(Buffer<T> &values, Index count, const Value &value) {
    values.resize(rows_ + count);
    T *out = values.data() + rows_;
    for (Index i = 0; i < count; ++i) out[i] = value(i);
    rows_ += count;
  }

  std::string name_;
  Kind kind_ = Kind::kNumbers;
  Index rows_ = 0;
  // A change of kind leaves the old array in place, so that restore() allocates nothing.
  Vector numbers_;
  Buffer<std::int32_t> codes_;
  Dictionary texts_;
  std::string unsupported_type_;
};

}  // namespace vrs
