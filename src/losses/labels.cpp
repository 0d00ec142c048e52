#include "losses/labels.hpp"

#include <limits>

#include "base/error.hpp"
#include "losses/loss_catalog.hpp"

namespace vrs {
namespace {

struct LabelDomain {
  double lowest;
  double highest;
  const char *noun;  // null if any number will do
  const char *rule;
};

LabelDomain domain_of(LabelKind kind) {
  switch (kind) {
    case LabelKind::kCount:
      return {0, kInfinity, "a count", "must not be negative"};
    case LabelKind::kTime:
      return {0, kInfinity, "a time", "must not be negative"};
    case LabelKind::kPositive:
      return {std::numeric_limits<double>::denorm_min(), kInfinity, "a label", "must be positive"};
    case LabelKind::kProportion:
      return {0, 1, "a proportion", "must be from 0 to 1"};
    case LabelKind::kReal:
    case LabelKind::kBinary:
    case LabelKind::kClasses:
      break;
  }
  return {};
}

}  // namespace

void check_labels(const LossTraits &loss, double parameter, const Dataset &data,
                  const double *weights) {
  const auto labels_under = find_loss_kernels(baseline_kernels(), loss.name)->labels_under;
  const LabelKind kind = labels_under != nullptr ? labels_under(parameter) : loss.labels;
  const LabelDomain domain = domain_of(kind);
  for (Index i = 0; domain.noun != nullptr && i < length(data.labels); ++i) {
    const double label = data.labels[i];
    if (label >= domain.lowest && label <= domain.highest) continue;
    if (weights != nullptr && weights[i] == 0) continue;
    fail(VRS_ERROR_DATA, "the label of row ", i + data.position_base, " is ", label, "; ",
         domain.noun, " for loss ", loss.name,
         kind != loss.labels ? text(" with ", loss.parameter, " = ", parameter) : "", " ",
         domain.rule);
  }
}

}  // namespace vrs
