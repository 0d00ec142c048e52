// Builds result types, and writes their values.
#pragma once

#include <cmath>
#include <initializer_list>
#include <string_view>

#include "interfaces.hpp"

namespace extension {

struct Member {
  const char *name;
  duckdb_type type;
};

inline Type struct_type(std::initializer_list<Member> members) {
  std::vector<Type> owners;
  std::vector<duckdb_logical_type> types;
  std::vector<const char *> names;
  for (const Member &member : members) {
    types.push_back(owners.emplace_back(plain_type(member.type)).get());
    names.push_back(member.name);
  }
  return Type(duckdb_create_struct_type(types.data(), names.data(), types.size()));
}

inline Type list_type(const Type &element) { return Type(duckdb_create_list_type(element.get())); }

// One value of a result.
class Cell {
 public:
  Cell(duckdb_vector vector, idx_t row) : vector_(vector), row_(row) {}

  [[nodiscard]] Cell member(idx_t index) const {
    return {duckdb_struct_vector_get_child(vector_, index), row_};
  }

  void set_null() const {
    duckdb_vector_ensure_validity_writable(vector_);
    duckdb_validity_set_row_invalid(duckdb_vector_get_validity(vector_), row_);
  }
  void set_flag(bool value) const { slot<bool>() = value; }
  void set(int64_t value) const { slot<int64_t>() = value; }
  void set(double value) const { std::isnan(value) ? set_null() : void(slot<double>() = value); }
  void set(std::string_view bytes) const {
    duckdb_vector_assign_string_element_len(vector_, row_, bytes.data(), bytes.size());
  }
  void set_or_null(std::string_view bytes) const { bytes.empty() ? set_null() : set(bytes); }

  // Makes it a list, and calls write(element, k) for each k below `count`.
  template <class Write>
  void set_list(idx_t count, const Write &write) const {
    const idx_t start = duckdb_list_vector_get_size(vector_);
    if (duckdb_list_vector_reserve(vector_, start + count) != DuckDBSuccess ||
        duckdb_list_vector_set_size(vector_, start + count) != DuckDBSuccess)
      throw std::bad_alloc();
    slot<duckdb_list_entry>() = {start, count};
    for (idx_t k = 0; k < count; ++k)
      write(Cell(duckdb_list_vector_get_child(vector_), start + k), k);
  }

 private:
  template <class T>
  [[nodiscard]] T &slot() const {
    return static_cast<T *>(duckdb_vector_get_data(vector_))[row_];
  }

  duckdb_vector vector_;
  idx_t row_;
};

}  // namespace extension
