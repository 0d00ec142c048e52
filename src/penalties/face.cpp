#include "penalties/face.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

Face::Face(const Penalty &penalty, const Vector &x, const Vector *gradient) : pieces_(x.size()) {
  if (penalty.grouped()) {
    const Vector none(gradient != nullptr ? 0 : x.size(), 0);
    const Vector &push = gradient != nullptr ? *gradient : none;
    Vector slopes(x.size());
    penalty.for_groups([&](const GroupTerm &term) {
      term.find_slopes(x, push, slopes);
      const bool held = term.norm(x) == 0 && term.pull(push) <= 1;
      for (const Index j : term) pieces_[j] = held ? Piece{0, 0, 0} : Piece{slopes[j]};
    });
    return;
  }
  penalty.with_terms([&](auto terms) {
    for (Index j = 0; j < length(x); ++j) {
      pieces_[j] = gradient == nullptr && terms[j].at_kink(x[j])
                       ? Piece{0, x[j], x[j]}
                       : terms[j].piece(x[j], gradient != nullptr ? (*gradient)[j] : 0);
    }
  });
}

bool Face::widen_to(const Face &other) {
  bool widened = false;
  for (Index j = 0; j < length(pieces_); ++j) {
    if (!held(j) || other.held(j)) continue;
    pieces_[j] = other.pieces_[j];
    widened = true;
  }
  return widened;
}

Mask Face::mask() const {
  Mask mask(pieces_.size());
  for (Index j = 0; j < length(mask); ++j) mask[j] = static_cast<char>(!held(j));
  return mask;
}

void Face::find_gradient(const Vector &smooth, Vector &out) const {
  out.resize(smooth.size());
  for (Index j = 0; j < length(out); ++j) out[j] = held(j) ? 0 : smooth[j] + slope(j);
}

double Face::slope_along(const Buffer<Index> &coordinates, const Vector &weights) const {
  constexpr double kSlopeNoise = 1e-10;  // of the terms that make it up
  double total = 0;
  double size = 0;
  for (Index e = 0; e < length(weights); ++e) {
    total += weights[e] * slope(coordinates[e]);
    size += std::abs(weights[e] * slope(coordinates[e]));
  }
  return std::abs(total) > kSlopeNoise * size ? total : 0;
}

Face::Exit Face::first_exit(const Vector &x, const Vector &direction) const {
  Exit exit;
  for (Index j = 0; j < length(x); ++j) {
    const double step = held(j) ? kInfinity : step_to_edge(j, x[j], direction[j]);
    if (step < exit.step) exit = {step, j};
  }
  return exit;
}

double Face::overshoot(const Vector &x, const Vector &move) const {
  return sum_over(length(x), [&](Index j) {
    const double to = x[j] + move[j];
    return std::abs(slope(j) * (to - project(j, to)));
  });
}

}  // namespace vrs
