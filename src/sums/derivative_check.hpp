// Compares a callback's derivatives with finite differences of what it returns.
#pragma once

#include <optional>
#include <string>

#include "data/dataset.hpp"
#include "vrsolver.h"

namespace vrs {

struct Mismatch {
  vrs_mismatch place;
  std::string message;
};

std::optional<Mismatch> check_sum(Index terms, Index dimension, vrs_sum_fn sum, void *user,
                                  const double *x);

// `margins` has one value a row; null tries several for each row.
std::optional<Mismatch> check_loss(const Dataset &data, vrs_loss_fn loss, void *user,
                                   bool has_second, const double *margins);

}  // namespace vrs
