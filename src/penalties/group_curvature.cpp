#include "penalties/group_curvature.hpp"

namespace vrs {

GroupCurvature::GroupCurvature(const Penalty &penalty, const Face &face, const Vector &x,
                               const std::function<double(const GroupTerm &)> &entering) {
  if (!penalty.grouped()) return;
  rays_.assign(x.size(), 0);
  penalty.for_groups([&](const GroupTerm &term) {
    const auto moving =
        std::count_if(term.begin(), term.end(), [&](Index j) { return !face.held(j); });
    if (term.weight == 0 || moving < 2) return;
    double norm = term.norm(x);
    if (norm == 0 && entering) norm = entering(term);
    if (!std::isnormal(term.weight / norm)) return;
    for (const Index j : term) rays_[j] = face.slope(j) / (term.weight * term.scale(j));
    bends_.push_back({term, term.weight / norm});
  });
}

double GroupCurvature::radial(const GroupTerm &term, const Vector &v) const {
  return term.sum([&](Index j) { return rays_[j] * term.scale(j) * v[j]; });
}

void GroupCurvature::add_product(const Vector &v, Vector &out, double factor) const {
  for (const Bend &bend : bends_) {
    const double outward = radial(bend.term, v);
    for (const Index j : bend.term) {
      const double scale = bend.term.scale(j);
      out[j] += factor * bend.strength * scale * (scale * v[j] - rays_[j] * outward);
    }
  }
}

double GroupCurvature::along(const Vector &v) const {
  double total = 0;
  for (const Bend &bend : bends_) {
    const double outward = radial(bend.term, v);
    total += bend.strength * bend.term.sum([&](Index j) {
      return square(bend.term.scale(j) * v[j] - rays_[j] * outward);
    });
  }
  return total;
}

}  // namespace vrs
