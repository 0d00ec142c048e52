#include "losses/softmax/softmax_hessian.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/vectors.hpp"
#include "data/row_entries.hpp"

namespace vrs {

const Vector &SoftmaxHessian::diagonal(Vector &scratch) const {
  scratch.resize(bound().size());
  loss_.diagonal(bound().data(), all_rows().end, outputs(), scratch.data());
  return scratch;
}

Vector SoftmaxHessian::inverse_weights() const {
  Vector inverses(all_rows().end);
  for (Index i = 0; i < length(inverses); ++i) {
    const double *chances = &bound()[i * outputs()];
    const double weight = sum_over(outputs(), [=](Index k) { return chances[k]; });
    inverses[i] = std::isnormal(weight) ? 1 / weight : 0;
  }
  return inverses;
}

// Block (k, l) is the sum of the rows' outer products under the weights -p P_k P_l.
void SoftmaxHessian::form_between_outputs(RowPasses &passes, const MatrixView &matrix,
                                          const Buffer<Index> &unknowns, Triangle &out) const {
  const Shape &shape = passes.shape();
  if (Costs::spread_row(out.size()) < Costs(shape).class_pairs_row(shape.outputs))
    return form_all_pairs(passes, matrix, unknowns, out);
  const Index classes = outputs();
  std::vector<Buffer<Index>> places(classes);
  for (Index p = 0; p < out.size(); ++p) places[unknowns[p] % classes].push_back(p);
  const Vector inverses = inverse_weights();
  const double work = GramSum::work_for(matrix);
  Vector weights(matrix.rows);
  for (Index k = 0; k < classes; ++k) {
    for (Index l = k + 1; l < classes; ++l) {
      if (places[k].empty() || places[l].empty()) continue;
      for (Index i = 0; i < matrix.rows; ++i)
        weights[i] = bound()[i * classes + k] * inverses[i] * bound()[i * classes + l];
      GramSum sum(passes.context(), passes.kernels(), matrix.cols + 1, work);
      sum.add(matrix, weights.data(), -1);
      const Triangle gram = sum.take();
      for (const Index p : places[k]) {
        for (const Index q : places[l])
          out.row(std::min(p, q))[std::max(p, q)] =
              gram.at(unknowns[p] / classes, unknowns[q] / classes);
      }
    }
  }
}

// All those blocks together are one sum of outer products, of the Kronecker products P (x) a.
void SoftmaxHessian::form_all_pairs(RowPasses &passes, const MatrixView &matrix,
                                    const Buffer<Index> &unknowns, Triangle &out) const {
  constexpr Index kRun = 2 * OuterProducts::kLongestRun;
  const Index size = out.size();
  GramSum sum(passes.context(), passes.kernels(), size + 1,
              static_cast<double>(matrix.rows) * Costs::tiled(size));
  Buffer<Index> classes(size);
  Buffer<Index> columns(size);
  for (Index p = 0; p < size; ++p) {
    classes[p] = unknowns[p] % outputs();
    columns[p] = unknowns[p] / outputs();
  }
  const Vector inverses = inverse_weights();
  Vector spread(std::min(kRun, matrix.rows) * size);
  Vector row;
  for (Index begin = 0; begin < matrix.rows; begin += kRun) {
    const Index count = std::min(kRun, matrix.rows - begin);
    for (Index r = 0; r < count; ++r) {
      const double *chances = &bound()[(begin + r) * outputs()];
      row.assign(matrix.cols + 1, 0);
      row.back() = 1;
      RowEntries(matrix, begin + r).for_nonzeros([&](Index j, double value) { row[j] = value; });
      for (Index p = 0; p < size; ++p) spread[r * size + p] = chances[classes[p]] * row[columns[p]];
    }
    sum.add({count, size, nullptr, nullptr, spread.data(), size}, &inverses[begin], -1);
  }
  const Triangle gram = sum.take();
  for (Index p = 0; p < size; ++p) std::copy(gram.row(p) + p, gram.row(p) + size, out.row(p) + p);
}

// The Hessian in the intercepts is the Laplacian of the graph whose edge (k, l) weighs
// sum_i p_i P_ik P_il. Fixing the last class's move at 0 leaves a definite system.
MarginHessian::Balance SoftmaxHessian::balance(RowPasses &passes, Vector gradient,
                                               double /*total*/) const {
  const Index classes = outputs();
  GramSum sum(passes.context(), passes.kernels(), classes + 1, 0);
  sum.add({all_rows().end, classes, nullptr, nullptr, bound().data(), classes},
          inverse_weights().data(), 1);
  const Triangle edges = sum.take();
  Triangle laplacian(classes - 1);
  for (Index k = 0; k + 1 < classes; ++k) {
    for (Index l = k + 1; l + 1 < classes; ++l) laplacian.row(k)[l] = -edges.at(k, l);
    laplacian.row(k)[k] = sum_over(classes, [&](Index l) { return l != k ? edges.at(k, l) : 0; });
  }
  if (!factor_cholesky(passes.context(), passes.kernels(), laplacian))
    return {Vector(classes, kInfinity), kInfinity, kInfinity};
  Vector moves = gradient;
  scale(moves, -1);
  solve_cholesky(passes.kernels(), laplacian, moves.data());
  moves.back() = 0;
  // A class's stretch is its move less a mean of the moves. By Cauchy and Schwarz, the change of
  // the slopes is at most the root of sum p P, which is 1, times that of the shift's cost.
  const auto [low, high] = std::minmax_element(moves.begin(), moves.end());
  return {moves, std::sqrt(std::abs(dot(moves, gradient))), *high - *low};
}

bool SoftmaxHessian::balances_cheaply(const Shape &shape) const {
  // With few classes the fixed costs of a row dominate, and a pass has them too.
  constexpr double kFewClasses = 64;
  const double cost = 2 * shape.rows * Costs::tiled(shape.outputs) + Costs::cholesky(shape.outputs);
  return shape.outputs <= kFewClasses || 2 * cost <= Costs(shape).pass;
}

}  // namespace vrs
