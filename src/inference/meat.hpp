// The middle of a sandwich: the summed outer products of the scores of rows, or of clusters. A
// row's score is the gradient of its loss, or for Cox its score residual.
#pragma once

#include "curvature/split/hessian_basis.hpp"
#include "inference/clusters.hpp"
#include "inference/fitted_rows.hpp"

namespace vrs {

// Vectors with few entries, whose outer products make a matrix.
struct SparseVectors {
  Buffer<Index> starts = {0};
  Buffer<Index> indices;
  Vector values;

  // Returns its entry.
  Index add(Index index, double value) {
    indices.push_back(index);
    values.push_back(value);
    return length(values) - 1;
  }
  void end_vector() { starts.push_back(length(indices)); }
};

// Its three blocks in a HessianBasis.
struct Meat {
  Dense places;
  Dense crossed;  // by level and place
  SparseVectors levels;
};

// Over all ranks. With null `clusters`, each row is its own.
Meat find_meat(FittedRows &fitted, const HessianBasis &basis, const RowClusters *clusters);

}  // namespace vrs
