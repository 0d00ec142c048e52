#include "methods/sdca/class_visits.hpp"

namespace vrs {
namespace {

// Sparse rows gain nothing from a batch but fewer meetings of the threads, and overlaps cost its
// square.
constexpr Index kSparseBatch = 16;
// In the units of Costs: a thread's share of a batch must take several times as long as a meeting.
constexpr double kLeastShare = 3000;

}  // namespace

ClassVisits::ClassVisits(LinearProblem &problem, Index width) : problem_(problem), width_(width) {
  const Shape &shape = problem.shape();
  const Index batch = shape.dense ? kDenseBatch : kSparseBatch;
  const double work = static_cast<double>(batch) * Costs(shape).pass / shape.rows;
  const auto parts =
      static_cast<int>(std::clamp<double>(work / kLeastShare, 1, problem.passes().parts()));
  batch_ = shape.dense || parts > 1 ? batch : 1;
  share_columns(parts);
  const bool listed = !shape.dense && batch_ > 1;
  heads_.assign(listed ? problem.cols() : 0, -1);
  constexpr Index kLine = 8;  // keeps the threads off each other's cache lines
  for (Part &part : parts_) {
    part.products.resize(batch_ * width + kLine);
    part.overlaps.resize(batch_ * batch_ + kLine);
    part.links.resize(listed ? batch_ * static_cast<Index>(shape.longest_row) : 0);
  }
  margins_.resize(kClassScratchRows * width);
  changes_.resize(batch_ * width);
}

// Equal shares of a sample's entries.
void ClassVisits::share_columns(int parts) {
  constexpr Index kSampledRows = 256;
  Buffer<Index> columns;
  const bool sampled = parts > 1 && !problem_.shape().dense;
  for (Index i = 0; sampled && i < problem_.rows(); i += 1 + problem_.rows() / kSampledRows)
    problem_.passes().row(i).for_nonzeros([&](Index j, double /*value*/) { columns.push_back(j); });
  std::sort(columns.begin(), columns.end());
  const auto border = [&](int part) {
    if (part == 0 || part == parts || columns.empty()) return problem_.cols() * part / parts;
    return columns[length(columns) * part / parts];
  };
  parts_.resize(parts);
  for (int part = 0; part < parts; ++part) parts_[part].columns = {border(part), border(part + 1)};
}

// Each meeting of the threads applies one batch's changes and finds the next one's products.
void ClassVisits::visit(const Index *rows, Index count, DualIterate &iterate, double *duals) {
  const Kernels &kernels = problem_.kernels();
  const MatrixView &matrix = problem_.passes().matrix();
  for (Index done = 0, pending = 0; done < count || pending > 0;) {
    const Index next = std::min(batch_, count - done);
    problem_.context().pool().run(static_cast<int>(parts_.size()), [&](int index) {
      Part &part = parts_[index];
      RowBatch batch{rows + done - pending, pending,        part.columns.begin,
                     part.columns.end,      iterate.scales, width_};
      if (pending > 0) kernels.batch_update(matrix, batch, changes_.data(), iterate.w);
      batch.rows = rows + done;
      batch.count = next;
      if (next == 0) return;
      kernels.batch_products(matrix, batch, iterate.w, part.products.data(), part.overlaps.data(),
                             {heads_.data(), part.links.data()});
    });
    step(rows + done, next, iterate, duals);
    done += next;
    pending = next;
  }
}

void ClassVisits::step(const Index *rows, Index count, DualIterate &iterate, double *duals) {
  const Kernels &kernels = problem_.kernels();
  const Index classes = problem_.outputs();
  const double *offsets = problem_.responses().offsets;
  double *intercepts = iterate.w + problem_.cols() * width_;
  double *margins = margins_.data();
  for (Index r = 0; r < count; ++r) {
    const Index i = rows[r];
    std::copy_n(intercepts, width_, margins);
    if (offsets != nullptr) kernels.add_scaled(1, offsets + i * classes, margins, classes);
    for (const Part &part : parts_)
      kernels.add_scaled(1, &part.products[r * width_], margins, width_);
    for (Index q = 0; q < r; ++q) {
      double overlap = 0;
      for (const Part &part : parts_) overlap += part.overlaps[r * count + q];
      if (overlap != 0) kernels.add_scaled(overlap, &changes_[q * width_], margins, width_);
    }
    const DualRow &row = iterate.rows[i];
    const double stiffness = row.gain * (row.squares + iterate.intercept_square);
    double *change = &changes_[r * width_];
    const ClassResidual residual = kernels.class_step(
        {classes, width_, margins, duals + i * width_, stiffness, row.gain, change});
    iterate.shares[i] = row.gain * stiffness * residual.squares;
    iterate.fenchel += row.gain * residual.fenchel;
    kernels.add_scaled(iterate.intercept_square, change, intercepts, width_);
  }
}

}  // namespace vrs
