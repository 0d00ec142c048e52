// Which columns of a table an encoding reads, and as what.
#pragma once

#include <vector>

#include "data/dataset.hpp"
#include "tables/table.hpp"

namespace vrs {

struct Source {
  SchemaColumn coding;             // its levels stay null until they are found
  const Column *column = nullptr;  // null for a model's column that is not wanted this time
  bool categorical = false;
  ColumnNotes notes;

  // Of categories, once they are coded.
  std::unique_ptr<Column> spelled;  // the column as text, where it holds numbers
  Buffer<std::int32_t> level_of;    // each text's level; past the last for an unseen one

  [[nodiscard]] const Column &categories() const { return spelled ? *spelled : *column; }
  [[nodiscard]] std::int32_t level(Index row) const { return level_of[categories().codes()[row]]; }
  [[nodiscard]] double number(Index row) const { return column->numbers()[row]; }
  // Such as "the weight column 'w'".
  [[nodiscard]] std::string title() const;
};

// Both list them in the order of a Schema.
std::vector<Source> sources_to_fit(const Table &table);
std::vector<Source> sources_for_schema(const Table &table, const Schema &schema, bool labels);

}  // namespace vrs
