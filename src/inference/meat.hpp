// The middle of the sandwich: the summed outer products of the scores of rows, or of clusters. A
// score is a gradient, with the levels' means taken from the rest as in the information.
#pragma once

#include "inference/clusters.hpp"
#include "inference/information.hpp"

namespace vrs {

// Vectors with few entries, whose outer products make a matrix.
struct SparseVectors {
  Buffer<Index> starts = {0};
  Buffer<Index> indices;
  Vector values;

  void add(Index index, double value) {
    indices.push_back(index);
    values.push_back(value);
  }
  void end_vector() { starts.push_back(length(indices)); }
};

struct Meat {
  Dense rest;
  Dense crossed;  // by level and place
  SparseVectors levels;
};

// The scores of a loss whose rows are independent. The arguments must outlive it.
class RowScores {
 public:
  // `slopes` are those of Snapshot::first.
  RowScores(const Machine &machine, const WorkingColumns &columns, const Information &information,
            const Vector &slopes, const Contrasts &contrasts);

  Meat by_row();
  Meat by_cluster(const RowClusters &clusters);
  // g.H^-1 g for the sum g of all scores: twice what the objective could still fall.
  double newton_decrement();

 private:
  void add_row(Index row, double *rest);
  // Calls take(level, score) for each level that the rows since the last call have met.
  template <class Take>
  void finish_sum(double *rest, const Take &take);
  Meat by_row_from_moments();

  Machine machine_;
  const WorkingColumns &columns_;
  const Information &information_;
  const Vector &slopes_;
  Contrasts contrasts_;
  Index side_;
  Vector level_scores_;
  Mask is_met_;
  Buffer<Index> met_;
};

}  // namespace vrs
