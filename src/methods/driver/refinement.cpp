#include "methods/driver/refinement.hpp"

#include "algebra/vectors.hpp"
#include "curvature/split/exact_hessian.hpp"
#include "penalties/face.hpp"

namespace vrs {
namespace {

// A step leaves at most this share of the error, so a factor no staler need not be made again.
constexpr double kStaleness = 0.01;
// A step that changes no coefficient by a larger share is not worth its pass. Least squares is held
// to the last digit, since a QR solve comes near that.
constexpr double kEnoughDigits = 1e-10;
constexpr double kAllDigits = 2 * kEpsilon;
// Newton's steps shrink far faster than this until they are rounding error.
constexpr double kLeastContraction = 0.25;
// Of the target, for rounding the coefficients.
constexpr double kRoundingShare = 0.01;

}  // namespace

bool Refinement::propose(const Snapshot &at, double target, Vector &next) {
  const Face face = problem_.face_at(at.x, nullptr);
  const ExactFactor *exact =
      exact_hessian(problem_).at(*problem_.curvature(at), face.mask(), kStaleness);
  if (exact == nullptr) return false;
  Vector gradient;
  face.find_gradient(at.gradient, gradient);
  exact->inverse()(gradient, next);
  const double decrement = dot(gradient, next);
  if (!(decrement < kLeastContraction * last_decrement_)) return false;
  if (at.precise || !problem_.precise()) last_decrement_ = decrement;

  next = exact->factor.rounded_minimum(at.x, gradient, kRoundingShare * target);
  const double enough = problem_.loss().quadratic() ? kAllDigits : kEnoughDigits;
  bool changes =
      problem_.precise() && !at.precise;  // only a precise gradient can tell that none does
  for (Index j = 0; j < length(next); ++j) {
    next[j] = face.project(j, next[j]);
    changes = changes || std::abs(next[j] - at.x[j]) > enough * std::abs(at.x[j]);
  }
  return changes || (decrement > kRoundingShare * target && next != at.x);
}

}  // namespace vrs
