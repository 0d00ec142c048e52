// The subproblem of every Newton step: minimise q(x) + the penalty's terms, where q is a convex
// quadratic that includes the ridge. Iterative solvers see q through the classes here, and the
// exact active set through a BlockFactor. curvature/ has their forms.
#pragma once

#include "algebra/cholesky.hpp"

namespace vrs {

class Clusters;

// The curvatures of a coordinate that is held still, and of one that only its term can move.
inline constexpr double kHeldCurvature = 1e100;
inline constexpr double kLooseCurvature = 1e-100;

// A diagonal entry that a solver can divide by. `free` says that the coordinate has no penalty.
inline double usable_curvature(double curvature, bool free) {
  constexpr double kNoCurvature = 1e-280;
  return curvature >= kNoCurvature ? curvature : free ? kHeldCurvature : kLooseCurvature;
}

// A quadratic that follows a solver's point. The solver changes `point` and tells it of each move.
class Quadratic {
 public:
  Quadratic(Context &context, const Kernels &kernels, Vector start)
      : point(std::move(start)), diagonal(point.size()), context_(context), kernels_(kernels) {}
  Quadratic(const Quadratic &) = delete;
  Quadratic &operator=(const Quadratic &) = delete;
  virtual ~Quadratic() = default;

  [[nodiscard]] Context &context() const { return context_; }
  [[nodiscard]] const Kernels &kernels() const { return kernels_; }
  [[nodiscard]] Index size() const { return length(point); }

  virtual void find_gradient(Vector &out) = 0;
  // d.Hd, after which advance() moves by a multiple of d without another product.
  virtual double bend(const Vector &direction) = 0;
  virtual void advance(double step) = 0;
  // Whether max_passes leaves no room for more work.
  [[nodiscard]] virtual bool exhausted() const { return false; }

  Vector point;
  Vector diagonal;  // of H. A coordinate with 0 here stays where it is

 private:
  Context &context_;
  const Kernels &kernels_;
};

// One in which a single coordinate costs far less than a product.
class ColumnQuadratic : public Quadratic {
 public:
  // Where a block takes products to form. Its memory is then too little to be worth reserving.
  static constexpr Index kLargestBlock = 500;

  using Quadratic::Quadratic;

  virtual double gradient(Index j) = 0;
  void find_gradient(Vector &out) override {
    for (Index j = 0; j < size(); ++j) out[j] = gradient(j);
  }
  virtual void move(Index j, double change) = 0;

  // Writes the upper triangle of H on these coordinates, less its diagonal.
  virtual void find_block(const Buffer<Index> &places, Triangle &out) = 0;
  // Of forming and factoring that block, in products; infinite if it is too large.
  [[nodiscard]] virtual double block_cost(const Buffer<Index> &places) const {
    return length(places) <= kLargestBlock ? static_cast<double>(places.size()) : kInfinity;
  }
  // Null if it cannot find them. It looks for them only if sweeps are `slow`, or were before.
  virtual Clusters *clusters(bool /*slow*/) { return nullptr; }

  // The whole of that block, mirrored. `out` must have room for it.
  void take_block(const Buffer<Index> &places, Triangle &out) {
    out.set_size(length(places));
    find_block(places, out);
    for (Index p = 0; p < out.size(); ++p) out.row(p)[p] = diagonal[places[p]];
    out.mirror();
  }
};

}  // namespace vrs
