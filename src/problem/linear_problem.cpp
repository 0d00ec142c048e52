#include "problem/linear_problem.hpp"

#include "algebra/vectors.hpp"
#include "losses/cox/cox_hessian.hpp"
#include "losses/softmax/softmax_hessian.hpp"
#include "problem/diagonal_metric.hpp"

namespace vrs {
namespace {

struct alignas(64) PartSums {
  CompensatedSum value;
  double room = 0;
  double slope = 0;
  double curvature = 0;
  Vector scratch;
  void add(const LossSums &block) {
    value.add(block.value);
    room += block.room;
  }
};

LossSums total_of(const std::vector<PartSums> &parts) {
  LossSums total;
  for (const PartSums &part : parts) {
    total.value += part.value.value();
    total.room += part.room;
  }
  return total;
}

}  // namespace

LinearProblem::LinearProblem(Context &context, const Kernels &kernels, const MatrixView &matrix,
                             double largest, const Responses &responses, RowLoss loss,
                             bool intercept)
    : Problem(context, matrix.rows, checked_product(matrix.cols + 1, responses.outputs),
              matrix.cols * responses.outputs),
      kernels_(kernels),
      responses_(responses),
      loss_(std::move(loss)),
      intercept_(intercept || loss_.spans_rows()),
      passes_(context, kernels, matrix, largest, responses.outputs),
      columns_(passes_, responses) {
  if (loss_.spans_rows()) shares_.emplace(*responses.risk_sets, kernels);
}

std::unique_ptr<MarginHessian> LinearProblem::curvature(const Snapshot &at,
                                                        const Vector *bound) const {
  const Vector &second = bound != nullptr ? *bound : at.second;
  if (loss_.coupled()) return std::make_unique<SoftmaxHessian>(*loss_.kernels(), second, outputs());
  if (shares_)
    return std::make_unique<CoxHessian>(*responses_.risk_sets, kernels_, second, at.margins);
  return std::make_unique<MarginHessian>(second, outputs());
}

std::unique_ptr<MarginHessian> LinearProblem::design_curvature() const {
  Snapshot zero;
  if (shares_) {
    zero.margins.assign(rows(), 0);
    RiskShares(*responses_.risk_sets, kernels_, zero.margins).find_slopes(zero.first, zero.second);
    return curvature(zero)->copy();
  }
  zero.second.resize(rows());
  for (Index i = 0; i < rows(); ++i) zero.second[i] = weight(i);
  return MarginHessian(zero.second, 1).copy();
}

void LinearProblem::hold(Index column) {
  if (!movable(column * outputs())) return;
  held_mask_.resize(penalty().count(), 0);
  held_.push_back(column);
  std::fill_n(&held_mask_[column * outputs()], outputs(), 1);
}

void LinearProblem::keep_still(Vector &values) const {
  for (const Index column : held_) std::fill_n(&values[column * outputs()], outputs(), 0);
  if (!intercept_) std::fill(values.begin() + penalty().count(), values.end(), 0);
}

void LinearProblem::remove_flat_part(double *values, Index count) const {
  if (loss_.coupled()) remove_common_shift(values, count, outputs());
}

void LinearProblem::fix_flat_part(Vector &x) const {
  if (loss_.coupled()) penalty().settle_runs(x, outputs());
}

void LinearProblem::fix_flat_part(const Vector &x, Vector &move) const {
  if (!loss_.coupled()) return;
  add_scaled(1, x, move);
  fix_flat_part(move);
  add_scaled(-1, x, move);
}

void LinearProblem::fill_margins(const Vector &x, bool zero, Index begin, Index end,
                                 double *out) const {
  const Index count = (end - begin) * outputs();
  if (zero) {
    std::fill_n(out, count, 0);
    passes_.add_intercepts(end - begin, x.data(), out);
  } else {
    passes_.multiply(begin, end, x.data(), out);
  }
  if (responses_.offsets != nullptr) {
    kernels_.add_scaled(1, responses_.offsets + begin * outputs(), out, count);
  }
}

LossSums LinearProblem::evaluate_rows(Snapshot &at, Index begin, Index end, double *row_room) {
  const Index start = begin * outputs();
  const double *weights = responses_.weights != nullptr ? responses_.weights + begin : nullptr;
  return loss_.evaluate(
      {end - begin, outputs(), at.margins.data() + start, responses_.targets + begin, weights,
       responses_.weight_scale, loss_.parameter(), at.first.data() + start,
       at.second.data() + start, row_room != nullptr ? row_room + begin : nullptr},
      begin);
}

// The caller's loss runs on this thread, and on blocks long enough for R or Julia.
int LinearProblem::loss_parts() const {
  return loss_.custom() ? 1 : context().parts_for(10.0 * static_cast<double>(rows() * outputs()));
}

template <class Work>
void LinearProblem::for_loss_blocks(int parts, const Work &work) {
  context().for_blocks(
      parts, [&](int part) { return share_of(rows(), part, parts); },
      loss_.custom() ? 4096 : std::max<Index>(1024 / outputs(), 32), work);
}

double LinearProblem::evaluate_margins(Snapshot &at, double *row_room) {
  if (shares_) {
    shares_->evaluate(at.margins);
    context().poll();
    at.room = shares_->find_slopes(at.first, at.second);
    return shares_->loss();
  }
  at.first.resize(at.margins.size());
  at.second.resize(at.margins.size());
  std::vector<PartSums> sums(loss_parts());
  for_loss_blocks(loss_parts(), [&](int part, Index begin, Index end) {
    sums[part].add(evaluate_rows(at, begin, end, row_room));
  });
  const LossSums total = total_of(sums);
  at.room = total.room;
  return total.value;
}

std::array<double, 4> LinearProblem::evaluate_on_line(const Vector &start, const Vector &change,
                                                      double step, Snapshot &at) {
  if (shares_) {
    combine(start, step, change, at.margins);
    const double loss = evaluate_margins(at);
    return {loss, at.room, dot(at.first, change), shares_->curvature(change)};
  }
  for (Vector *array : {&at.margins, &at.first, &at.second}) array->resize(start.size());
  const std::unique_ptr<MarginHessian> hessian = curvature(at);
  std::vector<PartSums> sums(loss_parts());
  for_loss_blocks(loss_parts(), [&](int part, Index begin, Index end) {
    const Index from = begin * outputs();
    const Index count = (end - begin) * outputs();
    std::copy_n(&start[from], count, &at.margins[from]);
    kernels_.add_scaled(step, &change[from], &at.margins[from], count);
    sums[part].add(evaluate_rows(at, begin, end));
    sums[part].slope += kernels_.dot(&at.first[from], &change[from], count);
    sums[part].curvature += hessian->along({begin, end}, &change[from], sums[part].scratch);
  });
  const LossSums loss = total_of(sums);
  std::array<double, 4> totals = {loss.value, loss.room, 0, 0};
  for (const PartSums &part : sums) {
    totals[2] += part.slope;
    totals[3] += part.curvature;
  }
  context().collective().sum(totals.data(), totals.size());
  return totals;
}

void LinearProblem::find_margin_change(const Vector &move, Vector &change) {
  if (precise_) {
    Vector low;
    passes_.multiply_precisely(move, nullptr, change, low);
    return;
  }
  change.resize(rows() * outputs());
  passes_.for_blocks([&](int /*part*/, Index begin, Index end) {
    passes_.multiply(begin, end, move.data(), &change[begin * outputs()]);
  });
}

void LinearProblem::sum_slopes(const Vector &slopes, Vector &out) {
  if (precise_) {
    passes_.weighted_sum_precisely(slopes.data(), out);
    // A column with huge entries would magnify the slopes' rounding errors along that part.
    remove_flat_part(out.data(), length(out));
  } else {
    passes_.weighted_sum(slopes.data(), out);
  }
  keep_still(out);
}

void LinearProblem::find_gradient(Snapshot &at) {
  penalty().confine(at.x);  // a step to a limit may have been rounded past it
  sum_slopes(at.first, at.gradient);
  add_penalty(at);
}

void LinearProblem::evaluate_from_products(Snapshot &at) {
  context().check_passes();
  passes_.add_intercepts(rows(), at.x.data(), at.margins.data());
  if (responses_.offsets != nullptr)
    kernels_.add_scaled(1, responses_.offsets, at.margins.data(), length(at.margins));
  at.travel.clear();
  at.precise = false;
  at.loss = evaluate_margins(at);
  find_gradient(at);
  context().count_passes(1);
}

// The loss is taken at the rounded margins, and its parabola there makes up for what they lack.
void LinearProblem::evaluate_precisely(Snapshot &at) {
  Vector low;
  passes_.multiply_precisely(at.x, responses_.offsets, at.margins, low);
  std::array<double, 2> sums = {evaluate_margins(at), 0};
  Vector changes = low;
  if (shares_) {
    shares_->multiply(changes);
  } else {
    curvature(at)->multiply(changes);
  }
  sums[0] += dot(at.first, low) + dot(changes, low) / 2;
  sums[1] = at.room;
  add_scaled(1, changes, at.first);
  context().collective().sum(sums.data(), sums.size());
  at.loss = loss_.custom() ? sums[0] : std::max(sums[0], 0.0);
  at.room = sums[1];
  sum_slopes(at.first, at.gradient);
}

void LinearProblem::evaluate_terms(Snapshot &at) {
  at.travel.clear();
  at.precise = precise_;
  if (precise_) return evaluate_precisely(at);
  const Index width = outputs();
  for (Vector *array : {&at.margins, &at.first, &at.second}) array->resize(rows() * width);
  const bool zero =
      std::all_of(at.x.begin(), at.x.begin() + penalty().count(), [](double w) { return w == 0; });
  std::vector<PartSums> sums(passes_.parts());
  const bool fused = !loss_.custom() && !loss_.spans_rows();
  if (!fused) {
    passes_.for_blocks([&](int /*part*/, Index begin, Index end) {
      fill_margins(at.x, zero, begin, end, &at.margins[begin * width]);
    });
    const double loss = evaluate_margins(at);
    sums[0].add({loss, at.room});
  }
  const auto on_block = [&](int part, Index begin, Index end, double *gradient) {
    if (fused) {
      fill_margins(at.x, zero, begin, end, &at.margins[begin * width]);
      sums[part].add(evaluate_rows(at, begin, end));
    }
    passes_.accumulate(begin, end, &at.first[begin * width], gradient);
  };
  passes_.reduce(at.gradient, on_block, 2, [&](double *riders) {
    const LossSums total = total_of(sums);
    riders[0] = total.value;
    riders[1] = total.room;
  });
  at.loss = at.gradient[dimension()];
  at.room = at.gradient[dimension() + 1];
  at.gradient.resize(dimension());
  keep_still(at.gradient);
}

void LinearProblem::add_term_gradients(const Vector &x, const Index *terms, Index count,
                                       Vector &gradient) {
  const Index width = outputs();
  row_scratch_.resize(3 * width);
  double *margins = row_scratch_.data();
  for (const Index *term = terms; term != terms + count; ++term) {
    const Index i = *term;
    const double term_weight = weight(i) * static_cast<double>(rows());
    if (term_weight == 0) continue;
    fill_margins(x, false, i, i + 1, margins);
    loss_.evaluate({1, width, margins, responses_.targets + i, nullptr, term_weight,
                    loss_.parameter(), margins + width, margins + 2 * width, nullptr},
                   i);
    passes_.accumulate(i, i + 1, margins + width, gradient.data());
  }
  keep_still(gradient);
  context().poll();
}

double LinearProblem::slope_squares(const Snapshot &at) const {
  if (responses_.weights == nullptr) return dot(at.first, at.first) * responses_.total_weight;
  // A row of weight 0 has no slope, and a branch on a fold's rows could not be predicted.
  const auto per_weight = [weights = responses_.weights, scale = responses_.weight_scale](
                              double squares, Index i) {
    return squares / (scale * weights[i] + std::numeric_limits<double>::min());
  };
  const double *slopes = at.first.data();
  if (outputs() == 1)
    return sum_over(rows(), [=](Index i) { return per_weight(square(slopes[i]), i); });
  return sum_over(rows(), [=, width = outputs()](Index i) {
    return per_weight(sum_over(width, [=](Index k) { return square(slopes[i * width + k]); }), i);
  });
}

void LinearProblem::multiply_hessian(const MarginHessian &rows, const Vector &v, Vector &changes,
                                     Vector &out) {
  context().spend_passes(1);
  if (precise_ || !rows.by_rows()) {
    find_margin_change(v, changes);
    rows.multiply(changes);
    sum_slopes(changes, out);
  } else {
    const Index block = passes_.block_rows() * outputs();
    changes.resize(block * passes_.parts());
    passes_.reduce(out, [&](int part, Index begin, Index end, double *sum) {
      double *own = &changes[part * block];
      passes_.multiply(begin, end, v.data(), own);
      rows.multiply({begin, end}, own);
      passes_.accumulate(begin, end, own, sum);
    });
  }
  penalty().add_l2_gradient(v, out);
  keep_still(out);
}

Operator LinearProblem::hessian(const MarginHessian &rows) {
  return [this, &rows, changes = Vector()](const Vector &v, Vector &out) mutable {
    multiply_hessian(rows, v, changes, out);
  };
}

Operator LinearProblem::hessian(const Snapshot &at) {
  return [this, rows = std::shared_ptr(curvature(at)), changes = Vector()](
             const Vector &v, Vector &out) mutable { multiply_hessian(*rows, v, changes, out); };
}

// With no ridge, collinear columns leave a null space, and the gradient's rounding error has a part
// in it. The preconditioners have the Hessian's scale, which lets us tell that noise.
double LinearProblem::flattest() const { return penalty().smallest_l2() == 0 ? 64 * kEpsilon : 0; }

Operator LinearProblem::preconditioner(const MarginHessian &rows, const Mask &mask) {
  return DiagonalMetric(*this, rows, mask);
}

bool LinearProblem::has_lazy_steps() const {
  return loss_.slope() != nullptr && penalty().smooth() && penalty().uniform();
}

RowTerms LinearProblem::row_terms() {
  if (responses_.weights != nullptr && term_weights_.empty()) {
    term_weights_.resize(rows());
    for (Index i = 0; i < rows(); ++i) term_weights_[i] = weight(i) * static_cast<double>(rows());
  }
  return {passes_.matrix(), responses_.targets, data_or_null(term_weights_), loss_.slope(),
          loss_.parameter()};
}

}  // namespace vrs
