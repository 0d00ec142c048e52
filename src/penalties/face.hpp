#pragma once

#include "algebra/conjugate_gradient.hpp"
#include "algebra/null_direction.hpp"
#include "penalties/penalty.hpp"

namespace vrs {

// The box around a point on which the penalty's terms are all linear: for a lasso, an orthant, less
// the coordinates that stay at 0. There the objective is smooth, so Newton's method and conjugate
// gradients apply, as long as each step is cut or projected to stay inside. A group's norm has no
// such box, and gives its tangent.
class Face {
 public:
  // Where a line leaves the face.
  struct Exit {
    double step = kInfinity;
    Index coordinate = -1;
  };

  // A coordinate on a kink is fixed there if `gradient` is null or shows that it is optimal.
  Face(const Penalty &penalty, const Vector &x, const Vector *gradient);

  [[nodiscard]] bool held(Index j) const { return pieces_[j].held(); }
  [[nodiscard]] double slope(Index j) const { return pieces_[j].slope; }
  void hold(Index j, double x) { pieces_[j] = {0, x, x}; }
  void set(Index j, Piece piece) { pieces_[j] = piece; }
  // Frees the held coordinates that `other` does not hold. False if there is none.
  bool widen_to(const Face &other);
  // 1 where not held.
  [[nodiscard]] Mask mask() const;

  // The objective's gradient within the face, from that of its smooth part.
  void find_gradient(const Vector &smooth, Vector &out) const;
  // How fast the terms fall along a sparse direction or its opposite, which `downhill` then
  // receives. 0 if the errors of its weights could explain the slope.
  double fall_along(const Combination &direction, Vector &downhill) const;
  // The nearest value to x that coordinate j can take.
  [[nodiscard]] double project(Index j, double x) const {
    return std::clamp(x, pieces_[j].lower, pieces_[j].upper);
  }
  // The edge that coordinate j moves towards, and the step at which it gets there.
  [[nodiscard]] double edge(Index j, double direction) const {
    return direction < 0 ? pieces_[j].lower : pieces_[j].upper;
  }
  [[nodiscard]] double step_to_edge(Index j, double x, double direction) const {
    return direction == 0 ? kInfinity : (edge(j, direction) - x) / direction;
  }
  [[nodiscard]] Exit first_exit(const Vector &x, const Vector &direction) const;
  // Sums |slope| times the distance by which x + move lies outside the face.
  [[nodiscard]] double overshoot(const Vector &x, const Vector &move) const;

 private:
  std::vector<Piece> pieces_;
};

}  // namespace vrs
