#pragma once

#include <vector>

#include "algebra/outer_products.hpp"
#include "curvature/dense/dense_block.hpp"

namespace vrs {

// Each output's Hessian, kept up to date the way SAG keeps a gradient: a table holds the curvature
// that each row went in with, and only rows whose curvature has moved are added again. Where all
// rows would cost too much, they are sampled by curvature times leverage. Each row keeps its random
// number, so the sample too changes little from one update to the next.
class HessianTable {
 public:
  HessianTable(LinearProblem &problem, Index seed);

  static double bytes_for(const Shape &shape, double own_rows);

  static constexpr Index kSketchWidth = 4;

  // Estimates each row's leverage as |sketch^T (x_i, 1)|^2, given kSketchWidth random vectors whose
  // covariance sums to the inverse Hessian, and after them the mean leverage. Until then all rows
  // count alike.
  void estimate_leverages(const Vector &sketch);
  [[nodiscard]] bool has_leverages() const { return has_leverages_; }

  // Brings about `rows` rows, over all ranks, within a share `slack` of their curvature.
  void update(const Vector &curvatures, double rows, double slack);
  // From now on uses double precision about the columns' means. False if that gains nothing.
  bool raise_precision();
  // Before the first update: leaves out floats, but keeps the quicker way for sparse rows.
  void avoid_floats();
  // Those with which the rows stand in the matrix.
  [[nodiscard]] const Vector &curvatures(Index output) const { return outputs_[output].entered; }
  // Sums over threads and ranks.
  void read(Index output, DenseBlock &out);

 private:
  using Way = OuterProducts::Way;
  struct Changes {
    Buffer<Index> rows;
    Vector factors;
  };
  // One thread's rows.
  struct alignas(64) Share {
    Range range{};
    Changes candidates;  // rows that are in the sample or were, and what they should enter with
    Changes changes;
    double total = 0;
    Index saving = 0;  // rows, by an update over a rebuild
  };
  struct Output {
    std::vector<Triangle> parts;
    Vector entered;        // the table
    double peak = 0;       // the largest total since the last rebuild
    double threshold = 0;  // of the sample; 0 takes all rows
  };

  template <class Work>
  void for_shares(const Work &work);
  [[nodiscard]] double leverage(Index row) const { return has_leverages() ? leverages_[row] : 1; }
  void choose(Way way);
  void find_centre();
  void set_threshold(Output &output, const double *curvatures, double rows);
  void list_candidates(const Output &output, const double *curvatures, double slack,
                       Share &share) const;
  static void list_changes(Output &output, double slack, double sign, bool apart, Share &share);
  void update_output(Output &output, double slack);
  void add_rows(Output &output, double sign);

  LinearProblem &problem_;
  Index seed_;
  OuterProducts products_;
  bool centred_ = false;
  bool cancels_ = false;  // some column is far from 0 for its spread
  int most_parts_ = 1;
  bool has_leverages_ = false;  // true also on a rank without rows
  std::vector<Output> outputs_;
  std::vector<Share> shares_;
  Vector leverages_, column_;
  Buffer<float> tickets_;
  Triangle combined_;
};

}  // namespace vrs
