// What the certificate and a path ask of a penalty's conjugate.
#include "penalties/penalty.hpp"

namespace vrs {

PenaltyGap Penalty::gap(const Vector &x, const Vector &gradient, double uncertainty,
                        const Buffer<Index> *contested) const {
  if (absent()) return {};
  if (grouped()) return group_gap(x, gradient, uncertainty);
  if (smooth() && uniform()) {
    return {sum_over(count_, [&](Index j) { return square(gradient[j]); }) / (2 * l2())};
  }
  if (smooth()) {
    const auto term = [&](Index j) { return free_at(j) ? 0 : square(gradient[j]) / l2_at(j); };
    return {sum_over(count_, term) / 2};
  }
  const bool listed = contested != nullptr;
  // With this much error in the gradient, an unlisted coordinate could be dual infeasible.
  if (listed && uncertainty > (1 - kContestedPull) * strengths_.l1 * smallest_l1_factor_)
    return {kInfinity};
  const Index count = listed ? length(*contested) : count_;
  const auto sum = [&](const auto &term) {
    return sum_over(count, [&](Index c) {
      const Index j = listed ? (*contested)[c] : c;
      return l2_factor(j) > 0 ? term(j) : 0;
    });
  };
  return with_terms([&](auto terms) -> PenaltyGap {
    if (l2() > 0)
      return {sum([&](Index j) { return terms[j].fenchel_gap(x[j], gradient[j], l2_at(j)); })};
    double strongest = 1;
    sum([&](Index j) {
      strongest = std::max(strongest, terms[j].strain(x[j], gradient[j], uncertainty));
      return 0.0;
    });
    const double scaling = 1 / strongest;
    return {sum([&](Index j) {
              return terms[j].fenchel_gap(x[j], scaling * gradient[j]) +
                     scaling * uncertainty * std::abs(x[j]);
            }),
            scaling};
  });
}

PenaltyGap Penalty::group_gap(const Vector &x, const Vector &gradient, double uncertainty) const {
  double strongest = 1;
  for_groups([&](const GroupTerm &term) {
    if (term.weight > 0 && l2() == 0)
      strongest = std::max(strongest, term.pull(gradient, uncertainty));
  });
  PenaltyGap gap{0, 1 / strongest};
  for_groups([&](const GroupTerm &term) {
    if (term.weight == 0) return;
    const auto force = [&](Index j) { return gradient[j] * x[j] + uncertainty * std::abs(x[j]); };
    gap.value += l2() > 0 ? term.fenchel_gap(x, gradient, l2_at(*term.members))
                          : term.weight * term.norm(x) + gap.scaling * term.sum(force);
  });
  return gap;
}

double Penalty::limits_gap(const Vector &x, const Vector &gradient, double farthest) const {
  return sum_over(limited() ? count_ : 0, [&](Index j) {
    const double room = gradient[j] > 0 ? x[j] - lower_[j] : upper_[j] - x[j];
    return free_at(j) && gradient[j] != 0 ? std::abs(gradient[j]) * std::min(room, farthest) : 0;
  });
}

// With a ridge, sqrt(gap) is a norm of the gradient, so the triangle inequality applies. Without,
// an error e_j changes the dual scaling, and each term, by a share |e_j| / weight_j.
double Penalty::gap_doubt(double gap, double objective, double noise, const Vector &sizes,
                          Index outputs) const {
  double squares = 0;
  double pull = 0;
  if (sizes.empty()) {
    squares = static_cast<double>(count_) * square(noise) / (2 * smallest_l2());
    pull = noise / (strengths_.l1 * smallest_l1_factor_);
  }
  with_terms([&](auto terms) {
    for (Index j = 0; !sizes.empty() && j < count_; ++j) {
      if (free_at(j)) continue;
      const double error = noise * sizes[j / outputs];
      squares += square(error) / (2 * l2_at(j));
      pull = std::max(pull, terms[j].pull(error));
    }
  });
  if (absent() || noise == 0) return 0;
  pull *= widest_group();
  return l2() > 0 ? squares + 2 * std::sqrt(gap * squares) : 2 * pull * objective;
}

double Penalty::widest_group() const {
  if (!grouped()) return 1;
  double widest = 0;
  for_groups([&](const GroupTerm &term) {
    if (term.weight > 0)
      widest =
          std::max(widest, std::sqrt(static_cast<double>(term.size)) * strengths_.l1 / term.weight);
  });
  return widest;
}

double Penalty::farthest(const Vector &sizes, double level) const {
  double by_terms = 0;
  double by_ridge = 0;
  with_terms([&](auto terms) {
    for (Index j = 0; j < count_; ++j) {
      if (sizes[j] == 0) continue;
      by_terms = std::max(by_terms, terms[j].pull(sizes[j]));
      by_ridge += 2 * square(sizes[j]) / l2_at(j);
    }
  });
  return std::min(level * by_terms * widest_group(), std::sqrt(level * by_ridge));
}

double Penalty::zeroing_strength(const Vector &gradient) const {
  double strength = 0;
  for (Index g = 0; groups_ != nullptr && g < groups_->count(); ++g) {
    if (const GroupTerm term = group(g, 1); term.weight > 0)
      strength = std::max(strength, term.pull(gradient));
  }
  for (Index j = 0; groups_ == nullptr && j < count_; ++j) {
    const double factor = uniform() ? 1 : l1_factors_[j];
    if (factor > 0 && (!limited() || (gradient[j] > 0 ? lower_[j] < 0 : upper_[j] > 0)))
      strength = std::max(strength, std::abs(gradient[j]) / factor);
  }
  return strength;
}

}  // namespace vrs
