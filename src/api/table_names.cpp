// Describes the columns of a table, and what data and models keep of them.
#include "api/handles.hpp"

namespace {

using namespace vrs;

vrs_column_info describe_appended(const Table &table, Index index) {
  check_position("index", index, length(table.columns()));
  const Column &column = table.columns()[index];
  vrs_column_info info{};
  info.name = column.name().c_str();
  const std::optional<Role> role = table.declared.is_feature(column.name())
                                       ? Role::kFeature
                                       : table.declared.single_role_of(column.name());
  info.role = role ? role_name(*role) : "dropped";
  info.type = column.kind() == Column::Kind::kNumbers ? VRS_COLUMN_NUMERIC
              : column.kind() == Column::Kind::kTexts ? VRS_COLUMN_CATEGORICAL
                                                      : VRS_COLUMN_UNSUPPORTED;
  info.levels = column.texts().size();
  for (Index row = 0; row < column.rows(); ++row) info.missing += column.is_missing(row) ? 1 : 0;
  return info;
}

vrs_column_info describe_encoded(const Schema *schema, Index index) {
  if (schema == nullptr) fail(VRS_ERROR_ARGUMENT, "there are no names, as there was no table");
  check_position("index", index, length(schema->columns()));
  const SchemaColumn &column = schema->columns()[index];
  vrs_column_info info{};
  info.name = column.name.c_str();
  info.role = role_name(column.role);
  info.type = column.levels ? VRS_COLUMN_CATEGORICAL : VRS_COLUMN_NUMERIC;
  info.levels = column.level_count();
  info.first = column.first;
  info.width = column.width();
  if (column.baseline) info.baseline = column.levels->names()[0].data();
  return info;
}

Names level_names(const Levels *levels) {
  Names names;
  for (Index k = 0; levels != nullptr && k < levels->size(); ++k)
    names.push_back(levels->names()[k].data());
  return names;
}

// `other_lists` are those that the caller answers itself.
Names schema_names(const Schema *schema, std::string_view list, const char *other_lists = "") {
  if (list != "coefficients" && list != "columns" && list != "levels" && list != "classes" &&
      list != "strata")
    refuse_name(list, text("coefficients,columns,levels,classes,strata", other_lists));
  if (schema == nullptr) return {};
  if (list == "classes") return level_names(schema->levels_of(Role::kTarget));
  if (list == "strata") return level_names(schema->levels_of(Role::kStratum));
  if (list == "coefficients") return names_of(schema->coefficient_names());
  Names names;
  for (const SchemaColumn &column : schema->columns()) {
    if (list == "columns" || !column.levels) {
      names.insert(names.end(), column.width(), list == "columns" ? column.name.c_str() : nullptr);
      continue;
    }
    for (Index k = 0; k < column.width(); ++k)
      names.push_back(column.levels->names()[k + column.first_coded_level()].data());
  }
  return names;
}

void copy_info(const vrs_column_info &info, vrs_column_info *out) {
  write_struct("vrs_column_info", info, *required(out, "out"));
}

}  // namespace

vrs_status vrs_table_column(const vrs_table *table, int64_t index, vrs_column_info *out,
                            vrs_error *error) {
  return guard(error, [&] { copy_info(describe_appended(held(table), index), out); });
}

vrs_status vrs_data_column(const vrs_data *data, int64_t index, vrs_column_info *out,
                           vrs_error *error) {
  return guard(error, [&] {
    const Dataset &dataset = held(data);
    vrs_column_info info = describe_encoded(dataset.schema.get(), index);
    const ColumnNotes &notes = dataset.table_notes.columns[index];
    info.missing = notes.missing;
    info.unseen = notes.unseen;
    if (notes.unseen > 0) info.first_unseen = notes.first_unseen.c_str();
    copy_info(info, out);
  });
}

vrs_status vrs_model_column(const vrs_model *model, int64_t index, vrs_column_info *out,
                            vrs_error *error) {
  return guard(error, [&] { copy_info(describe_encoded(held(model).schema.get(), index), out); });
}

vrs_status vrs_data_names(const vrs_data *data, const char *list, const char **out,
                          int64_t capacity, int64_t *count, vrs_error *error) {
  return guard(error, [&] {
    const Schema *schema = held(data).schema.get();
    const Names names = std::string_view(required(list, "list")) == "warnings"
                            ? names_of(data->warnings)
                            : schema_names(schema, list, ",warnings");
    copy_counted(names, out, capacity, *required(count, "count"));
  });
}

vrs_status vrs_model_names(const vrs_model *model, const char *list, const char **out,
                           int64_t capacity, int64_t *count, vrs_error *error) {
  return guard(error, [&] {
    const Model &fitted = held(model);
    Names names = schema_names(fitted.schema.get(), required(list, "list"));
    if (std::string_view(list) == "classes" && !names.empty() && !fitted.classes.empty()) {
      Names present;
      for (const double label : fitted.classes) present.push_back(names[static_cast<Index>(label)]);
      names = std::move(present);
    }
    copy_counted(names, out, capacity, *required(count, "count"));
  });
}
