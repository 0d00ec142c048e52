#include "input.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>

namespace extension {
namespace {

std::string spell_date(int32_t days) {
  if (!duckdb_is_finite_date({days})) return days > 0 ? "infinity" : "-infinity";
  const duckdb_date_struct date = duckdb_from_date({days});
  std::array<char, 32> text{};
  (void)std::snprintf(text.data(), text.size(), "%s%04d-%02d-%02d", date.year < 0 ? "-" : "",
                      std::abs(date.year), date.month, date.day);
  return text.data();
}

std::string_view view_of(duckdb_string_t &string) {
  return {duckdb_string_t_data(&string), duckdb_string_t_length(string)};
}

constexpr idx_t kNoRow = ~idx_t{0};  // stands for a missing value

template <class T>
const T *gather(const std::vector<T> &all, const Rows &rows, std::vector<T> &some, T missing = {}) {
  some.clear();
  for (const idx_t row : rows) some.push_back(row != kNoRow ? all[row] : missing);
  return some.data();
}

}  // namespace

std::optional<std::string_view> string_at(duckdb_vector vector, idx_t row) {
  if (!duckdb_validity_row_is_valid(duckdb_vector_get_validity(vector), row)) return std::nullopt;
  return view_of(static_cast<duckdb_string_t *>(duckdb_vector_get_data(vector))[row]);
}

std::string element_name(const std::string &name, idx_t index) {
  return name + "[" + std::to_string(index + 1) + "]";
}

InputColumn::InputColumn(duckdb_vector vector, idx_t count, uint64_t *parent)
    : vector_(vector),
      count_(count),
      parent_(parent),
      validity_(duckdb_vector_get_validity(vector)),
      type_(duckdb_vector_get_column_type(vector)),
      id_(duckdb_get_type_id(type_.get())) {}

bool InputColumn::is_valid(idx_t row) const {
  return (validity_ == nullptr || duckdb_validity_row_is_valid(validity_, row)) &&
         (parent_ == nullptr || duckdb_validity_row_is_valid(parent_, row));
}

template <class Stored, class Convert>
void InputColumn::read_numbers(const Convert &convert) {
  const auto *stored = static_cast<const Stored *>(duckdb_vector_get_data(vector_));
  numbers_.resize(count_);
  for (idx_t row = 0; row < count_; ++row)
    numbers_[row] = is_valid(row) ? convert(stored[row]) : std::nan("");
}

bool InputColumn::read_plain_numbers(duckdb_type id) {
  const auto as = [&](auto zero) {
    read_numbers<decltype(zero)>([](auto value) { return static_cast<double>(value); });
    return true;
  };
  if (id == DUCKDB_TYPE_BOOLEAN) return as(false);
  if (id == DUCKDB_TYPE_TINYINT) return as(int8_t{});
  if (id == DUCKDB_TYPE_SMALLINT) return as(int16_t{});
  if (id == DUCKDB_TYPE_INTEGER || id == DUCKDB_TYPE_SQLNULL) return as(int32_t{});
  if (id == DUCKDB_TYPE_BIGINT) return as(int64_t{});
  if (id == DUCKDB_TYPE_UTINYINT) return as(uint8_t{});
  if (id == DUCKDB_TYPE_USMALLINT) return as(uint16_t{});
  if (id == DUCKDB_TYPE_UINTEGER) return as(uint32_t{});
  if (id == DUCKDB_TYPE_UBIGINT) return as(uint64_t{});
  if (id == DUCKDB_TYPE_FLOAT) return as(float{});
  if (id == DUCKDB_TYPE_DOUBLE) return as(double{});
  if (id == DUCKDB_TYPE_HUGEINT) read_numbers<duckdb_hugeint>(duckdb_hugeint_to_double);
  if (id == DUCKDB_TYPE_UHUGEINT) read_numbers<duckdb_uhugeint>(duckdb_uhugeint_to_double);
  return !numbers_.empty();
}

// By DuckDB's own cast, since dividing by a power of ten would round twice.
void InputColumn::read_decimals(duckdb_logical_type type) {
  const auto convert = [width = duckdb_decimal_width(type),
                        scale = duckdb_decimal_scale(type)](duckdb_hugeint digits) {
    return duckdb_decimal_to_double({width, scale, digits});
  };
  const auto widen = [&](int64_t digits) {
    return convert({static_cast<uint64_t>(digits), digits < 0 ? -1 : 0});
  };
  const duckdb_type stored = duckdb_decimal_internal_type(type);
  if (stored == DUCKDB_TYPE_SMALLINT) return read_numbers<int16_t>(widen);
  if (stored == DUCKDB_TYPE_INTEGER) return read_numbers<int32_t>(widen);
  if (stored == DUCKDB_TYPE_BIGINT) return read_numbers<int64_t>(widen);
  read_numbers<duckdb_hugeint>(convert);
}

template <class Text>
void InputColumn::read_texts(const Text &text) {
  texts_.assign(count_, nullptr);
  lengths_.assign(count_, 0);
  for (idx_t row = 0; row < count_; ++row) {
    if (!is_valid(row)) continue;
    const std::string_view value = text(row);
    texts_[row] = value.data();
    lengths_[row] = static_cast<int64_t>(value.size());
  }
}

template <class Stored, class Spell>
void InputColumn::read_spelled(const Spell &spell) {
  const auto *stored = static_cast<const Stored *>(duckdb_vector_get_data(vector_));
  read_texts([&](idx_t row) -> std::string_view {
    const auto [entry, is_new] = spellings_.try_emplace(stored[row]);
    if (is_new) entry->second = spell(stored[row]);
    return entry->second;
  });
}

void InputColumn::read_enums(duckdb_logical_type type) {
  const auto spell = [&](idx_t code) {
    return std::string(Owned<char>(duckdb_enum_dictionary_value(type, code)).get());
  };
  const duckdb_type stored = duckdb_enum_internal_type(type);
  if (stored == DUCKDB_TYPE_UTINYINT) return read_spelled<uint8_t>(spell);
  if (stored == DUCKDB_TYPE_USMALLINT) return read_spelled<uint16_t>(spell);
  read_spelled<uint32_t>(spell);
}

// False if its type is neither numbers nor text.
bool InputColumn::try_to_read() {
  if (!numbers_.empty() || !texts_.empty() || count_ == 0) return true;
  if (id_ == DUCKDB_TYPE_VARCHAR) {
    auto *strings = static_cast<duckdb_string_t *>(duckdb_vector_get_data(vector_));
    read_texts([&](idx_t row) { return view_of(strings[row]); });
  }
  if (id_ == DUCKDB_TYPE_ENUM) read_enums(type_.get());
  if (id_ == DUCKDB_TYPE_DATE) read_spelled<int32_t>(spell_date);
  if (id_ == DUCKDB_TYPE_DECIMAL) read_decimals(type_.get());
  return !texts_.empty() || read_plain_numbers(id_);
}

void InputColumn::append_to(vrs_table *table, const std::string &name, const Rows &rows) {
  if (!try_to_read())
    throw Failure("column '" + name + "' is not a number, BOOLEAN, VARCHAR, ENUM or DATE; cast it");
  const auto count = static_cast<int64_t>(rows.size());
  if (texts_.empty()) {
    call(vrs_table_append_numbers, table, name.c_str(),
         gather(numbers_, rows, some_numbers_, std::nan("")), count);
  } else {
    call(vrs_table_append_texts, table, name.c_str(), gather(texts_, rows, some_texts_),
         gather(lengths_, rows, some_lengths_), count);
  }
}

InputColumn &InputColumn::elements() {
  if (elements_) return *elements_;
  elements_ =
      id_ == DUCKDB_TYPE_ARRAY
          ? std::make_unique<InputColumn>(duckdb_array_vector_get_child(vector_),
                                          count_ * duckdb_array_type_array_size(type_.get()))
          : std::make_unique<InputColumn>(duckdb_list_vector_get_child(vector_),
                                          duckdb_list_vector_get_size(vector_));
  return *elements_;
}

duckdb_list_entry InputColumn::elements_at(idx_t row) const {
  if (!is_valid(row)) return {};
  if (id_ == DUCKDB_TYPE_LIST)
    return static_cast<const duckdb_list_entry *>(duckdb_vector_get_data(vector_))[row];
  const idx_t size = duckdb_array_type_array_size(type_.get());
  return {row * size, size};
}

idx_t InputColumn::width(const Rows &rows) const {
  if (id_ == DUCKDB_TYPE_ARRAY) return duckdb_array_type_array_size(type_.get());
  for (const idx_t row : rows) {
    if (const idx_t length = elements_at(row).length; length > 0) return length;
  }
  return 0;
}

void InputColumn::append_elements_to(vrs_table *table, const std::string &name, const Rows &rows,
                                     idx_t width) {
  Rows places;
  for (const idx_t row : rows) {
    const duckdb_list_entry entry = elements_at(row);
    if (entry.length != 0 && entry.length != width) {
      throw Failure("column '" + name + "' has " + std::to_string(entry.length) +
                    " elements in a row, but must have " + std::to_string(width) + " in each");
    }
    places.push_back(entry.length != 0 ? entry.offset : kNoRow);
  }
  for (idx_t k = 0; k < width; ++k) {
    elements().append_to(table, element_name(name, k), places);
    for (idx_t &place : places) place += place != kNoRow ? 1 : 0;
  }
}

// NaN if it is missing, and nothing for text that is not a number.
std::optional<double> InputColumn::number_at(idx_t row) const {
  if (texts_.empty()) return numbers_[row];
  if (texts_[row] == nullptr) return std::nan("");
  double number = 0;
  const char *const end = texts_[row] + lengths_[row];
  const auto [stop, fault] = std::from_chars(texts_[row], end, number);
  return stop == end && fault == std::errc() ? std::optional(number) : std::nullopt;
}

bool InputColumn::same_value(idx_t row, const InputColumn &other, idx_t other_row) const {
  if (!texts_.empty() && !other.texts_.empty()) {
    return std::string_view(texts_[row], lengths_[row]) ==
           std::string_view(other.texts_[other_row], other.lengths_[other_row]);
  }
  const std::optional<double> one = number_at(row);
  const std::optional<double> two = other.number_at(other_row);
  return one && two && (*one == *two || (std::isnan(*one) && std::isnan(*two)));
}

bool InputColumn::equals(InputColumn &other) {
  if (!try_to_read() || !other.try_to_read()) return false;
  for (idx_t row = 0; row < count_; ++row) {
    if (!same_value(row, other, row)) return false;
  }
  return true;
}

bool InputColumn::varies() {
  for (idx_t row = 1; row < count_ && try_to_read(); ++row) {
    if (!same_value(row, *this, 0)) return true;
  }
  return false;
}

std::vector<Field> read_struct(duckdb_vector vector, idx_t count) {
  constexpr const char *kRule = "the features must be a STRUCT with names, as in {price: price}";
  const Type type(duckdb_vector_get_column_type(vector));
  if (duckdb_get_type_id(type.get()) != DUCKDB_TYPE_STRUCT) throw Failure(kRule);
  std::vector<Field> fields;
  for (idx_t k = 0; k < duckdb_struct_type_child_count(type.get()); ++k) {
    const Owned<char> name(duckdb_struct_type_child_name(type.get(), k));
    if (!name || *name == '\0') throw Failure(kRule);
    fields.push_back({name.get(), InputColumn(duckdb_struct_vector_get_child(vector, k), count,
                                              duckdb_vector_get_validity(vector))});
  }
  return fields;
}

}  // namespace extension
