// K-fold cross-validation. A fold is the same matrix under weights that are 0 on its held-out rows.
// The calling thread fits the path on all rows while workers start on the folds, then joins them.
// Each fold writes only its own results, so nothing depends on which thread took it. The caller's
// own splits run in the same way, but keep their models and have no path on all rows.
#include "path/cross_validation.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <thread>
#include <utility>

#include "algebra/vectors.hpp"
#include "base/error.hpp"
#include "base/thread_pool.hpp"
#include "options/setup.hpp"
#include "path/margin_batch.hpp"
#include "scores/folds.hpp"

namespace vrs {
namespace {

struct FoldResult {
  std::vector<Scores> scores;  // by position among the penalties
  Conclusion outcome;
};

Measure chosen_measure(const Options &options) {
  const Measure measure = find_measure(options.cv_measure);
  if (const LossTraits *loss = built_in_loss(options); !has_measure(loss, measure)) {
    fail(VRS_ERROR_OPTION, "cv_measure is ", options.cv_measure, ", but ",
         explain_missing_measure(loss, measure));
  }
  return measure;
}

// Whether a fold has a pair to rank does not depend on the margins.
void check_folds_have_pairs(const Dataset &data, const Options &options, const Vector &classes,
                            const std::vector<Fold> &folds, Measure measure) {
  Index usable = 0;
  for (auto fold = folds.begin(); fold != folds.end() && usable < 2; ++fold) {
    Scorer scorer(data, fold->rows, options, classes);
    usable += Index{scorer(Vector(scorer.rows().size(), 0))[measure].weight > 0};
  }
  if (usable >= 2) return;
  fail(VRS_ERROR_DATA, "cv_measure is ", options.cv_measure, ", which needs ",
       what_is_needed(measure), " in at least 2 folds, but that holds in ", usable, " of the ",
       length(folds), "; use fewer folds");
}

// What the held-out parts of one path have in common. `weights` decide its classes.
struct Trial {
  Trial(const Design &design, const Options &options, const double *weights)
      : design(design),
        options(options),
        responses(design.data(), weights, choose_loss(options, baseline_kernels()), alone) {}

  void expect_models(Index count) {
    models = count;
    kept.resize(options.keep_predictions ? models : 0);
    for (Vector &margins : kept)
      margins.assign(design.data().matrix.rows * responses.outputs, kNaN);
  }

  const Design &design;
  const Options &options;
  Collective alone;
  const Responses responses;
  Index models = 0;
  std::vector<Vector> kept;  // the margins of all rows for each model; empty if none are wanted
};

// Scores the models of one path on some rows, a batch at a time.
class HeldOutRows {
 public:
  HeldOutRows(Trial &trial, const Buffer<Index> &rows)
      : rows_(rows),
        outputs_(trial.responses.outputs),
        kept_(trial.kept),
        scorer_(trial.design.data(), rows, trial.options, trial.responses.classes,
                trial.responses.weights),
        batch_(trial.design, trial.options, scorer_.rows(), outputs_, trial.models),
        result_{std::vector<Scores>(trial.models), {}} {}

  void add(Index position, const Model &model, StopSignal &stop) {
    batch_.add(model);
    positions_.push_back(position);
    if (batch_.full()) score_batch(stop);
  }

  // `fitted` is how the path ended.
  FoldResult finish(const Conclusion &fitted, StopSignal &stop) {
    if (!positions_.empty()) score_batch(stop);
    if (fitted.status != VRS_OK) result_.outcome = fitted;
    return std::move(result_);
  }

 private:
  void score_batch(StopSignal &stop) {
    const std::vector<Vector> &margins = batch_.take_margins();
    for (Index k = 0; k < length(positions_); ++k) {
      if ((result_.outcome = stop.poll()).status != VRS_OK) break;
      result_.scores[positions_[k]] = scorer_(margins[k]);
      for (Index i = 0; !kept_.empty() && i < length(rows_); ++i) {
        std::copy_n(&margins[k][i * outputs_], outputs_,
                    &kept_[positions_[k]][rows_[i] * outputs_]);
      }
    }
    positions_.clear();
  }

  const Buffer<Index> &rows_;
  Index outputs_;
  std::vector<Vector> &kept_;
  Scorer scorer_;
  MarginBatch batch_;
  Buffer<Index> positions_;  // of the models in the batch
  FoldResult result_;
};

// A start may have been fitted to the held-out rows, and would last wherever the training rows
// leave a coefficient undetermined.
Options training_options(const Options &options, StopSignal &stop) {
  Options bound = stop.bind(options);
  bound.start = nullptr;
  return bound;
}

FoldResult run_fold(Trial &trial, const Fold &fold, const Vector &penalties,
                    const std::shared_ptr<const PackedMatrix> &packed, StopSignal &stop) {
  if (const Conclusion early = stop.poll(); early.status != VRS_OK)
    return {std::vector<Scores>(trial.models), early};
  Options bound = training_options(trial.options, stop);
  bound.path_max_columns = bound.path_max_entered = std::nullopt;  // all rows decide the length
  const Vector weights = training_weights(trial.design.data(), fold);
  LinearFitter fitter(trial.design, bound, weights.data());
  fitter.use_packed(packed);
  HeldOutRows held_out(trial, fold.rows);
  const auto take = [&](Index position, const Fit &fit) {
    if (!ends_call(fit.report.status)) held_out.add(position, fit.model, stop);
  };
  return held_out.finish(walk_path(fitter, penalties, bound, stop, take), stop);
}

// Fits that run at once share the threads and the memory. A loss callback allows only one.
int share_resources(const Design &design, Index fits, Options &options) {
  const Index threads = thread_count(options);
  const Index workers = options.custom_loss.function != nullptr ? 1 : std::min(threads, fits);
  options.threads = threads / workers;
  // Each fitter counts the design, which is there only once.
  options.max_memory =
      design.bytes() + (options.max_memory - design.bytes()) / static_cast<double>(workers);
  return static_cast<int>(workers);
}

// Runs lead() on the calling thread and task(0 .. count - 1, signal) on any of `workers` threads.
template <class Lead, class Task>
void share_out(int workers, Index count, StopSignal::Shared &shared, const Lead &lead,
               const Task &task) {
  std::atomic<Index> next{0};
  std::atomic<Index> finished{0};
  ThreadPool pool(workers);
  pool.run(workers, [&](int part) {
    StopSignal stop(shared, part == 0);
    try {
      if (part == 0) lead();
      for (Index index = next++; index < count; index = next++) {
        task(index, stop);
        ++finished;
      }
      // Only the calling thread may ask the caller about cancelling, so it keeps asking.
      while (part == 0 && finished < count && stop.poll().status == VRS_OK) {
        std::this_thread::sleep_for(std::chrono::microseconds(500));
      }
    } catch (...) {
      stop.cancel();
      throw;
    }
  });
}

// The weighted mean over the folds that have a score, and the standard error of that mean.
void summarise(const std::vector<FoldResult> &results, PathPoint &point) {
  for (int measure = 0; measure < kMeasures; ++measure) {
    std::vector<Score> scores;
    for (const FoldResult &result : results) {
      const Score &score = result.scores[point.position][measure];
      if (score.weight != 0) scores.push_back(score);
    }
    double total = 0;
    double mean = 0;
    for (const Score &score : scores) {
      total += score.weight;
      mean += score.weight * score.value;
    }
    mean /= total;
    double variance = 0;
    for (const Score &score : scores) variance += score.weight * square(score.value - mean);
    point.cv_mean[measure] = mean;
    point.cv_standard_error[measure] =
        scores.size() > 1 ? std::sqrt(variance / total / static_cast<double>(length(scores) - 1))
                          : kNaN;
  }
}

// A point's mean score, with the sign for which lower is better.
double badness(const PathPoint &point, Measure measure) {
  return ranks_pairs(measure) ? -point.cv_mean[measure] : point.cv_mean[measure];
}

// The index of the largest penalty whose badness is finite and at most `limit`, or -1.
Index largest_penalty_within(const Path &path, Measure measure, double limit) {
  Index chosen = -1;
  for (Index index = 0; index < length(path.points); ++index) {
    const PathPoint &point = path.points[index];
    if (!std::isfinite(badness(point, measure)) || badness(point, measure) > limit) continue;
    if (chosen < 0 || point.penalty > path.points[chosen].penalty) chosen = index;
  }
  return chosen;
}

void choose_points(Path &path, Measure measure) {
  double lowest = kInfinity;
  for (const PathPoint &point : path.points) lowest = std::fmin(lowest, badness(point, measure));
  // Scores that are equal as fractions can differ by the rounding of their sums.
  lowest += 16 * kEpsilon * std::abs(lowest);
  path.best_index = largest_penalty_within(path, measure, lowest);
  if (path.best_index < 0) return;
  const double error = path.points[path.best_index].cv_standard_error[measure];
  path.one_se_index =
      path.folds > 1 ? largest_penalty_within(path, measure, lowest + error) : path.best_index;
}

// Gives the points of `path` their scores and held-out margins, and chooses among them.
void judge_path(Trial &trial, const std::vector<Fold> &folds,
                const std::vector<FoldResult> &results, Path &path) {
  path.folds = length(folds);
  path.loss = built_in_loss(trial.options);
  path.fold_of.assign(trial.design.data().matrix.rows, -1);
  for (const Fold &fold : folds) {
    for (const Index row : fold.rows) path.fold_of[row] = static_cast<std::int32_t>(fold.name);
  }
  for (PathPoint &point : path.points) {
    summarise(results, point);
    if (!trial.kept.empty()) point.held_out_margins = std::move(trial.kept[point.position]);
  }
  choose_points(path, chosen_measure(trial.options));
}

// Leaves only the penalties that a path has reached, and numbers its points by those.
void keep_fitted_penalties(Path &path, Vector &penalties) {
  penalties.clear();
  for (PathPoint &point : path.points) {
    point.position = length(penalties);
    penalties.push_back(point.penalty);
  }
}

Path run_split(const Design &design, const Options &options, const Split &split, StopSignal &stop) {
  const Dataset &data = design.data();
  const Vector weights = training_weights(data, split);
  const Options bound = training_options(options, stop);
  LinearFitter fitter(design, bound, weights.data());
  const Penalties chosen = choose_penalties(data, options, fitter, split.penalties);
  fitter.pack_for(length(split.penalties));
  Path path = collect_path(fitter, chosen, options, stop);
  if (split.testing == nullptr) return path;

  Trial trial(design, options, weights.data());
  const std::vector<Fold> test = {test_part(data, options, split)};
  trial.expect_models(length(split.penalties));
  HeldOutRows held_out(trial, test[0].rows);
  for (const PathPoint &point : path.points)
    held_out.add(point.position, point.model.unpack(), stop);
  const std::vector<FoldResult> results = {held_out.finish(path.outcome, stop)};
  path.outcome = results[0].outcome;
  judge_path(trial, test, results, path);
  return path;
}

}  // namespace

Path cross_validate(const Dataset &data, const Options &options, Vector penalties,
                    const std::int32_t *folds) {
  const Measure measure = chosen_measure(options);
  StopSignal::Shared signals(options);
  StopSignal stop(signals, true);
  const Design design(data, options);
  Options shared = options;
  const Index fold_count = folds != nullptr ? count_folds(data, folds) : options.folds;
  const int workers = share_resources(design, fold_count + 1, shared);

  const Options bound = stop.bind(shared);
  std::optional<LinearFitter> whole(std::in_place, design, bound);
  const std::vector<Fold> parts = make_folds(data, options, folds);
  Trial trial(design, shared, data_or_null(data.weights));
  if (ranks_pairs(measure))
    check_folds_have_pairs(data, options, trial.responses.classes, parts, measure);
  Penalties chosen = choose_penalties(data, options, *whole, std::move(penalties));
  const auto packed = whole->pack_for(length(chosen.values));

  Path path;
  const auto fit_whole = [&] {
    if (!whole) return;
    stop.enter_fold(0, length(parts));
    path = collect_path(*whole, chosen, options, stop);
    whole.reset();
  };
  // The folds must know where a limited path ends before they start.
  if (options.path_max_columns || options.path_max_entered) {
    fit_whole();
    keep_fitted_penalties(path, chosen.values);
  }
  trial.expect_models(length(chosen.values));
  std::vector<FoldResult> results(parts.size());
  share_out(workers, length(parts), signals, fit_whole, [&](Index k, StopSignal &signal) {
    signal.enter_fold(k + 1, length(parts));
    results[k] = run_fold(trial, parts[k], chosen.values, packed, signal);
  });
  stop.relay_progress();

  for (Index k = 0; k < length(parts) && path.outcome.status == VRS_OK; ++k) {
    const Conclusion &outcome = results[k].outcome;
    if (outcome.status == VRS_OK) continue;
    path.outcome = {outcome.status, text("in fold ", parts[k].title, ", ", outcome.message)};
  }
  judge_path(trial, parts, results, path);
  return path;
}

std::vector<Path> fit_splits(const Dataset &data, const Options &options,
                             const std::vector<Split> &splits) {
  if (is_given(options, "folds"))
    fail(VRS_ERROR_OPTION, "folds is set, but given splits would ignore it");
  chosen_measure(options);
  StopSignal::Shared signals(options);
  const Design design(data, options);
  Options shared = options;
  const int workers = share_resources(design, length(splits), shared);
  std::vector<Path> paths(splits.size());
  const auto run = [&](Index k, StopSignal &signal) {
    signal.enter_fold(k + 1, length(splits));
    paths[k] = run_split(design, shared, splits[k], signal);
    std::string &message = paths[k].outcome.message;
    if (!message.empty()) message = text("in split ", k, " (from 0), ", message);
  };
  share_out(
      workers, length(splits), signals, [] {}, run);
  StopSignal(signals, true).relay_progress();
  return paths;
}

}  // namespace vrs
