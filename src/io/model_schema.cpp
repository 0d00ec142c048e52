#include "io/model_schema.hpp"

#include "base/quote.hpp"
#include "io/model_fields.hpp"

namespace vrs {
namespace {

enum Coding : std::uint32_t { kNumeric, kEveryLevel, kWithBaseline };

void put_text(std::string &out, std::string_view text) {
  put(out, static_cast<std::uint32_t>(text.size()));
  out += text;
}

std::string_view take_text(std::string_view &bytes) {
  const auto size = take<std::uint32_t>(bytes);
  const std::string_view text = take_bytes(bytes, size);
  if (!is_fit_for_a_name(text)) fail_damaged("the name ", quote_field(text), " is not valid");
  return text;
}

SchemaColumn take_column(std::string_view &bytes) {
  SchemaColumn column;
  column.name = take_text(bytes);
  const std::optional<Role> role = find_role(take_text(bytes));
  const auto coding = take<std::uint32_t>(bytes);
  const auto count = take<std::uint32_t>(bytes);
  column.baseline = coding == kWithBaseline;
  const bool sound =
      role && !column.name.empty() && coding <= kWithBaseline &&
      (coding == kNumeric ? count == 0 && !needs_categories(*role) : takes_categories(*role)) &&
      (!column.baseline || (*role == Role::kFeature && count > 0));
  if (!sound) fail_damaged("column ", quote_field(column.name), " has no possible role and coding");
  column.role = *role;
  if (coding == kNumeric) return column;
  Dictionary levels;
  for (Index level = 0; level < count; ++level) {
    if (levels.add(take_text(bytes)) == level) continue;
    fail_damaged("column ", quote_field(column.name), " has a level twice");
  }
  column.levels = std::make_shared<Levels>(std::move(levels));
  return column;
}

}  // namespace

void put_schema(std::string &out, const Schema &schema) {
  for (const SchemaColumn &column : schema.columns()) {
    put_text(out, column.name);
    put_text(out, role_name(column.role));
    const Coding coding = !column.levels ? kNumeric : column.baseline ? kWithBaseline : kEveryLevel;
    put(out, coding, static_cast<std::uint32_t>(column.level_count()));
    for (Index level = 0; level < column.level_count(); ++level)
      put_text(out, column.levels->names()[level]);
  }
}

std::shared_ptr<const Schema> take_schema(std::string_view bytes) {
  std::vector<SchemaColumn> columns;
  Dictionary features;
  while (!bytes.empty()) {
    SchemaColumn column = take_column(bytes);
    const Index place = length(columns);
    const bool in_place = column.role == Role::kFeature
                              ? features.add(column.name) == place
                              : place == 0 || columns.back().role < column.role;
    if (!in_place) fail_damaged("column ", quote_field(column.name), " is out of place");
    columns.push_back(std::move(column));
  }
  return std::make_shared<Schema>(std::move(columns));
}

}  // namespace vrs
