#include "curvature/dense/hessian_table.hpp"

#include <utility>

#include "algebra/costs.hpp"
#include "algebra/vectors.hpp"
#include "base/random.hpp"

namespace vrs {
namespace {

// So few vectors often miss much of a row's leverage. A floor, as a share of the mean, keeps that
// from costing a row its place, or giving it a huge weight when it is drawn.
constexpr double kLeverageFloor = 0.09;
// Squares of larger entries, summed, would leave the range of a float; so with its inverse.
constexpr double kLargestForFloats = 1e12;

OuterProducts::Way quickest_way(const Shape &shape) {
  using Way = OuterProducts::Way;
  const Costs costs(shape);
  if (!shape.dense && costs.scattered_row < costs.tiled_row) return Way::kScattered;
  return shape.largest < kLargestForFloats ? Way::kFloatTiles : Way::kDoubleTiles;
}

// Entries first, first + stride, ..., which are copied only if they lie apart.
const double *every(Index stride, Index first, const Vector &values, Vector &copy) {
  if (stride == 1) return values.data();
  copy.resize(values.size() / stride);
  for (Index i = 0; i < length(copy); ++i) copy[i] = values[i * stride + first];
  return copy.data();
}

bool has_moved(double entered, double wanted, double slack) {
  return std::abs(wanted - entered) > slack * wanted;
}

}  // namespace

double HessianTable::bytes_for(const Shape &shape, double own_rows) {
  const auto size = static_cast<Index>(shape.cols) + 1;
  const double panel = std::min<double>(OuterProducts::kLongestRun, own_rows) *
                       static_cast<double>(Triangle::stride_for(size));
  return shape.outputs * (Triangle::bytes_for(size) + 8 * own_rows) + 8 * (7 * own_rows + panel);
}

HessianTable::HessianTable(LinearProblem &problem, Index seed)
    : problem_(problem),
      seed_(seed),
      products_(problem.kernels(), problem.passes().matrix(), quickest_way(problem.shape())),
      most_parts_(affordable_copies(
          problem.context(), Triangle::bytes_for(problem.cols() + 1) * problem.shape().outputs)),
      outputs_(problem.outputs()) {}

void HessianTable::choose(Way way) {
  products_ = OuterProducts(problem_.kernels(), problem_.passes().matrix(), way);
  centred_ = false;
  for (Output &output : outputs_) output.entered.clear();
}

bool HessianTable::raise_precision() {
  // Scattered rows are summed in doubles already. Tiles would only centre them, at a great cost.
  if (products_.way() == Way::kDoubleTiles || (products_.way() == Way::kScattered && !cancels_))
    return false;
  choose(Way::kDoubleTiles);
  return true;
}

void HessianTable::avoid_floats() {
  if (products_.way() == Way::kFloatTiles) choose(Way::kDoubleTiles);
}

// Any point near the rows will do, so the mean of a few of them is enough. It also shows the
// columns that are too small for floats.
void HessianTable::find_centre() {
  constexpr Index kRows = 32;
  centred_ = true;
  if (products_.way() == Way::kScattered) return;
  const Index cols = problem_.cols();
  Vector &centre = products_.centre();
  for (Index i = 0; i < problem_.rows(); i += 1 + problem_.rows() / kRows) {
    const double weight = problem_.weight(i);
    problem_.passes().row(i).for_nonzeros(
        [&](Index j, double value) { centre[j] += weight * value; });
    centre[cols] += weight;
  }
  problem_.context().collective().sum(centre.data(), cols + 1);
  const double total = std::exchange(centre[cols], 0);
  for (double &value : centre) value = total > 0 ? value / total : 0;
  const auto tiny = [](double value) {
    return value != 0 && std::abs(value) * kLargestForFloats < 1;
  };
  if (products_.way() == Way::kFloatTiles && std::any_of(centre.begin(), centre.end(), tiny)) {
    Vector found = std::move(centre);
    choose(Way::kDoubleTiles);
    products_.centre() = std::move(found);
    centred_ = true;
  }
}

void HessianTable::estimate_leverages(const Vector &sketch) {
  RowPasses &passes = problem_.passes();
  const Index block = passes.block_rows() * kSketchWidth;
  const double *shifts = &sketch[problem_.cols() * kSketchWidth];
  Vector products(block * passes.parts());
  Vector leverages(problem_.rows());
  const double floor = kLeverageFloor * sketch.back();
  passes.for_blocks([&](int part, Index begin, Index end) {
    double *own = &products[part * block];
    problem_.kernels().multiply(passes.matrix(), begin, end, passes.order(begin, end),
                                sketch.data(), kSketchWidth, own);
    for (Index i = begin; i < end; ++i, own += kSketchWidth) {
      leverages[i] =
          floor + sum_over(kSketchWidth, [&](Index k) { return square(own[k] + shifts[k]); });
    }
  });
  leverages_ = std::move(leverages);
  has_leverages_ = true;
}

template <class Work>
void HessianTable::for_shares(const Work &work) {
  problem_.context().pool().run(static_cast<int>(shares_.size()),
                                [&](int part) { work(shares_[part]); });
}

// Row i is kept with probability min(1, c_i l_i / threshold), and its curvature divided by that.
void HessianTable::set_threshold(Output &output, const double *curvatures, double rows) {
  const Index count = problem_.rows();
  if (rows >= problem_.shape().rows) {
    output.threshold = 0;
    return;
  }
  if (tickets_.empty()) {
    Buffer<float> tickets(count);
    for_shares([&](Share &share) {
      Random random(static_cast<std::uint64_t>(seed_) + problem_.context().collective().rank());
      random.skip(share.range.begin);
      for (Index i = share.range.begin; i < share.range.end; ++i)
        tickets[i] = static_cast<float>(random.uniform());
    });
    tickets_ = std::move(tickets);
  }
  // Rows that are certain to be kept use up only one place each, hence the second round.
  const double places = rows * static_cast<double>(count) / problem_.shape().rows;
  double threshold = has_leverages() ? 1 : kInfinity;
  for (int round = 0; round < (has_leverages() ? 2 : 1); ++round) {
    for_shares([&, cap = threshold](Share &share) {
      const double *own = curvatures + share.range.begin;
      const Index size = share.range.end - share.range.begin;
      if (!has_leverages()) {
        share.total = sum_over(size, [=](Index i) { return own[i]; });
        return;
      }
      const double *leverages = leverages_.data() + share.range.begin;
      share.total = sum_over(size, [=](Index i) { return std::min(own[i] * leverages[i], cap); });
    });
    threshold = sum_over(length(shares_), [&](Index part) { return shares_[part].total; }) / places;
  }
  // A steady threshold leaves the weights of the sampled rows as they are. It is kept until the
  // sample would be a quarter too small or half too large.
  if (!(threshold > 0.75 * output.threshold && threshold < 1.5 * output.threshold))
    output.threshold = threshold;
}

// Free of branches on the rows, whose outcomes are random.
void HessianTable::list_candidates(const Output &output, const double *curvatures, double slack,
                                   Share &share) const {
  const double threshold = output.threshold;
  const double *entered = output.entered.data();
  const float *tickets = tickets_.data();
  const auto [begin, end] = share.range;
  share.candidates.rows.resize(end - begin + 1);
  Index *rows = share.candidates.rows.data();
  const auto drawn = [&](Index i) {
    return Index{curvatures[i] * leverage(i) > (threshold > 0 ? tickets[i] * threshold : 0)};
  };
  Index listed = 0;
  for (Index i = begin; i < end; ++i) {
    rows[listed] = i;
    listed += drawn(i) | Index{entered[i] > 0};
  }
  share.candidates.rows.resize(listed);
  share.candidates.factors.resize(listed);
  double total = 0;
  Index saving = 0;
  for (Index c = 0; c < listed; ++c) {
    const Index i = rows[c];
    const double kept =
        threshold > 0 ? std::max(curvatures[i], threshold / leverage(i)) : curvatures[i];
    const double wanted = kept * static_cast<double>(drawn(i));
    share.candidates.factors[c] = wanted;
    total += wanted;
    saving += Index{wanted > 0} - Index{has_moved(entered[i], wanted, slack)};
  }
  share.total = total;
  share.saving = saving;
}

void HessianTable::update(const Vector &curvatures, double rows, double slack) {
  constexpr double kListingCost = 5;  // a row, in the units of Costs
  if (!centred_) find_centre();
  const Index count = problem_.rows();
  const auto own_rows = static_cast<double>(count);
  const int parts =
      std::min(most_parts_, problem_.context().parts_for(kListingCost * own_rows +
                                                         std::min(rows, own_rows) *
                                                             Costs(problem_.shape()).metric_row()));
  shares_.resize(parts);
  for (int part = 0; part < parts; ++part) shares_[part].range = share_of(count, part, parts);

  const Index outputs = problem_.outputs();
  for (Index k = 0; k < outputs; ++k) {
    const double *own = every(outputs, k, curvatures, column_);
    Output &output = outputs_[k];
    if (length(output.entered) != count) {
      output.parts.clear();
      output.entered.resize(count);
      for_shares([&](Share &share) {
        std::fill(output.entered.begin() + share.range.begin,
                  output.entered.begin() + share.range.end, 0);
      });
      output.peak = kInfinity;
    }
    while (length(output.parts) < parts) output.parts.emplace_back(problem_.cols() + 1);
    set_threshold(output, own, rows);
    for_shares([&](Share &share) { list_candidates(output, own, slack, share); });
    update_output(output, slack);
  }
}

// Lists the candidates that have moved, if `apart` only in the direction of `sign`, and enters
// them.
void HessianTable::list_changes(Output &output, double slack, double sign, bool apart,
                                Share &share) {
  const Changes &wanted = share.candidates;
  Changes &changes = share.changes;
  changes.rows.resize(wanted.rows.size() + 1);
  changes.factors.resize(wanted.rows.size() + 1);
  Index listed = 0;
  for (Index c = 0; c < length(wanted.rows); ++c) {
    const double entered = output.entered[wanted.rows[c]];
    const double change = sign * (wanted.factors[c] - entered);
    changes.rows[listed] = wanted.rows[c];
    changes.factors[listed] = change;
    listed +=
        Index{has_moved(entered, wanted.factors[c], slack)} & (Index{change > 0} | Index{!apart});
  }
  changes.rows.resize(listed);
  changes.factors.resize(listed);
  for (Index c = 0; c < listed; ++c) {
    double &entered = output.entered[changes.rows[c]];
    entered = std::max(entered + sign * changes.factors[c], 0.0);
  }
}

void HessianTable::update_output(Output &output, double slack) {
  constexpr Index kListingsARow = 16;  // a second look at so many candidates costs as much as a row
  // Taking rows out cancels digits. These are the shares of the peak at which too few are left.
  const double least_share = products_.way() == Way::kFloatTiles ? 0.1 : 1e-3;
  double total = 0;
  Index surplus = 0;
  for (const Share &share : shares_) {
    total += share.total;
    surplus += share.saving - length(share.candidates.rows) / kListingsARow;
  }
  // Start afresh when that is no more work, or the digits are needed.
  const bool rebuild = surplus <= 0 || !(total >= least_share * output.peak);
  const double peak = rebuild ? total : std::max(output.peak, total);
  output.peak = kInfinity;  // so that an interruption forces a rebuild
  if (rebuild) {
    for (Triangle &part : output.parts) part.clear();
    for_shares([&](Share &share) {
      for (const Index i : share.candidates.rows) output.entered[i] = 0;
    });
  }
  // Tiles take square roots, so they need the two signs apart.
  const bool apart = products_.way() != Way::kScattered && !rebuild;
  for (const double sign : {1.0, -1.0}) {
    for_shares([&](Share &share) { list_changes(output, slack, sign, apart, share); });
    add_rows(output, sign);
    if (!apart) break;
  }
  output.peak = peak;
}

// The threads split each share's list evenly, since sorted data may put all changes into one.
void HessianTable::add_rows(Output &output, double sign) {
  const int parts = static_cast<int>(shares_.size());
  products_.prepare(parts);
  for (const Share &share : shares_) {
    const Changes &changes = share.changes;
    problem_.context().for_blocks(
        parts, [&](int part) { return share_of(length(changes.rows), part, parts); },
        OuterProducts::kLongestRun,
        [&](int part, Index begin, Index end) {
          products_.add(part, &changes.rows[begin], &changes.factors[begin], end - begin, sign,
                        output.parts[part]);
        });
  }
}

void HessianTable::read(Index output, DenseBlock &out) {
  constexpr double kCancelled = 1e-2;  // of a column's square, once it is centred
  const Index cols = problem_.cols();
  const std::vector<Triangle> &parts = outputs_[output].parts;
  const Triangle *sum = parts.data();
  Collective &collective = problem_.context().collective();
  if (parts.size() > 1 || collective.sharded()) {
    if (combined_.size() == 0) combined_ = Triangle(cols + 1);
    for (Index i = 0; i <= cols; ++i) {
      std::copy(parts[0].row(i) + i, parts[0].row(i) + cols + 1, combined_.row(i) + i);
    }
    for (Index part = 1; part < length(parts); ++part)
      combined_.add(problem_.kernels(), parts[part]);
    combined_.sum_over_ranks(collective);
    sum = &combined_;
  }

  const bool floats = products_.way() == Way::kFloatTiles;
  out.eliminate(*sum, 1, floats ? DenseBlock::kFloatNoise : DenseBlock::kDoubleNoise);
  for (Index j = 0; j < cols; ++j) {
    cancels_ = cancels_ || out.scatter.at(j, j) < kCancelled * sum->at(j, j);
    out.centrings[0].means[j] += products_.centre()[j];
  }
}

}  // namespace vrs
