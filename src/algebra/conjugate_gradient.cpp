#include "algebra/conjugate_gradient.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

ConjugateGradient::ConjugateGradient(const Operator &hessian, const Operator &preconditioner,
                                     Vector gradient, double flattest)
    : hessian_(hessian),
      preconditioner_(preconditioner),
      step_(gradient.size(), 0),
      residual_(std::move(gradient)),
      flattest_(flattest) {
  preconditioner_(residual_, search_);
  search_size_ = first_size_ = size_ = dot(residual_, search_);
  scale(search_, -1);
}

bool ConjugateGradient::advance() {
  if (!(size_ > 0)) return false;
  hessian_(search_, scratch_);
  const double bend = dot(search_, scratch_);
  const double length = size_ / bend;
  if (!(bend > flattest_ * search_size_ && bend < kInfinity && length < kInfinity)) return false;
  add_scaled(length, search_, step_);
  add_scaled(length, scratch_, residual_);
  last_decrease_ = length * (size_ - length * bend / 2);
  decrease_ += last_decrease_;
  ++iterations_;

  preconditioner_(residual_, scratch_);
  const double next_size = dot(residual_, scratch_);
  const double carry = next_size / size_;
  for (Index j = 0; j < vrs::length(search_); ++j) search_[j] = carry * search_[j] - scratch_[j];
  search_size_ = next_size + square(carry) * search_size_;
  size_ = next_size;
  return true;
}

double PolakRibiere::turn(const Vector &gradient, const Vector &step) {
  const double slope = dot(step, gradient);
  const double carry = earlier_slope_ < 0 ? (slope - dot(step, earlier_)) / earlier_slope_ : 0;
  combine(step, std::max(carry, 0.0), search, search);
  earlier_ = gradient;
  earlier_slope_ = slope;
  const double along = dot(search, gradient);
  if (along < slope / 2) return along;
  search = step;
  return slope;
}

}  // namespace vrs
