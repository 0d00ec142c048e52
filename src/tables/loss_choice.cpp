#include "tables/loss_choice.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/names.hpp"
#include "losses/loss_catalog.hpp"

namespace vrs {
namespace {

bool has_two_values(const Column &column) {
  std::set<double> seen;
  for (Index row = 0; row < column.rows() && seen.size() <= 2; ++row) {
    if (!column.is_missing(row)) seen.insert(column.key(row));
  }
  return seen.size() == 2;
}

LossChoice loss_for_target(const Column &target, bool categorical) {
  if (target.kind() == Column::Kind::kUnsupported) return {};
  if (has_two_values(target)) return {"logistic", "the target has two values"};
  if (categorical || target.kind() == Column::Kind::kTexts)
    return {"multinomial", "the target holds classes"};
  const Vector &numbers = target.numbers();
  const bool counts = std::all_of(numbers.begin(), numbers.end(), [](double number) {
    return std::isnan(number) || (number >= 0 && number == std::trunc(number));
  });
  return {"squared", counts ? "the target holds numbers; for counts, try loss poisson"
                            : "the target holds numbers"};
}

}  // namespace

LossChoice loss_for_table(const Table &table, const Options &options) {
  if (options.custom_loss.function != nullptr) return {"custom", "a loss callback is set"};
  if (is_given(options, "loss")) return {find_loss(options.loss)->name, "it is given"};
  if (const LossTraits *loss = options.start ? find_loss(options.start->loss) : nullptr)
    return {loss->name, "that of the start model"};
  const Declarations &declared = table.declared;
  if (declared.column_with(Role::kEvent)) return {"cox", "there are events"};
  if (declared.column_with(Role::kStratum)) return {"cox", "there are strata"};
  if (declared.column_with(Role::kFailures)) return {"binomial", "there are failures"};
  for (const std::string_view name : split_names(loss_names())) {
    const LossTraits &loss = *find_loss(name);
    if (loss.parameter != nullptr && is_given(options, loss.parameter))
      return {loss.name, "its parameter is given"};
  }
  if (declared.column_with(Role::kExposure)) return {"poisson", "there is an exposure"};
  const std::optional<std::string> &name = declared.column_with(Role::kTarget);
  const Column *target = name ? table.find(*name) : nullptr;
  if (target == nullptr) return {};
  return loss_for_target(*target, declared.categorical.find(*name) != Dictionary::kAbsent);
}

}  // namespace vrs
