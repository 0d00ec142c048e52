#include "methods/hessian_table.hpp"

#include <array>
#include <memory>
#include <utility>
#include "methods/knob.hpp"

#include "base/random.hpp"
#include "methods/costs.hpp"
#include "problem/vectors.hpp"

namespace vrs {
namespace {

constexpr Index kPanelRows = 192;

}  // namespace

double HessianTable::bytes_for(const LinearProblem &problem) {
  const auto rows = static_cast<double>(problem.rows());
  const auto outputs = static_cast<double>(problem.outputs());
  const Index size = problem.cols() + 1;
  const double panel =
      std::min<double>(kPanelRows, rows) * static_cast<double>(Triangle::stride_for(size));
  return outputs * (Triangle::bytes_for(size) + 8 * rows) + 8 * (7 * rows + panel);
}

HessianTable::HessianTable(LinearProblem &problem, Index seed)
    : problem_(problem), seed_(seed), outputs_(problem.outputs()) {
  constexpr double kLargestForFloats = 1e12;
  constexpr double kThreadBytes = 256e6;
  const Costs costs(problem);
  const double copy =
      Triangle::bytes_for(problem.cols() + 1) * static_cast<double>(outputs_.size());
  const double spare = std::min(kThreadBytes, problem.context().memory_left() / 2);
  most_parts_ =
      static_cast<int>(std::min<double>(problem.context().pool().size(), 1 + spare / copy));
  if (!problem.shape().dense && costs.scattered_row < costs.tiled_row) {
    choose(Way::kScattered);
  } else {
    choose(problem.shape().largest < kLargestForFloats ? Way::kFloatTiles : Way::kDoubleTiles);
  }
}

void HessianTable::choose(Way way) {
  const Costs costs(problem_);
  way_ = way;
  row_cost_ = way == Way::kScattered ? costs.scattered_row : costs.tiled_row;
  centre_.clear();
  for (Output &output : outputs_) output.entered.clear();
}

bool HessianTable::raise_precision() {
  if (way_ == Way::kDoubleTiles) return false;
  choose(Way::kDoubleTiles);
  return true;
}

// Any point near the rows will do, so the mean of a few of them is enough.
void HessianTable::find_centre() {
  constexpr Index kRows = 32;
  const Index cols = problem_.cols();
  centre_.assign(cols + kTilePadding, 0);
  if (way_ == Way::kScattered) return;
  for (Index i = 0; i < problem_.rows(); i += 1 + problem_.rows() / kRows) {
    const double weight = problem_.weight(i);
    problem_.kernels().accumulate(problem_.matrix(), i, i + 1, nullptr, &weight, 1, centre_.data());
    centre_[cols] += weight;
  }
  problem_.context().collective().sum(centre_.data(), cols + 1);
  const double total = std::exchange(centre_[cols], 0);
  for (double &value : centre_) value = total > 0 ? value / total : 0;
}

void HessianTable::estimate_leverages(const Vector &sketch) {
  RowPasses &passes = problem_.passes();
  const Index block = passes.block_rows() * kSketchWidth;
  const double *shifts = &sketch[problem_.cols() * kSketchWidth];
  Vector products(block * passes.parts());
  Vector leverages(problem_.rows());
  passes.for_blocks([&](int part, Index begin, Index end) {
    double *own = &products[part * block];
    problem_.kernels().multiply(problem_.matrix(), begin, end, passes.order(begin, end),
                                sketch.data(), kSketchWidth, own);
    for (Index i = begin; i < end; ++i, own += kSketchWidth) {
      leverages[i] = sum_over(kSketchWidth, [&](Index k) { return square(own[k] + shifts[k]); });
    }
  });
  // So few vectors often miss much of a row's leverage. A floor keeps that from costing a row its
  // place, or giving it a huge weight when it is drawn.
  const double floor = KNOB(LF, 0.3) * sketch.back();
  for (double &leverage : leverages) leverage += floor;
  leverages_ = std::move(leverages);
}

// Row i is kept with probability min(1, c_i l_i / threshold), and its curvature divided by that.
void HessianTable::set_threshold(Output &output, const double *curvatures, double rows) {
  const Index count = problem_.rows();
  if (rows >= problem_.shape().rows) {
    output.threshold = 0;
    return;
  }
  if (tickets_.empty()) {
    Random random(seed_ + problem_.context().collective().rank());
    tickets_.resize(count);
    for (float &ticket : tickets_) ticket = static_cast<float>(random.uniform());
  }
  // Rows that are certain to be kept use up only one place each, hence the second round.
  const double share = rows * static_cast<double>(count) / problem_.shape().rows;
  double threshold = has_leverages() ? 1 : kInfinity;
  for (int round = 0; round < (has_leverages() ? 2 : 1); ++round) {
    threshold =
        sum_over(count, [&, cap = threshold](
                            Index i) { return std::min(curvatures[i] * leverage(i), cap); }) /
        share;
  }
  // A steady threshold leaves the weights of the sampled rows as they are.
  if (!(threshold > 0.75 * output.threshold && threshold < 1.5 * output.threshold))
    output.threshold = threshold;
}

void HessianTable::list_candidates(Output &output, const double *curvatures) {
  const Index count = problem_.rows();
  const double threshold = output.threshold;
  const double *entered = output.entered.data();
  candidates_.rows.resize(count + 1);
  Index *rows = candidates_.rows.data();
  const auto drawn = [&](Index i) {
    return curvatures[i] * leverage(i) > (threshold > 0 ? tickets_[i] * threshold : 0);
  };
  Index listed = 0;
  for (Index i = 0; i < count; ++i) {
    rows[listed] = i;
    listed += Index{drawn(i)} | Index{entered[i] > 0};
  }
  candidates_.rows.resize(listed);
  candidates_.factors.resize(listed);
  for (Index c = 0; c < listed; ++c) {
    const Index i = rows[c];
    const double kept =
        threshold > 0 ? std::max(curvatures[i], threshold / leverage(i)) : curvatures[i];
    candidates_.factors[c] = drawn(i) ? kept : 0;
  }
}

void HessianTable::update(const Vector &curvatures, double rows, double slack) {
  if (centre_.empty()) find_centre();
  const Index outputs = problem_.outputs();
  for (Index k = 0; k < outputs; ++k) {
    column_.resize(outputs > 1 ? problem_.rows() : 0);
    for (Index i = 0; i < length(column_); ++i) column_[i] = curvatures[i * outputs + k];
    const double *own = outputs > 1 ? column_.data() : curvatures.data();
    Output &output = outputs_[k];
    if (output.parts.empty()) output.parts.emplace_back(problem_.cols() + 1);
    if (length(output.entered) != problem_.rows()) {
      output.entered.assign(problem_.rows(), 0);
      output.peak = kInfinity;
    }
    set_threshold(output, own, rows);
    list_candidates(output, own);
    update_output(output, slack);
  }
}

void HessianTable::update_output(Output &output, double slack) {
  const Buffer<Index> &rows = candidates_.rows;
  const Vector &wanted = candidates_.factors;
  const Index count = length(rows);
  const auto moved = [&](Index c) {
    return std::abs(wanted[c] - output.entered[rows[c]]) > slack * wanted[c];
  };
  double total = 0;
  Index saving = 0;
  for (Index c = 0; c < count; ++c) {
    total += wanted[c];
    saving += Index{wanted[c] > 0} - Index{moved(c)};
  }
  // Start afresh when that is no more work, or when taking rows out has cancelled too many digits.
  const bool rebuild =
      saving <= count / 16 || !(total >= (way_ == Way::kFloatTiles ? 0.1 : 1e-3) * output.peak);
  if (rebuild) {
    for (const Index i : rows) output.entered[i] = 0;
    for (Triangle &part : output.parts) part.clear();
  }
  const double peak = rebuild ? total : std::max(output.peak, total);
  output.peak = kInfinity;  // so that an interruption forces a rebuild

  // Tiles take square roots, so they need the two signs apart.
  const bool apart = way_ != Way::kScattered && !rebuild;
  for (const double sign : {1.0, -1.0}) {
    changes_.rows.resize(count + 1);
    changes_.factors.resize(count + 1);
    Index listed = 0;
    for (Index c = 0; c < count; ++c) {
      const double change = sign * (wanted[c] - output.entered[rows[c]]);
      changes_.rows[listed] = rows[c];
      changes_.factors[listed] = change;
      listed += Index{moved(c)} & (Index{change > 0} | Index{!apart});
    }
    changes_.rows.resize(listed);
    changes_.factors.resize(listed);
    for (Index c = 0; c < listed; ++c) {
      double &entered = output.entered[changes_.rows[c]];
      entered = std::max(entered + sign * changes_.factors[c], 0.0);
    }
    TRACE(" [%ld of %ld%s]", listed, count, rebuild ? " R" : "");
    add_rows(output, changes_, sign);
    if (!apart) break;
  }
  output.peak = peak;
}

void HessianTable::add_rows(Output &output, const Changes &changes, double sign) {
  Context &context = problem_.context();
  const Index count = length(changes.rows);
  const int parts =
      std::min(most_parts_, context.parts_for(static_cast<double>(count) * row_cost_));
  while (length(output.parts) < parts) output.parts.emplace_back(problem_.cols() + 1);
  if (way_ == Way::kFloatTiles) {
    add_tiles(output, changes, sign, parts, float_panels_);
  } else if (way_ == Way::kDoubleTiles) {
    add_tiles(output, changes, sign, parts, double_panels_);
  } else {
    context.for_blocks(
        parts, [&](int part) { return share_of(count, part, parts); }, 4 * kPanelRows,
        [&](int part, Index begin, Index end) {
          Triangle &sum = output.parts[part];
          problem_.kernels().scatter_outer(problem_.matrix(), &changes.rows[begin],
                                           &changes.factors[begin], end - begin, sum.row(0),
                                           sum.stride());
        });
  }
}

template <class T>
void HessianTable::add_tiles(Output &output, const Changes &changes, double sign, int parts,
                             Buffer<T> &panels) {
  const Kernels &kernels = problem_.kernels();
  const Index count = length(changes.rows);
  const Index size = problem_.cols() + 1;
  constexpr Index kLine = 64 / sizeof(T);
  const Index stride = ((size + kTilePadding + kLine - 1) / kLine | 1) * kLine;
  const Index panel_size = std::min(kPanelRows, problem_.rows()) * stride;
  panels.resize(std::max(length(panels), parts * panel_size + kLine), 0);
  void *start = panels.data();
  std::size_t space = panels.size() * sizeof(T);
  T *aligned = static_cast<T *>(std::align(64, sizeof(T), start, space));

  const auto add_panel = [&](int part, Index begin, Index end) {
    // Scaled to at most 1, which keeps floats in range; rows far below that would be subnormal.
    std::array<double, kPanelRows> roots;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    const double *factors = &changes.factors[begin];
    const double unit = *std::max_element(factors, factors + (end - begin));
    const double smallest = std::is_same_v<T, float> ? 1e-16 : 1e-200;
    for (Index r = 0; r < end - begin; ++r) {
      roots[r] = factors[r] > smallest * unit ? std::sqrt(factors[r] / unit) : 0;
    }
    T *panel = aligned + part * panel_size;
    Triangle &sum = output.parts[part];
    const PanelRequest request{&changes.rows[begin], roots.data(), end - begin, centre_.data(),
                               stride};
    const RankUpdate update{end - begin, size, stride, sign * unit, sum.row(0), sum.stride(), 0, 1};
    if constexpr (std::is_same_v<T, float>) {
      kernels.pack_floats(problem_.matrix(), request, panel);
      kernels.rank_update_floats(panel, update);
    } else {
      kernels.pack_doubles(problem_.matrix(), request, panel);
      kernels.rank_update_doubles(panel, update);
    }
  };
  problem_.context().for_blocks(
      parts, [&](int part) { return share_of(count, part, parts); }, kPanelRows, add_panel);
}

void HessianTable::read(Index output, SplitHessian &out) {
  const Index cols = problem_.cols();
  const std::vector<Triangle> &parts = outputs_[output].parts;
  const Triangle *sum = parts.data();
  Collective &collective = problem_.context().collective();
  if (parts.size() > 1 || collective.sharded()) {
    if (combined_.size() == 0) combined_ = Triangle(cols + 1);
    for (Index i = 0; i <= cols; ++i) {
      std::copy(parts[0].row(i) + i, parts[0].row(i) + cols + 1, combined_.row(i) + i);
      for (Index part = 1; part < length(parts); ++part) {
        problem_.kernels().add_scaled(1, parts[part].row(i) + i, combined_.row(i) + i,
                                      cols + 1 - i);
      }
    }
    combined_.sum_over_ranks(collective);
    sum = &combined_;
  }

  if (out.scatter.size() != cols || out.scatter.stride() == 0) out.scatter = Triangle(cols);
  out.total = std::max(sum->row(cols)[cols], 1e-200);
  out.mean.resize(cols);
  out.noise.resize(cols);
  for (Index j = 0; j < cols; ++j) out.mean[j] = sum->row(j)[cols] / out.total;
  const double precision = way_ == Way::kFloatTiles ? 1e-6 : 1e-13;
  for (Index i = 0; i < cols; ++i) {
    const double *from = sum->row(i);
    double *to = out.scatter.row(i);
    const double moment = from[cols];
    for (Index j = i; j < cols; ++j) to[j] = from[j] - moment * out.mean[j];
    out.noise[i] = precision * std::abs(from[i]);
  }
  for (Index j = 0; j < cols; ++j) out.mean[j] += centre_[j];
}

}  // namespace vrs
