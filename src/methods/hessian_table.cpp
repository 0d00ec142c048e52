#include "methods/hessian_table.hpp"

#include <array>
#include <memory>
#include <utility>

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
    problem_.kernels().accumulate(problem_.matrix(), i, i + 1, &weight, 1, centre_.data());
    centre_[cols] += weight;
  }
  problem_.context().collective().sum(centre_.data(), cols + 1);
  const double total = std::exchange(centre_[cols], 0);
  for (double &value : centre_) value = total > 0 ? value / total : 0;
}

// A row's squared norm once each column has norm 1: rows that alone cover a column rank high.
void HessianTable::find_leverages() {
  const Kernels &kernels = problem_.kernels();
  const MatrixView &matrix = problem_.matrix();
  RowPasses &passes = problem_.passes();
  const Index rows = problem_.rows();
  const Index stride = problem_.cols() + kTilePadding;
  Vector leverages(rows, 1);
  Vector scales(stride * passes.parts(), 0);
  passes.for_blocks([&](int part, Index begin, Index end) {
    kernels.accumulate_squares(matrix, begin, end, &leverages[begin], 1, &scales[part * stride]);
  });
  for (Index j = 0; j < problem_.cols(); ++j) {
    const double squares =
        sum_over(passes.parts(), [&](Index part) { return scales[part * stride + j]; });
    scales[j] = squares > 1e-300 ? 1 / squares : 0;
  }
  passes.for_blocks([&](int /*part*/, Index begin, Index end) {
    kernels.row_squares(matrix, begin, end, scales.data(), &leverages[begin]);
  });
  Random random(seed_ + problem_.context().collective().rank());
  tickets_.resize(rows);
  for (Index i = 0; i < rows; ++i) {
    leverages[i] += 1 / static_cast<double>(rows);  // the constant column
    tickets_[i] = random.uniform();
  }
  leverages_ = std::move(leverages);
}

// Row i is kept with probability min(1, c_i l_i / threshold), and its curvature divided by that.
void HessianTable::wanted_curvatures(const Vector &curvatures, Index output, double rows) {
  const Index count = problem_.rows();
  const Index stride = problem_.outputs();
  wanted_.resize(count);
  for (Index i = 0; i < count; ++i) wanted_[i] = curvatures[i * stride + output];
  if (rows >= problem_.shape().rows || count == 0) return;
  if (leverages_.empty()) find_leverages();
  const double share = rows * static_cast<double>(count) / problem_.shape().rows;
  const double threshold = dot(wanted_, leverages_) / share;
  for (Index i = 0; i < count; ++i) {
    const double floor = threshold / leverages_[i];
    wanted_[i] = wanted_[i] > tickets_[i] * floor ? std::max(wanted_[i], floor) : 0;
  }
}

void HessianTable::update(const Vector &curvatures, double rows, double slack) {
  if (centre_.empty()) find_centre();
  for (Index k = 0; k < problem_.outputs(); ++k) {
    wanted_curvatures(curvatures, k, rows);
    update_output(outputs_[k], slack);
  }
}

void HessianTable::update_output(Output &output, double slack) {
  const Index count = problem_.rows();
  const double total = sum_over(count, [&](Index i) { return wanted_[i]; });
  const auto moved = [&](Index i) {
    return std::abs(wanted_[i] - output.entered[i]) > slack * wanted_[i];
  };
  // Start afresh when that is less work, or when taking rows out has cancelled too many digits.
  bool rebuild = length(output.entered) != count || output.parts.empty() ||
                 total < (way_ == Way::kFloatTiles ? 0.1 : 1e-3) * output.peak;
  if (!rebuild) {
    Index saving = 0;
    for (Index i = 0; i < count; ++i) saving += Index{wanted_[i] > 0} - Index{moved(i)};
    rebuild = saving <= count / 64;
  }
  if (rebuild) {
    output.entered.assign(count, 0);
    output.peak = 0;
    for (Triangle &part : output.parts) part.clear();
    if (output.parts.empty()) output.parts.emplace_back(problem_.cols() + 1);
  }
  output.peak = std::max(output.peak, total);

  // Tiles take square roots, so they need the two signs apart.
  const bool apart = way_ != Way::kScattered && !rebuild;
  const auto list = [&](Changes &changes, double sign) {
    changes.rows.resize(count + 1);
    changes.factors.resize(count + 1);
    Index listed = 0;
    for (Index i = 0; i < count; ++i) {
      const double change = sign * (wanted_[i] - output.entered[i]);
      changes.rows[listed] = i;
      changes.factors[listed] = change;
      listed += Index{moved(i)} & (Index{change > 0} | Index{!apart});
    }
    changes.rows.resize(listed);
    changes.factors.resize(listed);
    for (const Index i : changes.rows) output.entered[i] = wanted_[i];
  };
  const double peak = std::exchange(output.peak, kInfinity);  // an interruption forces a rebuild
  list(changes_, 1);
  add_rows(output, changes_, 1);
  if (apart) {
    list(changes_, -1);
    add_rows(output, changes_, -1);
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
