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

bool ConjugateGradient::advance(double longest, bool follow_flat) {
  if (!(size_ > 0) || cut_short_) return false;
  hessian_(search_, scratch_);
  const double bend = dot(search_, scratch_);
  const double best = bend > flattest_ * search_size_ ? size_ / bend : kInfinity;
  const double length = best < kInfinity || follow_flat ? std::min(best, longest) : kInfinity;
  if (!(length < kInfinity && bend < kInfinity)) return false;
  add_scaled(length, search_, step_);
  add_scaled(length, scratch_, residual_);
  last_decrease_ = length * (size_ - length * bend / 2);
  decrease_ += last_decrease_;
  ++iterations_;
  cut_short_ = length < best;
  if (cut_short_) return true;

  preconditioner_(residual_, scratch_);
  const double next_size = dot(residual_, scratch_);
  const double carry = next_size / size_;
  for (Index j = 0; j < vrs::length(search_); ++j) search_[j] = carry * search_[j] - scratch_[j];
  search_size_ = next_size + square(carry) * search_size_;
  size_ = next_size;
  return true;
}

}  // namespace vrs
