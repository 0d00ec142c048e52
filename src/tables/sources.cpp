#include "tables/sources.hpp"

#include "base/error.hpp"
#include "base/quote.hpp"
#include "common/edit_distance.hpp"

namespace vrs {
namespace {

bool lists(const Dictionary &names, std::string_view name) {
  return names.find(name) != Dictionary::kAbsent;
}

const Column &required_column(const Table &table, std::string_view name, std::string_view purpose) {
  if (const Column *column = table.find(name)) return *column;
  constexpr std::size_t kLongestCompared = 64;
  std::vector<std::string> names;
  for (const Column &column : table.columns()) names.push_back(column.name());
  const std::string nearest =
      name.size() <= kLongestCompared ? nearest_column(names, std::string(name)) : "";
  fail(VRS_ERROR_DATA, "there is no column ", quote_field(name), ", which ", purpose,
       nearest.empty() ? "" : "; the nearest is " + quote_field(nearest));
}

void check_declared(const Table &table, const Dictionary &names, std::string_view purpose) {
  for (Index k = 0; k < names.size(); ++k) required_column(table, names[k], purpose);
}

void check_usable(const Table &table, const Source &source, Index rows) {
  const Column &column = *source.column;
  if (column.name().empty()) {
    fail(VRS_ERROR_DATA, "column ", &column - table.columns().data() + table.index_base(),
         " has no name; name it or drop it");
  }
  if (column.kind() == Column::Kind::kUnsupported) {
    fail(VRS_ERROR_UNSUPPORTED, source.title(), " holds ", column.unsupported_type(),
         "; convert it to numbers or text, or leave it out");
  }
  if (column.rows() != rows) {
    fail(VRS_ERROR_DATA, source.title(), " has ", column.rows(), " rows, but another has ", rows);
  }
  if (!source.categorical && column.kind() == Column::Kind::kTexts && column.holds_a_value()) {
    fail(VRS_ERROR_DATA, source.title(), " must hold numbers, but holds text such as ",
         quote_field(telling_example(column.texts())));
  }
}

std::vector<Source> checked(const Table &table, std::vector<Source> sources) {
  const Index rows = table.rows();
  for (const Source &source : sources) {
    if (source.column != nullptr) check_usable(table, source, rows);
  }
  return sources;
}

Source declared_source(const Table &table, std::string_view name, Role role) {
  Source source;
  source.coding.name = name;
  source.coding.role = role;
  source.column = &required_column(table, name, text("is to be the ", role_name(role)));
  const bool categories =
      source.column->kind() == Column::Kind::kTexts || lists(table.declared.categorical, name);
  source.categorical = needs_categories(role) || (categories && takes_categories(role));
  return source;
}

bool is_wanted(Role role, bool labels) {
  return labels || (role != Role::kTarget && role != Role::kWeight && role != Role::kFailures &&
                    role != Role::kEvent);
}

// A column of the model, under the name that the table gives its role.
Source known_source(const Table &table, const SchemaColumn &known, bool labels) {
  const Role role = known.role;
  const std::optional<std::string> &declared = table.declared.column_with(role);
  Source source;
  source.coding = known;
  source.categorical = known.levels != nullptr;
  if (role == Role::kFold || role == Role::kCluster || !is_wanted(role, labels)) return source;
  if (declared) {
    source.coding.name = *declared;
  } else if (role == Role::kWeight || role == Role::kOffset || role == Role::kExposure) {
    if (lists(table.declared.dropped, known.name)) return source;
    if (role == Role::kWeight && table.find(known.name) == nullptr) return source;
  }
  source.column =
      &required_column(table, source.coding.name,
                       role == Role::kFeature ? "the model needs"
                                              : text("the model needs as its ", role_name(role)));
  return source;
}

}  // namespace

std::string Source::title() const {
  const bool feature = coding.role == Role::kFeature;
  return text(feature ? "" : text("the ", role_name(coding.role), " "), "column ",
              quote_field(coding.name));
}

std::vector<Source> sources_to_fit(const Table &table) {
  const Declarations &declared = table.declared;
  check_declared(table, declared.features, "is to be a feature");
  check_declared(table, declared.dropped, "is to be dropped");
  check_declared(table, declared.categorical, "is to be categorical");
  for (const auto &[name, levels] : declared.levels) required_column(table, name, "has levels");
  std::vector<Source> sources;
  const auto consider = [&](std::string_view name) {
    if (!declared.is_feature(name)) return;
    if (name == declared.column_with(Role::kTarget))
      fail(VRS_ERROR_DATA, "column ", quote_field(name), " is both the target and a feature");
    Source &source = sources.emplace_back(declared_source(table, name, Role::kFeature));
    if (const auto fixed = declared.levels.find(source.coding.name);
        fixed != declared.levels.end()) {
      source.coding.levels = fixed->second;
      source.categorical = true;
    }
  };
  for (Index k = 0; k < declared.features.size(); ++k) consider(declared.features[k]);
  if (declared.features.size() == 0) {
    for (const Column &column : table.columns()) consider(column.name());
  }
  for (int role = 1; role < kRoles; ++role) {
    if (const auto &name = declared.single[role])
      sources.push_back(declared_source(table, *name, static_cast<Role>(role)));
  }
  return checked(table, std::move(sources));
}

std::vector<Source> sources_for_schema(const Table &table, const Schema &schema, bool labels) {
  if (labels && schema.column_with(Role::kTarget) == nullptr &&
      !table.declared.column_with(Role::kTarget))
    fail(VRS_ERROR_DATA, "the model names no target; declare the column that holds the labels");
  std::vector<Source> sources;
  sources.reserve(schema.columns().size());
  for (Index k = 0; k < schema.features(); ++k)
    sources.push_back(known_source(table, schema.columns()[k], labels));
  for (int index = 1; index < kRoles; ++index) {
    const auto role = static_cast<Role>(index);
    const SchemaColumn *known = schema.column_with(role);
    const std::optional<std::string> &name = table.declared.column_with(role);
    const bool new_here = known == nullptr || role == Role::kFold || role == Role::kCluster;
    if (name && new_here && is_wanted(role, labels)) {
      sources.push_back(declared_source(table, *name, role));
      // The model has no classes or strata by name for these to be matched with.
      if (role == Role::kTarget) sources.back().categorical = false;
      if (role == Role::kStratum) fail(VRS_ERROR_DATA, "the model was fitted without strata");
    } else if (known != nullptr) {
      sources.push_back(known_source(table, *known, labels));
    }
  }
  return checked(table, std::move(sources));
}

}  // namespace vrs
