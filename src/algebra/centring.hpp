#pragma once

#include <algorithm>

#include "base/buffer.hpp"

namespace vrs {

// Eliminates the intercept from Newton's model. Keeping it at its best value for the coefficients
// is the same as centring each column on its mean under the rows' curvatures.
struct Centring {
  Vector means;
  double total = 0;  // of the curvatures

  void set_total(double sum) {
    constexpr double kFlattest = 1e-200;  // it is divided by
    total = std::max(sum, kFlattest);
  }

  // The curvature of centred column j, from its sum of curvature times square.
  [[nodiscard]] double curvature(Index j, double squares) const {
    constexpr double kCancellation = 1e-12;  // a variance below this share of the square is noise
    return std::max(squares - total * means[j] * means[j], kCancellation * squares);
  }

  // The gradient of centred column j, given its own and the intercept's.
  [[nodiscard]] double gradient(Index j, double own, double intercept) const {
    return own - means[j] * intercept;
  }

  // The intercept's move under this force, when the coefficients' moves add `shift` to the mean.
  [[nodiscard]] double intercept_move(double force, double shift) const {
    return force / total - shift;
  }
};

}  // namespace vrs
