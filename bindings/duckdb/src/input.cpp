#include "input.hpp"

#include <array>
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

template <class T>
const T *gather(const std::vector<T> &all, const Rows &rows, std::vector<T> &some) {
  some.clear();
  for (const idx_t row : rows) some.push_back(all[row]);
  return some.data();
}

}  // namespace

std::optional<std::string_view> string_at(duckdb_vector vector, idx_t row) {
  if (!duckdb_validity_row_is_valid(duckdb_vector_get_validity(vector), row)) return std::nullopt;
  return view_of(static_cast<duckdb_string_t *>(duckdb_vector_get_data(vector))[row]);
}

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

void InputColumn::read_decimals(duckdb_logical_type type) {
  read_plain_numbers(duckdb_decimal_internal_type(type));
  const double unit = std::pow(10.0, duckdb_decimal_scale(type));
  for (double &number : numbers_) number /= unit;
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

void InputColumn::read(const std::string &name) {
  const Type type(duckdb_vector_get_column_type(vector_));
  const duckdb_type id = duckdb_get_type_id(type.get());
  validity_ = duckdb_vector_get_validity(vector_);
  if (id == DUCKDB_TYPE_VARCHAR) {
    auto *strings = static_cast<duckdb_string_t *>(duckdb_vector_get_data(vector_));
    return read_texts([&](idx_t row) { return view_of(strings[row]); });
  }
  if (id == DUCKDB_TYPE_ENUM) return read_enums(type.get());
  if (id == DUCKDB_TYPE_DATE) return read_spelled<int32_t>(spell_date);
  if (id == DUCKDB_TYPE_DECIMAL) return read_decimals(type.get());
  if (read_plain_numbers(id)) return;
  throw Failure("column '" + name + "' is not a number, BOOLEAN, VARCHAR, ENUM or DATE; cast it");
}

void InputColumn::append_to(vrs_table *table, const std::string &name, const Rows &rows) {
  if (numbers_.empty() && texts_.empty()) read(name);
  const auto count = static_cast<int64_t>(rows.size());
  if (texts_.empty()) {
    call(vrs_table_append_numbers, table, name.c_str(), gather(numbers_, rows, some_numbers_),
         count);
  } else {
    call(vrs_table_append_texts, table, name.c_str(), gather(texts_, rows, some_texts_),
         gather(lengths_, rows, some_lengths_), count);
  }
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
