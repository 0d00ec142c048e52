#include "penalties/penalty.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

void Penalty::weigh_columns(const Vector &factors, Index outputs) {
  l1_factors_.resize(count_, 1);
  l2_factors_.resize(count_, 1);
  for (Index j = 0; j < count_; ++j) {
    l1_factors_[j] *= factors[j / outputs];
    l2_factors_[j] *= factors[j / outputs];
  }
  summarise_factors();
}

void Penalty::scale_columns(const Vector &scales, Index outputs) {
  weigh_columns(scales, outputs);
  for (Index j = 0; j < count_; ++j) l2_factors_[j] *= scales[j / outputs];
  summarise_factors();
}

void Penalty::limit_columns(const Vector &lower, const Vector &upper, Index outputs) {
  bool any = false;
  for (Index j = 0; j < length(lower); ++j)
    any = any || lower[j] > -kInfinity || upper[j] < kInfinity;
  for (Index j = 0; any && j < count_; ++j) {
    lower_.push_back(lower[j / outputs]);
    upper_.push_back(upper[j / outputs]);
  }
}

void Penalty::set_groups(Groups groups) {
  if (groups.count() < count_) {
    groups_ = std::make_shared<const Groups>(std::move(groups));
    return;
  }
  for (Index j = 0; j < count_; ++j) {
    const double weight = groups.term(groups.home(j), 1, nullptr).weight;
    if (weight == 1) continue;
    l1_factors_.resize(count_, 1);
    l2_factors_.resize(count_, 1);
    l1_factors_[j] *= weight;
  }
  summarise_factors();
}

double Penalty::longest_step(const Vector &x, const Vector &move) const {
  double longest = kInfinity;
  for (Index j = 0; j < length(lower_); ++j) {
    if (move[j] != 0)
      longest = std::min(longest, ((move[j] > 0 ? upper_ : lower_)[j] - x[j]) / move[j]);
  }
  return std::max(longest, 1.0);
}

void Penalty::confine(Vector &x) const {
  for (Index j = 0; j < length(lower_); ++j) {
    const double rounding = 4 * kEpsilon * std::abs(x[j]);
    if (x[j] - rounding <= lower_[j]) x[j] = lower_[j];
    if (x[j] + rounding >= upper_[j]) x[j] = upper_[j];
  }
}

Penalty Penalty::on(const Buffer<Index> &coordinates) const {
  Penalty part(length(coordinates));
  part.strengths_ = strengths_;
  for (const Index j : coordinates) {
    part.l1_factors_.push_back(j >= count_ ? 0 : uniform() ? 1 : l1_factors_[j]);
    part.l2_factors_.push_back(j >= count_ ? 0 : l2_factor(j));
    if (!limited()) continue;
    part.lower_.push_back(j >= count_ ? -kInfinity : lower_[j]);
    part.upper_.push_back(j >= count_ ? kInfinity : upper_[j]);
  }
  if (groups_ != nullptr) part.groups_ = std::make_shared<const Groups>(groups_->on(coordinates));
  part.summarise_factors();
  return part;
}

void Penalty::summarise_factors() {
  if (uniform()) return;
  zero_factors_ = std::count(l2_factors_.begin(), l2_factors_.end(), 0.0);
  smallest_l1_factor_ = *std::min_element(l1_factors_.begin(), l1_factors_.end());
  smallest_l2_factor_ = *std::min_element(l2_factors_.begin(), l2_factors_.end());
  largest_l2_factor_ = largest_magnitude(l2_factors_);
}

void Penalty::add_l2_gradient(const Vector &x, Vector &out, double scale) const {
  const double factor = scale * l2();
  if (factor == 0) return;
  if (uniform()) {
    for (Index j = 0; j < count_; ++j) out[j] += factor * x[j];
  } else {
    for (Index j = 0; j < count_; ++j) out[j] += factor * l2_factors_[j] * x[j];
  }
}

double Penalty::value(const Vector &x) const {
  double sum = 0;
  if (l2() > 0) {
    sum = uniform() ? sum_over(count_, [&](Index j) { return square(x[j]); })
                    : sum_over(count_, [&](Index j) { return l2_factors_[j] * square(x[j]); });
    sum *= l2() / 2;
  }
  if (smooth()) return sum;
  if (grouped()) {
    for_groups([&](const GroupTerm &term) { sum += term.weight * term.norm(x); });
    return sum;
  }
  return sum + with_terms([&](auto terms) {
           return sum_over(count_, [&](Index j) { return terms[j].value(x[j]); });
         });
}

double Penalty::value(const Vector &x, const Buffer<Index> &contested) const {
  if (grouped()) return value(x);
  return with_terms([&](auto terms) {
    return sum_over(length(contested), [&](Index c) {
      const Index j = contested[c];
      return l2_at(j) / 2 * square(x[j]) + terms[j].value(x[j]);
    });
  });
}

double Penalty::terms_change(const Vector &x, const Vector &move) const {
  if (smooth()) return 0;
  if (grouped()) return terms_on_line(x, move, 1).change;
  return with_terms([&](auto terms) {
    return sum_over(count_, [&](Index j) { return terms[j].change(x[j], x[j] + move[j]); });
  });
}

PenaltyOnLine Penalty::on_line(const Vector &x, const Vector &move, double step) const {
  PenaltyOnLine line = terms_on_line(x, move, step);
  if (l2() == 0) return line;
  const double along =
      l2() * sum_over(count_, [&](Index j) { return l2_factor(j) * x[j] * move[j]; });
  const double bend =
      l2() * sum_over(count_, [&](Index j) { return l2_factor(j) * square(move[j]); });
  line.change += step * (along + step * bend / 2);
  line.slope += along + step * bend;
  line.curvature += bend;
  return line;
}

PenaltyOnLine Penalty::terms_on_line(const Vector &x, const Vector &move, double step) const {
  PenaltyOnLine line;
  if (grouped()) for_groups([&](const GroupTerm &term) { term.add_to_line(x, move, step, line); });
  if (smooth() || grouped()) return line;
  with_terms([&](auto terms) {
    for (Index j = 0; j < count_; ++j) {
      const double moved = x[j] + step * move[j];
      line.change += terms[j].change(x[j], moved);
      line.slope += terms[j].slope(moved, x[j]) * move[j];
    }
  });
  return line;
}

void Penalty::prox(double step, Vector &x) const {
  if (smooth()) return;
  with_terms([&](auto terms) {
    for (Index j = 0; j < count_; ++j) x[j] = terms[j].prox(x[j], step);
  });
}

void Penalty::list_contested(const Vector &x, const Vector &gradient, Buffer<Index> &list) const {
  if (grouped()) {
    list.clear();
    for_groups([&](const GroupTerm &term) {
      if (term.norm(x) > 0 || !(term.pull(gradient) < kContestedPull))
        list.insert(list.end(), term.begin(), term.end());
    });
    return;
  }
  list.resize(count_ + 1);
  with_terms([&, size = count_, w = x.data(), g = gradient.data()](auto terms) {
    Index *next = list.data();
    for (Index j = 0; j < size; ++j) {
      *next = j;
      next += terms[j].contested(w[j], g[j], kContestedPull);
    }
    list.resize(next - list.data());
  });
}

void Penalty::complete_groups(Buffer<Index> &coordinates) const {
  for (Index c = 0, listed = length(coordinates); grouped() && c < listed; ++c) {
    if (coordinates[c] >= count_) continue;
    const GroupTerm term = group(groups_->home(coordinates[c]), 0);
    if (*term.members == coordinates[c])
      coordinates.insert(coordinates.end(), term.begin() + 1, term.end());
  }
  std::sort(coordinates.begin(), coordinates.end());
}

void Penalty::find_standings(const Vector &x, const Vector &gradient,
                             const Buffer<Index> *contested, std::vector<Standing> &out) const {
  out.clear();
  if (grouped()) {
    Vector slopes(count_);
    for_groups([&](const GroupTerm &term) {
      const bool at_kink = term.weight > 0 && term.norm(x) == 0;
      const double pull = term.pull(gradient);
      if (at_kink && contested != nullptr && pull < kContestedPull) return;
      term.find_slopes(x, gradient, slopes);
      const double size = std::sqrt(
          term.sum([&](Index j) { return square((gradient[j] + slopes[j]) / term.scale(j)); }));
      out.push_back(
          {*term.members, at_kink, pull, size * term.scale(*term.members), size / term.weight});
    });
    return;
  }
  with_terms([&](auto terms) {
    for (Index c = 0; c < (contested != nullptr ? length(*contested) : count_); ++c) {
      const Index j = contested != nullptr ? (*contested)[c] : c;
      const double size = std::abs(terms[j].subgradient(x[j], gradient[j]));
      out.push_back(
          {j, terms[j].at_kink(x[j]), terms[j].urge(x[j], gradient[j]), size, terms[j].pull(size)});
    }
  });
}

double Penalty::subgradient_squares(const Vector &x, const Vector &gradient,
                                    const Buffer<Index> &contested) const {
  if (grouped()) {
    Vector slopes(count_);
    for_groups([&](const GroupTerm &term) { term.find_slopes(x, gradient, slopes); });
    return sum_over(count_, [&](Index j) { return square(gradient[j] + slopes[j]); });
  }
  return with_terms([&](auto terms) {
    return sum_over(length(contested), [&](Index c) {
      const Index j = contested[c];
      return square(terms[j].subgradient(x[j], gradient[j]));
    });
  });
}

bool Penalty::without_dust(const Vector &x, const Vector &gradient, const Buffer<Index> &contested,
                           double negligible, Vector &out) const {
  constexpr double kClearlyHeld = 0.99;  // |gradient| / weight, which is 1 at a non-zero optimum
  bool found = false;
  if (grouped()) {
    for_groups([&](const GroupTerm &term) {
      const double value = term.weight * term.norm(x);
      if (value == 0 || value > negligible || !(term.pull(gradient) < kClearlyHeld)) return;
      if (!std::exchange(found, true)) out = x;
      for (const Index j : term) out[j] = 0;
    });
    return found;
  }
  with_terms([&](auto terms) {
    for (const Index j : contested) {
      if (terms[j].at_kink(x[j]) || !(terms[j].pull(gradient[j]) < kClearlyHeld) ||
          terms[j].value(x[j]) > negligible)
        continue;
      if (!std::exchange(found, true)) out = x;
      out[j] = terms[j].prox(x[j], kInfinity);
    }
  });
  return found;
}

// A ridge, and a norm across the classes, are least where the coefficients have a mean of 0. An
// l1 norm is least at any median; of the two middle values, the one nearer to 0 is taken.
void Penalty::settle_runs(Vector &x, Index outputs) const {
  const bool centred = strengths_.l1 == 0 ||
                       (grouped() && count_ > 0 && groups_->home(0) == groups_->home(outputs - 1));
  Vector sorted(outputs);
  for (Index start = 0; start < length(x); start += outputs) {
    double *run = &x[start];
    double shift = 0;
    double noise = 0;
    if (centred || free_at(start)) {
      shift = sum_over(outputs, [=](Index k) { return run[k]; }) / static_cast<double>(outputs);
    } else if (first_order_gap() && !grouped() &&
               std::count(run, run + outputs, 0.0) <= outputs / 2) {
      std::copy_n(run, outputs, sorted.begin());
      std::sort(sorted.begin(), sorted.end());
      const double low = sorted[(outputs - 1) / 2];
      const double high = sorted[outputs / 2];
      shift = std::abs(low) < std::abs(high) ? low : high;
      // Two equal middle values may differ by rounding, which must not leave a non-zero.
      noise = 8 * kEpsilon * std::max(-sorted.front(), sorted.back());
    }
    if (shift == 0 && noise == 0) continue;
    if (limited_at(start)) {
      const auto [least, most] = std::minmax_element(run, run + outputs);
      shift = std::min(std::max(shift, *most - upper_[start]), *least - lower_[start]);
    }
    for (Index k = 0; k < outputs; ++k)
      run[k] = std::abs(run[k] - shift) <= noise ? 0 : run[k] - shift;
  }
}

}  // namespace vrs
