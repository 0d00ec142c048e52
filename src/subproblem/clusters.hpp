#pragma once

#include <vector>

#include "algebra/growing_factor.hpp"
#include "subproblem/active_set.hpp"

namespace vrs {

// Small groups of coordinates that nearly stand in for each other, as rare words do that occur in
// the same texts. Sweeps and plain conjugate gradients both crawl along their differences, so each
// group moves as one.
class Clusters {
 public:
  static constexpr Index kLargest = 64;  // its solve then costs about what reading its columns does

  void add(ColumnQuadratic &model, const Buffer<Index> &places);

  // Gives the members that are `loose` the Newton step of their block, in place of their own, and
  // the others none. A cluster whose face is about to change rests, until settle() has changed it.
  void precondition(const Face &face, const Mask &loose, const Vector &x, const Vector &gradient,
                    Vector &step);

  // Takes each of those in turn to its exact minimum, and clears its part of `search`.
  void settle(ColumnQuadratic &model, const Penalty &penalty, Vector &search);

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

  std::vector<Cluster> list_;
  Buffer<Index> places_, unsettled_;
  Triangle block_{kLargest};
  Vector hessians_, factors_;
};

}  // namespace vrs
