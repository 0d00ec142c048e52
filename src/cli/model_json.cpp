#include "model_json.hpp"

namespace vrs::cli {

void add_shape(JsonObject &json, const vrs_model *model) {
  json.add("loss", loss_of(model));
  for (const char *name : {"cols", "outputs", "nonzeros", "index_base", "has_offsets"}) {
    json.add(name, real(model, name));
  }
  json.add("classes", classes_of(model));
  if (!has_names(model)) return;
  json.add("class_names", get_names(vrs_model_names, model, "classes"));
  json.add("names", get_names(vrs_model_names, model, "coefficients"));
  const std::vector<vrs_column_info> columns = get_columns(vrs_model_column, model);
  json.add_objects("columns", columns.size(), [&](JsonObject &entry, std::size_t index) {
    const vrs_column_info &column = columns[index];
    entry.add("name", column.name);
    entry.add("role", column.role);
    entry.add("type", column.type == VRS_COLUMN_NUMERIC ? "numeric" : "categorical");
    if (!is_feature(column)) return;
    entry.add("first", column.first);
    entry.add("width", column.width);
    if (column.baseline != nullptr) entry.add("baseline", column.baseline);
  });
}

void add_point(JsonObject &json, const vrs_model *model) {
  json.add("intercepts", intercepts_of(model));
  json.add("coefficients", coefficients_of(model));
}

}  // namespace vrs::cli
