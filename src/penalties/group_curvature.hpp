// The Hessian of the group lasso on a face, where it is smooth.
//
// With u = S x a group's scaled coefficients and e = u / |u|, that of weight * |u| is
// (weight / |u|) S (I - e e^T) S. It is singular along u, and so 0 for a group of one.
#pragma once

#include <functional>

#include "penalties/face.hpp"

namespace vrs {

class GroupCurvature {
 public:
  // A group that is about to leave 0 has infinite curvature. It gets the curvature at the norm that
  // `entering` gives, or none if that function is null.
  GroupCurvature(const Penalty &penalty, const Face &face, const Vector &x,
                 const std::function<double(const GroupTerm &)> &entering = nullptr);

  [[nodiscard]] bool empty() const { return bends_.empty(); }
  // out += factor * B v
  void add_product(const Vector &v, Vector &out, double factor = 1) const;
  // v.Bv, as a sum of squares.
  [[nodiscard]] double along(const Vector &v) const;

  // Calls visit(j, k, value) on each entry of each group's block.
  template <class Visit>
  void for_entries(const Visit &visit) const {
    for (const auto &[term, strength] : bends_) {
      for (const Index j : term) {
        for (const Index k : term) {
          const double across = (j == k ? 1 : 0) - rays_[j] * rays_[k];
          visit(j, k, strength * term.scale(j) * term.scale(k) * across);
        }
      }
    }
  }

 private:
  struct Bend {
    GroupTerm term;
    double strength;  // weight / |u|
  };

  [[nodiscard]] double radial(const GroupTerm &term, const Vector &v) const;

  std::vector<Bend> bends_;
  Vector rays_;  // e, by coordinate
};

}  // namespace vrs
