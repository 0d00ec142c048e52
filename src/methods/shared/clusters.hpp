#pragma once

#include <vector>

#include "algebra/growing_factor.hpp"
#include "methods/shared/active_set.hpp"

namespace vrs {

// Small groups of coordinates that nearly stand in for each other, as rare words do that occur in
// the same texts. Sweeps and plain conjugate gradients both crawl along their differences, so each
// group moves as one.
class Clusters {
 public:
  static constexpr Index kLargest = 64;  // its solve then costs about what reading its columns does

  // `hessian` is the square block on those places.
  void add(const Buffer<Index> &places, const Vector &hessian);

  // Gives the members that are `loose` the Newton step of their block, in place of their own, and
  // the others none. A cluster whose face is about to change rests, until settle() has changed it.
  void precondition(const Face &face, const Mask &loose, const Vector &x, const Vector &gradient,
                    Vector &step);

  // Takes each of those in turn to the minimum of a LassoSolver's model.
  template <class Model>
  void settle(Model &model, const Penalty &penalty, Vector &x, Vector &search) {
    GrowingFactor factor(model.context(), model.kernels());
    for (const Index c : std::exchange(unsettled_, {})) {
      const Index *first = &places_[list_[c].start];
      const Buffer<Index> places(first, first + list_[c].size);
      Vector point(places.size());
      Vector slope(places.size());
      for (Index k = 0; k < length(places); ++k) {
        point[k] = x[places[k]];
        slope[k] = model.gradient(places[k]);
      }
      factor.clear();
      factor.use(block_of(list_[c]));
      minimise_by_faces(model.context(), factor, penalty.on(places), std::move(slope), point);
      for (Index k = 0; k < length(places); ++k) {
        if (point[k] != x[places[k]]) model.move(places[k], point[k] - x[places[k]]);
        x[places[k]] = point[k];
        search[places[k]] = 0;
      }
    }
  }

  // `back` takes each coordinate of x + move onto the face alone. Where it costs less, this makes
  // it take back a share of the cluster's whole move instead. Returns the change of back.H.back
  // / 2.
  double shorten(const Face &face, const Vector &x, const Vector &move, Vector &back) const;

 private:
  struct Cluster {
    Index start;  // in places_
    Index size;
    Index entry;                 // in hessians_ and factors_
    std::uint64_t factored = 0;  // the members that its factor is of
  };

  void factor(const Cluster &cluster, const Buffer<Index> &members);
  void solve(Cluster &cluster, const Buffer<Index> &members, double *values);
  const Triangle &block_of(const Cluster &cluster);

  std::vector<Cluster> list_;
  Buffer<Index> places_, unsettled_;
  Triangle block_;
  Vector hessians_, factors_;
};

}  // namespace vrs
