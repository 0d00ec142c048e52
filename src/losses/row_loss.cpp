#include "losses/row_loss.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"

namespace vrs {
namespace {

// Nothing is known of a callback's loss but that it is convex.
constexpr LossTraits kCustom = {"custom",          LabelKind::kReal,      Link::kIdentity,
                                nullptr,           Curvature::kVanishing, kInfinity,
                                Infimum::kUnknown, Coupling::kNone,       0};

double nudge(double margin) { return 1e-6 * (1 + std::abs(margin)); }

}  // namespace

const LossTraits &RowLoss::traits() const { return custom() ? kCustom : built_in_->traits; }

LossSums RowLoss::evaluate(const LossBlock &block, Index first_row) {
  return custom() ? evaluate_custom(block, first_row) : built_in_->evaluate(block);
}

void RowLoss::call(Vector &values, Vector &first, double *second) {
  values.assign(rows_.size(), kNaN);  // so that an entry left unwritten cannot pass for an answer
  first.assign(rows_.size(), kNaN);
  const int32_t code = function_(user_, length(rows_), rows_.data(), labels_.data(),
                                 margins_.data(), values.data(), first.data(), second);
  if (code != 0) {
    fail(VRS_ERROR_CALLBACK, "the loss callback aborted with code ", code, " on rows ",
         rows_.front(), " to ", rows_.back());
  }
}

LossSums RowLoss::evaluate_custom(const LossBlock &block, Index first_row) {
  for (Vector *array : {&labels_, &margins_}) array->resize(block.count);
  rows_.resize(block.count);
  Index kept = 0;
  for (Index i = 0; i < block.count; ++i) {
    rows_[kept] = first_row + i;
    labels_[kept] = block.targets[i];
    margins_[kept] = block.margins[i];
    kept += static_cast<Index>(block.weights == nullptr || block.weights[i] > 0);
  }
  rows_.resize(kept);
  std::fill_n(block.first, block.count, 0);
  std::fill_n(block.second, block.count, 0);
  if (kept == 0) return {};

  second_.assign(kept, kNaN);
  call(values_, first_, has_second_ ? second_.data() : nullptr);
  if (!has_second_) {
    for (Index k = 0; k < kept; ++k) margins_[k] += nudge(margins_[k]);
    call(spare_, second_, nullptr);
    for (Index k = 0; k < kept; ++k) {
      const double change = (second_[k] - first_[k]) / nudge(margins_[k]);
      second_[k] = std::isfinite(change) ? change : 0;
    }
  }
  LossSums sums;
  for (Index k = 0; k < kept; ++k) {
    const Index i = rows_[k] - first_row;
    const double weight = block.scale * (block.weights != nullptr ? block.weights[i] : 1);
    block.first[i] = weight * first_[k];
    block.second[i] = weight * std::max(second_[k], 0.0);
    sums.value += weight * values_[k] + 0 * second_[k];  // a bad curvature spoils the value too
    sums.room += block.second[i];
  }
  return sums;
}

}  // namespace vrs
