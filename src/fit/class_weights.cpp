#include "fit/class_weights.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "options/setup.hpp"
#include "scores/scores.hpp"

namespace vrs {
namespace {

// A target is its class's position, but for the first of two classes it may be -1.
Index class_of(const Responses &responses, Index row) {
  return static_cast<Index>(std::max(responses.targets[row], 0.0));
}

// Those that give each class the same total, and keep the sum of all.
Vector balancing_factors(const Responses &responses, Index rows, Collective &collective) {
  Vector factors(responses.classes.size(), 0);
  for (Index i = 0; i < rows; ++i) factors[class_of(responses, i)] += responses.weight(i);
  collective.sum(factors.data(), length(factors));
  const double each = responses.total_weight / static_cast<double>(factors.size());
  for (double &factor : factors) factor = each / factor;
  return factors;
}

// A subset of the rows may lack a listed class. But if the list also lacks one of theirs, it was
// most likely written for other labels.
void apply_listed_weights(const Options &options, const Vector &classes, Vector &factors) {
  Index matched = 0;
  double stranger = kNaN;
  for (Index k = 0; k < length(options.class_weights); ++k) {
    const double label = options.weighted_classes[k];
    const auto found = std::lower_bound(classes.begin(), classes.end(), label);
    if (found == classes.end() || *found != label) {
      stranger = label;
      continue;
    }
    factors[found - classes.begin()] *= options.class_weights[k];
    ++matched;
  }
  if (std::isnan(stranger) || matched == length(classes)) return;
  fail(VRS_ERROR_OPTION, "class ", stranger, " has a weight, but no row has that label; the ",
       length(classes), " classes are ", classes.front(), classes.size() == 2 ? " and " : " to ",
       classes.back());
}

}  // namespace

void set_class_weights(Options &options, const double *classes, const double *weights,
                       Index count) {
  if (count > VRS_MAX_CLASSES) {
    fail(VRS_ERROR_LIMIT, "there are ", count, " class weights; the limit is ", VRS_MAX_CLASSES);
  }
  std::map<double, double> by_class;  // so that ranks agree whatever the order
  for (Index k = 0; k < count; ++k) {
    if (!std::isfinite(classes[k]))
      fail(VRS_ERROR_OPTION, "class ", k, " (from 0) is ", classes[k], "; it must be finite");
    if (!(weights[k] > 0 && weights[k] <= kLargestRowValue)) {
      fail(VRS_ERROR_OPTION, "the weight of class ", classes[k], " is ", weights[k],
           "; it must be positive and at most ", kLargestRowValue);
    }
    if (!by_class.emplace(classes[k] + 0.0, weights[k]).second)
      fail(VRS_ERROR_OPTION, "class ", classes[k], " is listed twice; it must have one weight");
  }
  Vector labels;
  Vector factors;
  for (const auto &[label, factor] : by_class) {
    labels.push_back(label);
    factors.push_back(factor);
  }
  options.weighted_classes = std::move(labels);
  options.class_weights = std::move(factors);
}

ClassWeighted::ClassWeighted(const Dataset &data, const double *weights, const Options &options,
                             Context &context)
    : given_(weights) {
  const bool balanced = options.class_weight == "balanced";
  if (!balanced && options.class_weights.empty()) return;
  if (const LossTraits *loss = built_in_loss(options); !has_classes(loss)) {
    fail(VRS_ERROR_OPTION, balanced ? "class_weight is balanced" : "class weights are set",
         ", but loss ", loss != nullptr ? loss->name : "custom",
         " has no classes; give the rows weights instead");
  }
  const Index rows = data.matrix.rows;
  memory_.emplace(context, 8.0 * static_cast<double>(rows), "its class weights");
  const Responses responses(data, weights, choose_loss(options, baseline_kernels()),
                            context.collective());
  Vector factors = balanced ? balancing_factors(responses, rows, context.collective())
                            : Vector(responses.classes.size(), 1);
  apply_listed_weights(options, responses.classes, factors);
  products_.resize(rows);
  for (Index i = 0; i < rows; ++i) {
    const double weight = responses.weight(i);
    products_[i] = weight > 0 ? weight * factors[class_of(responses, i)] : 0;
    if (weight == 0 || (products_[i] > 0 && products_[i] <= kLargestRowValue)) continue;
    fail(VRS_ERROR_DATA, "the weight of row ", i + data.position_base,
         " times that of its class is ", products_[i], "; it must be positive and at most ",
         kLargestRowValue);
  }
}

}  // namespace vrs
