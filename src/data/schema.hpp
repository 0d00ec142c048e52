// How a table became a matrix. Data, and every model fitted on it, share one schema.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "data/levels.hpp"

namespace vrs {

// All but kFeature belong to a single column.
enum class Role {
  kFeature,
  kTarget,
  kWeight,
  kOffset,
  kExposure,
  kFailures,
  kEvent,
  kStratum,
  kFold,
  kCluster
};
inline constexpr int kRoles = static_cast<int>(Role::kCluster) + 1;

const char *role_name(Role role);
std::optional<Role> find_role(std::string_view name);
std::string single_role_names();  // separated by commas

// In these roles, a numeric column is categorical too.
inline bool needs_categories(Role role) { return role >= Role::kStratum; }
inline bool takes_categories(Role role) { return role <= Role::kTarget || needs_categories(role); }

struct SchemaColumn {
  std::string name;
  Role role = Role::kFeature;
  std::shared_ptr<const Levels> levels;      // null for numbers; empty for folds and clusters
  bool baseline = false;                     // the first level has no matrix column
  Index first = 0;                           // a feature's first matrix column, which Schema sets
  std::shared_ptr<const Levels> fold_names;  // for messages; a saved model leaves them out

  [[nodiscard]] Index level_count() const { return levels ? levels->size() : 0; }
  [[nodiscard]] Index first_coded_level() const { return baseline ? 1 : 0; }
  [[nodiscard]] Index width() const {
    if (role != Role::kFeature) return 0;
    return levels ? levels->size() - first_coded_level() : 1;
  }
};

class Schema {
 public:
  // The features come first, then the others in the order of their roles.
  explicit Schema(std::vector<SchemaColumn> columns);

  [[nodiscard]] const std::vector<SchemaColumn> &columns() const { return columns_; }
  [[nodiscard]] Index features() const { return features_; }
  [[nodiscard]] Index width() const { return width_; }

  // For the single roles. Null if there is no such column, or for the second if it is numeric.
  [[nodiscard]] const SchemaColumn *column_with(Role role) const;
  [[nodiscard]] const Levels *levels_of(Role role) const;

  // Whether matrix columns, and classes and strata where both have them, mean the same.
  [[nodiscard]] bool agrees_with(const Schema &other) const;
  // Text that differs between two schemas if they do.
  [[nodiscard]] std::string signature() const;

  // "price" or "city=Paris", for each matrix column. They repeat much and few callers want them, so
  // they are made on first use.
  [[nodiscard]] const std::vector<std::string> &coefficient_names() const;

 private:
  std::vector<SchemaColumn> columns_;
  Index features_ = 0;
  Index width_ = 0;
  mutable std::mutex naming_;
  mutable std::vector<std::string> coefficient_names_;
};

// For a message: the quoted name of a class, stratum or fold, or its number if it has none.
// `schema` may be null.
std::string shown_code(const Schema *schema, Role role, double code);

}  // namespace vrs
