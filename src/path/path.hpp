// Fits over a sequence of penalties t, with l1 = t l1_ratio and l2 = t (1 - l1_ratio).
#pragma once

#include <functional>
#include <vector>

#include "fit/linear_fitter.hpp"
#include "fit/stop_signal.hpp"
#include "scores/scores.hpp"

namespace vrs {

// A model that keeps only its non-zero coefficients where that takes less room.
class PackedModel {
 public:
  explicit PackedModel(Model model);
  [[nodiscard]] Model unpack() const;
  [[nodiscard]] Index nonzeros() const { return nonzeros_; }
  [[nodiscard]] Index cols() const { return model_.cols; }
  [[nodiscard]] const Vector &intercepts() const { return model_.intercepts; }
  // Appends a row for each output to a CSR matrix. `offsets` points at where its last row ended.
  void append_rows(Index *offsets, std::int32_t *columns, double *values) const;

 private:
  Model model_;  // if packed, its coefficients are those at positions_
  Index nonzeros_;
  Buffer<Index> positions_;
};

struct PathPoint {
  Index position;  // among the penalties asked for
  double penalty;
  PackedModel model;
  Report report;
  std::array<double, kMeasures> cv_mean = {};
  std::array<double, kMeasures> cv_standard_error = {};
  Vector held_out_margins = {};  // of all rows, if they are kept
};

struct Path {
  std::vector<PathPoint> points;  // by position
  Conclusion outcome;
  Index folds = 0;                   // 0 without cross-validation, which sets the rest
  const LossTraits *loss = nullptr;  // null for the caller's own
  Buffer<std::int32_t> fold_of;      // each row; -1 if it has no weight
  Index best_index = -1;
  Index one_se_index = -1;
};

struct Penalties {
  Vector values;
  Conclusion outcome;  // of the search for the first
};

// The caller's penalties, checked; or if there are none, the automatic sequence.
Penalties choose_penalties(const Dataset &data, const Options &options, LinearFitter &fitter,
                           Vector given);

using PathVisitor = std::function<void(Index position, Fit fit)>;

// Solves from the largest penalty down, each from the last solution. Ends early on a cancel, the
// time limit or a limit on the columns in use, but never before the first fit.
Conclusion walk_path(LinearFitter &fitter, const Vector &penalties, const Options &options,
                     StopSignal &stop, const PathVisitor &visitor);

// walk_path(), keeping the fits.
Path collect_path(LinearFitter &fitter, const Penalties &chosen, const Options &options,
                  StopSignal &stop);

// With no `penalties`, takes the automatic sequence.
Path fit_path(const Dataset &data, const Options &options, Vector penalties);

// Whether `status` ends the whole call, not only one fit.
inline bool ends_call(vrs_status status) {
  return status == VRS_STOPPED_CANCELLED || status == VRS_STOPPED_MAX_SECONDS;
}

}  // namespace vrs
