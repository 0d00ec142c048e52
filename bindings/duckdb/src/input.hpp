// Reads the vectors of one chunk, and appends some of their rows to a table.
#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <string_view>
#include <unordered_map>

#include "interfaces.hpp"

namespace extension {

using Rows = std::vector<idx_t>;

// Of a VARCHAR or a BLOB; nothing for NULL.
std::optional<std::string_view> string_at(duckdb_vector vector, idx_t row);

// Calls visit(rows) for each set of the rows below `count` that have the same key(row).
template <class Key, class Visit>
void for_each_set(idx_t count, const Key &key, const Visit &visit) {
  Rows order(count);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](idx_t a, idx_t b) { return key(a) < key(b); });
  Rows rows;
  for (idx_t k = 0; k < count; ++k) {
    rows.push_back(order[k]);
    if (k + 1 < count && !(key(order[k]) < key(order[k + 1]))) continue;
    visit(rows);
    rows.clear();
  }
}

// A vector as numbers or texts, or as arrays or lists of them. It is read on first use, so an
// unused one may be of any type.
class InputColumn {
 public:
  // `parent` is the validity of the struct that holds it, or null.
  InputColumn(duckdb_vector vector, idx_t count, uint64_t *parent = nullptr);

  // Whether it is an ARRAY or a LIST, which gives a column for each element.
  [[nodiscard]] bool has_elements() const {
    return id_ == DUCKDB_TYPE_ARRAY || id_ == DUCKDB_TYPE_LIST;
  }
  // Of an ARRAY, or of the first of these lists that holds something; 0 if none does.
  [[nodiscard]] idx_t width(const Rows &rows) const;

  void append_to(vrs_table *table, const std::string &name, const Rows &rows);
  // Each row must have `width` elements. A NULL or an empty list gives missing values.
  void append_elements_to(vrs_table *table, const std::string &name, const Rows &rows, idx_t width);

  // These compare all rows of the chunk. A number equals the text that spells it.
  [[nodiscard]] bool equals(InputColumn &other);
  [[nodiscard]] bool varies();

 private:
  InputColumn &elements();
  bool try_to_read();
  [[nodiscard]] bool same_value(idx_t row, const InputColumn &other, idx_t other_row) const;
  [[nodiscard]] std::optional<double> number_at(idx_t row) const;
  [[nodiscard]] duckdb_list_entry elements_at(idx_t row) const;
  [[nodiscard]] bool is_valid(idx_t row) const;
  template <class Stored, class Convert>
  void read_numbers(const Convert &convert);
  bool read_plain_numbers(duckdb_type id);
  void read_decimals(duckdb_logical_type type);
  template <class Text>
  void read_texts(const Text &text);
  template <class Stored, class Spell>
  void read_spelled(const Spell &spell);
  void read_enums(duckdb_logical_type type);

  duckdb_vector vector_;
  idx_t count_;
  uint64_t *parent_;
  uint64_t *validity_;
  Type type_;
  duckdb_type id_;
  std::unique_ptr<InputColumn> elements_;  // of all rows, end to end
  std::vector<double> numbers_, some_numbers_;
  std::vector<const char *> texts_, some_texts_;
  std::vector<int64_t> lengths_, some_lengths_;
  std::unordered_map<int64_t, std::string> spellings_;  // of dates, and of an ENUM's codes
};

// "name[1]" for the first, as SQL writes it.
std::string element_name(const std::string &name, idx_t index);

struct Field {
  std::string name;
  InputColumn column;
};

std::vector<Field> read_struct(duckdb_vector vector, idx_t count);

}  // namespace extension
