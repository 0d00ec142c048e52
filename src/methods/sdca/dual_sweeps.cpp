#include "methods/sdca/dual_sweeps.hpp"

#include "algebra/vectors.hpp"
#include "losses/loss_catalog.hpp"

namespace vrs {
namespace {

// What the free columns, and again the intercept, add to the mean squared row. All rows share them,
// so more slows the sweeps; less slows the centres (news20+b).
constexpr double kProximalShare = 0.05;

}  // namespace

DualSweeps::DualSweeps(LinearProblem &problem, Index seed)
    : problem_(problem),
      outputs_(problem.outputs()),
      width_(outputs_ == 1 ? 1 : round_up(outputs_, problem.kernels().lanes)),
      random_(seed),
      terms_(problem.row_terms()) {
  if (outputs_ > 1) classes_.emplace(problem, width_);
}

double DualSweeps::widest(double outputs) { return outputs > 1 ? outputs + 7 : 1; }

double DualSweeps::scale_of(Index column) const {
  if (column == problem_.cols()) return iterate_.intercept_square;
  return scales_.empty() ? 1 : scales_[column];
}

void DualSweeps::choose_scales() {
  const Penalty &penalty = problem_.penalty();
  const Index cols = problem_.cols();
  const bool plain = penalty.uniform() && problem_.held_columns().empty();
  scales_.resize(plain ? 0 : cols);
  for (Index j = 0; j < length(scales_); ++j) {
    const bool ridged = problem_.movable(j * outputs_) && !penalty.free_at(j * outputs_);
    scales_[j] = ridged ? 1 / penalty.l2_factor(j * outputs_) : 0;
  }
  if (penalty.free_count() > 0) {
    const Vector &sizes = problem_.columns().sizes();
    const double each =
        kProximalShare * static_cast<double>(outputs_) *
        (penalty.l2() + sum_over(cols, [&](Index j) { return scales_[j] * square(sizes[j]); })) /
        static_cast<double>(penalty.free_count());
    for (Index j = 0; j < cols; ++j) {
      if (penalty.free_at(j * outputs_) && problem_.movable(j * outputs_) && sizes[j] > 0)
        scales_[j] = each / square(sizes[j]);
    }
  }
  if (!plain) problem_.passes().find_row_squares(scales_.data(), squares_);
}

void DualSweeps::start(const Snapshot &at) {
  if (table_.empty()) choose_scales();
  // The snapshot's slopes are a better dual point than zeros only if its gap is below F.
  const bool warm = problem_.penalty().gap(at.x, at.gradient, 0, nullptr).value < at.objective;
  start_table(at, warm);
  start_point(at, warm);
  earlier_w_.clear();
  gap_ = kInfinity;
}

void DualSweeps::start_table(const Snapshot &at, bool warm) {
  // With heavy l2 the rows barely matter, and the intercept must still be able to move.
  constexpr double kLeastInterceptSquare = 100;  // in units of l2
  const double l2 = problem_.penalty().l2();
  const Vector &squares = scales_.empty() ? problem_.passes().row_squares() : squares_;
  const Responses &responses = problem_.responses();
  table_.resize(problem_.rows());
  shares_.assign(problem_.rows(), 0);
  chances_.assign(outputs_ > 1 ? problem_.rows() * width_ : 0, 0);
  rows_.clear();
  rows_.reserve(problem_.rows());
  double mean_square = 0;
  for (Index i = 0; i < problem_.rows(); ++i) {
    const double weight = problem_.weight(i);
    if (weight == 0) continue;
    table_[i] = {0, weight / l2, squares[i], 0};
    if (outputs_ == 1) {
      table_[i].slope = warm ? at.first[i] / weight : 0;
      table_[i].offset = responses.offsets != nullptr ? responses.offsets[i] : 0;
    } else if (warm) {
      for (Index k = 0; k < outputs_; ++k)
        chances_[i * width_ + k] = at.second[i * outputs_ + k] / weight;
    } else {
      chances_[i * width_ + static_cast<Index>(responses.targets[i])] = 1;
    }
    mean_square += weight * squares[i];
    rows_.push_back(i);
  }
  iterate_.intercept_square =
      problem_.has_intercept() ? std::max(kProximalShare * mean_square, kLeastInterceptSquare * l2)
                               : 0;
}

// A ridged coefficient is fixed by the dual numbers. A free one stays, and its centre gives way.
void DualSweeps::start_point(const Snapshot &at, bool warm) {
  const Penalty &penalty = problem_.penalty();
  w_.assign((problem_.cols() + 1) * width_, 0);
  proximal_.clear();
  for (Index j = 0; j <= problem_.cols(); ++j) {
    const bool free = penalty.free_at(j * outputs_);
    for (Index k = 0; k < outputs_ && (warm || free); ++k) {
      const double x = at.x[j * outputs_ + k];
      const double push = warm ? scale_of(j) * at.gradient[j * outputs_ + k] / penalty.l2() : 0;
      w_[j * width_ + k] = free ? x : x - push;
      if (free) proximal_.push_back({j * width_ + k, x + push});
    }
  }
  iterate_.rows = table_.data();
  iterate_.w = w_.data();
  iterate_.scales = data_or_null(scales_);
  iterate_.shares = shares_.data();
}

void DualSweeps::visit(const Buffer<Index> &chosen) {
  const Kernels &kernels = problem_.kernels();
  const Buffer<Index> &rows = order_.shuffle(chosen, random_);
  double *intercepts = &w_[problem_.cols() * width_];
  const Index block = (outputs_ > 1 ? 8 : 32) * problem_.passes().block_rows();  // between polls
  for (Index done = 0; done < length(rows); done += block) {
    const Index count = std::min(block, length(rows) - done);
    if (outputs_ > 1) {
      classes_->visit(&rows[done], count, iterate_, chances_.data());
    } else {
      iterate_.intercept = *intercepts;
      kernels.sdca_steps(terms_, &rows[done], count, iterate_);
      *intercepts = iterate_.intercept;
    }
    problem_.context().poll();
  }
  visits_ += length(rows);
  problem_.context().count_passes(static_cast<double>(rows.size()) /
                                  static_cast<double>(problem_.rows()));
}

void DualSweeps::sweep() {
  problem_.context().check_passes();
  for (auto &[place, centre, earlier] : proximal_) {
    const double pull = w_[place] - centre;
    centre = w_[place];
    w_[place] += pull;
  }
  iterate_.fenchel = 0;
  visit(rows_);
  const double l2 = problem_.penalty().l2();
  gap_ = sum_over(problem_.rows(), [&](Index i) { return shares_[i]; }) * l2 / 2;
  // The shares leave out the rows' overlap, which makes the slopes' own gap about this much larger.
  constexpr double kOverlap = 10;
  provable_ = 1 / (1 / (kOverlap * gap_) + 2 / (l2 * iterate_.fenchel));
}

// It costs at most a pass, and pays only where a few rows hold most of the gap (news20-weak).
void DualSweeps::revisit_hot_rows() {
  constexpr double kHotShare = 0.3;  // of the mean share of the gap
  constexpr Index kFewestRounds = 4;
  constexpr Index kMostRounds = 50;
  const double threshold =
      kHotShare * 2 * gap_ / problem_.penalty().l2() / static_cast<double>(rows_.size());
  hot_.clear();
  for (const Index i : rows_) {
    if (shares_[i] > threshold) hot_.push_back(i);
  }
  if (hot_.empty() || kFewestRounds * length(hot_) > length(rows_)) return;
  const Index rounds = std::min<Index>(length(rows_) / length(hot_), kMostRounds);
  for (Index round = 0; round < rounds; ++round) visit(hot_);
}

void DualSweeps::extrapolate(double share) {
  const bool first = earlier_w_.empty();
  if (first) {
    earlier_w_.assign(w_.size(), 0);
    earlier_duals_.assign(problem_.rows() * width_, 0);
    dual_moves_.assign(problem_.rows() * width_, 0);
  }
  const auto for_duals = [&](const auto &work) {
    for (Index at = 0; at < length(chances_); ++at) work(chances_[at], at);
    for (Index i = 0; outputs_ == 1 && i < length(rows_); ++i) work(table_[rows_[i]].slope, i);
  };
  double overlap = 0;
  double last_squares = 0;
  double squares = 0;
  for_duals([&](double value, Index at) {
    const double move = first ? 0 : value - earlier_duals_[at];
    overlap += move * dual_moves_[at];
    last_squares += square(dual_moves_[at]);
    squares += square(move);
    dual_moves_[at] = move;
    earlier_duals_[at] = value;
  });
  // The random order makes part of each move noise, which momentum amplifies until it diverges.
  // Two moves have only the rest in common, so their cosine is its share of the squared length.
  const double cosine = overlap > 0 ? overlap / std::sqrt(last_squares * squares) : 0;
  share = std::min(share, std::sqrt(cosine));

  for_duals([&](double &value, Index at) { value += share * dual_moves_[at]; });
  const auto push = [share](double &value, double &earlier) {
    const double move = value - earlier;
    earlier = value;
    value += share * move;
  };
  for (Index at = 0; at < length(w_); ++at) push(w_[at], earlier_w_[at]);
  for (Proximal &free : proximal_) push(free.centre, free.earlier);
}

// A parabola is a squared loss about its vertex, weighed by its curvature.
void DualSweeps::use_parabolas(const Snapshot &at, const Vector &second) {
  constexpr double kLeastStiffness = 1e-6;  // keeps a flat row's vertex finite
  const double l2 = problem_.penalty().l2();
  vertices_.resize(problem_.rows());
  for (const Index i : rows_) {
    DualRow &row = table_[i];
    const double gain =
        std::max(second[i] / l2, kLeastStiffness / (row.squares + iterate_.intercept_square + l2));
    row.slope *= row.gain / gain;  // leaves w as it is
    row.gain = gain;
    vertices_[i] = at.margins[i] - at.first[i] / (gain * l2);
  }
  terms_.targets = vertices_.data();
  terms_.slope = find_loss_kernels(problem_.kernels(), "squared")->slope;
}

void DualSweeps::write_point(Vector &x) const {
  x.resize(problem_.dimension());
  if (width_ == outputs_) return void(std::copy(w_.begin(), w_.end(), x.begin()));
  for (Index j = 0; j <= problem_.cols(); ++j)
    std::copy_n(&w_[j * width_], outputs_, &x[j * outputs_]);
}

double DualSweeps::ridge() const {
  const Penalty &penalty = problem_.penalty();
  if (penalty.uniform())
    return penalty.l2() / 2 *
           problem_.kernels().dot(w_.data(), w_.data(), problem_.cols() * width_);
  return sum_over(problem_.cols(), [&](Index j) {
    const double *run = &w_[j * width_];
    return penalty.l2_at(j * outputs_) / 2 *
           sum_over(width_, [=](Index k) { return square(run[k]); });
  });
}

const Vector &DualSweeps::duals() {
  const double l2 = problem_.penalty().l2();
  if (outputs_ == 1) {
    shares_.assign(problem_.rows(), 0);
    for (const Index i : rows_) shares_[i] = l2 * table_[i].gain * table_[i].slope;
    return shares_;
  }
  vertices_.assign(problem_.rows() * outputs_, 0);
  for (const Index i : rows_) {
    double *slopes = &vertices_[i * outputs_];
    for (Index k = 0; k < outputs_; ++k) slopes[k] = problem_.weight(i) * chances_[i * width_ + k];
    slopes[static_cast<Index>(terms_.targets[i])] -= problem_.weight(i);
  }
  return vertices_;
}

}  // namespace vrs
