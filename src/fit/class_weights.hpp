#pragma once

#include <optional>

#include "base/context.hpp"
#include "data/dataset.hpp"
#include "options/options.hpp"

namespace vrs {

// Checks them, and changes nothing if it fails.
void set_class_weights(Options &options, const double *classes, const double *weights, Index count);

// Row weights, each times the weight that the options give its class.
class ClassWeighted {
 public:
  // `weights` is null for all 1, and must outlive it. Balances over all ranks.
  ClassWeighted(const Dataset &data, const double *weights, const Options &options,
                Context &context);

  // Null for all 1.
  [[nodiscard]] const double *values() const { return memory_ ? data_or_null(products_) : given_; }

 private:
  const double *given_;
  std::optional<Reservation> memory_;
  Vector products_;
};

}  // namespace vrs
