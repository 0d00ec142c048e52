#include "tables/table.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/quote.hpp"

namespace vrs {
namespace {

void check_column_name(std::string_view name) {
  if (is_fit_for_a_name(name)) return;
  fail(VRS_ERROR_DATA, "a column is named ", quote_field(name),
       "; a name must be UTF-8 of at most ", kLongestText, " bytes");
}

}  // namespace

void Declarations::declare(std::string_view name, std::string_view role) {
  check_column_name(name);
  if (role == "feature") return void(features.add(name));
  if (role == "dropped") return void(dropped.add(name));
  if (role == "categorical") return void(categorical.add(name));
  const std::optional<Role> known = find_role(role);
  if (!known) {
    fail(VRS_ERROR_ARGUMENT, "role is ", quote_field(role), "; it must be ",
         list_names(split_names("feature,dropped,categorical," + single_role_names())));
  }
  single[static_cast<int>(*known)] = std::string(name);
}

void Declarations::set_levels(std::string_view name, Dictionary names) {
  check_column_name(name);
  levels.insert_or_assign(std::string(name), std::make_shared<Levels>(std::move(names)));
}

std::optional<Role> Declarations::single_role_of(std::string_view name) const {
  const auto *found = std::find(single.begin(), single.end(), name);
  if (found == single.end()) return std::nullopt;
  return static_cast<Role>(found - single.begin());
}

bool Declarations::is_feature(std::string_view name) const {
  if (dropped.find(name) != Dictionary::kAbsent) return false;
  return features.size() > 0 ? features.find(name) != Dictionary::kAbsent : !single_role_of(name);
}

Table::Edit::~Edit() {
  if (committed_) return;
  for (auto at = marks_.rbegin(); at != marks_.rend(); ++at) column(at->first).restore(at->second);
  while (length(table_.columns_) > columns_) table_.columns_.pop_back();
  table_.names_.truncate(columns_);
}

Index Table::Edit::open(std::string_view name) {
  const Index place = table_.names_.add(name);
  if (place == length(table_.columns_)) {
    check_column_name(name);
    table_.columns_.emplace_back(name);
  }
  marks_.emplace_back(place, column(place).mark());
  return place;
}

const Column *Table::find(std::string_view name) const {
  const Index place = names_.find(name);
  return place != Dictionary::kAbsent ? &columns_[place] : nullptr;
}

Index Table::rows() const {
  Index longest = 0;
  for (const Column &column : columns_) longest = std::max(longest, column.rows());
  return longest;
}

void Table::clear() noexcept {
  first_row_ += rows();
  for (Column &column : columns_) column.restore({Column::Kind::kNumbers, 0, 0});
}

}  // namespace vrs
