#include "data/schema.hpp"

#include <algorithm>
#include <array>

#include "base/quote.hpp"
#include "base/text.hpp"

namespace vrs {
namespace {

constexpr std::array<const char *, kRoles> kRoleNames = {
    "feature",  "target", "weight",  "offset", "exposure",
    "failures", "event",  "stratum", "fold",   "cluster"};

bool same_levels(const Levels *left, const Levels *right) {
  return left == right || (left != nullptr && right != nullptr && left->names() == right->names());
}

bool same_coding(const SchemaColumn &left, const SchemaColumn &right) {
  return left.name == right.name && left.baseline == right.baseline &&
         same_levels(left.levels.get(), right.levels.get());
}

}  // namespace

const char *role_name(Role role) { return kRoleNames[static_cast<int>(role)]; }

std::optional<Role> find_role(std::string_view name) {
  const auto *found = std::find(kRoleNames.begin(), kRoleNames.end(), name);
  if (found == kRoleNames.end()) return std::nullopt;
  return static_cast<Role>(found - kRoleNames.begin());
}

std::string single_role_names() {
  std::string names;
  for (int role = 1; role < kRoles; ++role) names += text(role > 1 ? "," : "", kRoleNames[role]);
  return names;
}

Schema::Schema(std::vector<SchemaColumn> columns) : columns_(std::move(columns)) {
  for (SchemaColumn &column : columns_) {
    if (column.role != Role::kFeature) break;
    column.first = width_;
    width_ += column.width();
    ++features_;
  }
}

const SchemaColumn *Schema::column_with(Role role) const {
  const auto found = std::find_if(columns_.begin() + features_, columns_.end(),
                                  [&](const SchemaColumn &column) { return column.role == role; });
  return found != columns_.end() ? &*found : nullptr;
}

const Levels *Schema::levels_of(Role role) const {
  const SchemaColumn *column = column_with(role);
  return column != nullptr ? column->levels.get() : nullptr;
}

bool Schema::agrees_with(const Schema &other) const {
  for (const Role role : {Role::kTarget, Role::kStratum}) {
    const bool in_both = column_with(role) != nullptr && other.column_with(role) != nullptr;
    if (in_both && !same_levels(levels_of(role), other.levels_of(role))) return false;
  }
  return std::equal(columns_.begin(), columns_.begin() + features_, other.columns_.begin(),
                    other.columns_.begin() + other.features_, same_coding);
}

std::string Schema::signature() const {
  std::string out;
  for (const SchemaColumn &column : columns_) {
    out +=
        text(role_name(column.role), column.width(), " ", column.level_count(), " ", column.name);
    for (Index level = 0; level < column.level_count(); ++level)
      (out += '\0') += column.levels->names()[level];
    out += '\0';
  }
  return out;
}

const std::vector<std::string> &Schema::coefficient_names() const {
  const std::lock_guard<std::mutex> lock(naming_);
  if (length(coefficient_names_) == width_) return coefficient_names_;
  std::vector<std::string> names;
  names.reserve(width_);
  for (const SchemaColumn &column : columns_) {
    for (Index k = 0; k < column.width(); ++k) {
      names.push_back(column.name);
      if (column.levels)
        (names.back() += '=') += column.levels->names()[k + column.first_coded_level()];
    }
  }
  return coefficient_names_ = std::move(names);
}

std::string shown_code(const Schema *schema, Role role, double code) {
  const SchemaColumn *column = schema != nullptr ? schema->column_with(role) : nullptr;
  const Levels *levels = column == nullptr
                             ? nullptr
                             : (role == Role::kFold ? column->fold_names : column->levels).get();
  if (levels == nullptr || !(code >= 0 && code < static_cast<double>(levels->size())))
    return spell_number(code);
  return quote_field(levels->names()[static_cast<Index>(code)]);
}

}  // namespace vrs
