// K-fold cross-validation. A fold is the same matrix under weights that are 0 on its held-out rows.
// The calling thread fits the path on all rows while workers start on the folds, then joins them.
// Each fold writes only its own results, so nothing depends on which thread took it.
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

// What the folds of one call have in common.
struct Trial {
  const Design &design;
  const Options &options;
  const Responses &responses;
  const Vector &penalties;
  std::shared_ptr<const PackedMatrix> packed;
  std::vector<Vector> &kept;  // by position: the margins of all rows; none unless they are wanted
};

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

void keep_margins(const Fold &fold, const Vector &margins, Index outputs, Vector &all) {
  for (Index i = 0; i < length(fold.rows); ++i)
    std::copy_n(&margins[i * outputs], outputs, &all[fold.rows[i] * outputs]);
}

FoldResult run_fold(const Trial &trial, const Fold &fold, StopSignal &stop) {
  FoldResult result{std::vector<Scores>(trial.penalties.size()), stop.poll()};
  if (result.outcome.status != VRS_OK) return result;
  const Dataset &data = trial.design.data();
  const Index outputs = trial.responses.outputs;
  // A start may have been fitted to the held-out rows, and would last wherever the fold's own rows
  // leave a coefficient undetermined.
  Options bound = stop.bind(trial.options);
  bound.start = nullptr;
  const Vector weights = training_weights(data, fold);
  LinearFitter fitter(trial.design, bound, weights.data());
  fitter.use_packed(trial.packed);

  Scorer scorer(data, fold.rows, trial.options, trial.responses.classes);
  MarginBatch batch(trial.design, trial.options, scorer.rows(), outputs, length(trial.penalties));
  Buffer<Index> positions;  // of the models in the batch
  Conclusion scoring;
  const auto score_batch = [&] {
    const std::vector<Vector> &margins = batch.take_margins();
    for (Index k = 0; k < length(positions) && (scoring = stop.poll()).status == VRS_OK; ++k) {
      result.scores[positions[k]] = scorer(margins[k]);
      if (!trial.kept.empty()) keep_margins(fold, margins[k], outputs, trial.kept[positions[k]]);
    }
    positions.clear();
  };
  Index fits = 0;
  const auto take = [&](Index position, const Fit &fit) {
    if (ends_call(fit.report.status)) return;
    batch.add(fit.model);
    positions.push_back(position);
    if (++fits == length(trial.penalties) || batch.full()) score_batch();
  };
  result.outcome = walk_path(fitter, trial.penalties, trial.options.l1_ratio, stop, take);
  if (result.outcome.status == VRS_OK) result.outcome = scoring;
  return result;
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
  path.one_se_index = largest_penalty_within(path, measure, lowest + error);
}

Buffer<std::int32_t> fold_of_rows(const std::vector<Fold> &folds, Index rows) {
  Buffer<std::int32_t> fold_of(rows, -1);
  for (const Fold &fold : folds) {
    for (const Index row : fold.rows) fold_of[row] = static_cast<std::int32_t>(fold.name);
  }
  return fold_of;
}

}  // namespace

Path cross_validate(const Dataset &data, const Options &options, Vector penalties,
                    const std::int32_t *folds) {
  const Measure measure = chosen_measure(options);
  StopSignal::Shared signals(options);
  StopSignal stop(signals, true);
  const Design design(data, options);

  // Fits that run at once share the threads and the memory. A loss callback allows only one.
  const Index threads = options.threads == 0 ? available_cores() : options.threads;
  const Index fold_count = folds != nullptr ? count_folds(data, folds) : options.folds;
  const Index workers =
      options.custom_loss.function != nullptr ? 1 : std::min(threads, fold_count + 1);
  Options shared = options;
  shared.threads = threads / workers;
  // Each fitter counts the design, which is there only once.
  shared.max_memory =
      design.bytes() + (options.max_memory - design.bytes()) / static_cast<double>(workers);

  const Options bound = stop.bind(shared);
  std::optional<LinearFitter> whole(std::in_place, design, bound);
  const std::vector<Fold> parts = make_folds(data, options, folds);
  Collective alone;
  const Responses responses(data, data_or_null(data.weights),
                            choose_loss(options, baseline_kernels()), alone);
  if (ranks_pairs(measure))
    check_folds_have_pairs(data, options, responses.classes, parts, measure);
  const Penalties chosen = choose_penalties(data, options, *whole, std::move(penalties));

  std::vector<Vector> kept(options.keep_predictions ? chosen.values.size() : 0);
  for (Vector &margins : kept) margins.assign(data.matrix.rows * responses.outputs, kNaN);
  const auto packed = whole->pack_for(length(chosen.values));
  const Trial trial{design, shared, responses, chosen.values, packed, kept};
  Path path;
  std::vector<FoldResult> results(parts.size());
  share_out(
      static_cast<int>(workers), length(parts), signals,
      [&] {
        stop.enter_fold(0, length(parts));
        path = collect_path(*whole, chosen, options.l1_ratio, stop);
        whole.reset();
      },
      [&](Index k, StopSignal &signal) {
        signal.enter_fold(k + 1, length(parts));
        results[k] = run_fold(trial, parts[k], signal);
      });
  stop.relay_progress();

  path.folds = length(parts);
  path.loss = built_in_loss(options);
  path.fold_of = fold_of_rows(parts, data.matrix.rows);
  for (Index k = 0; k < path.folds && path.outcome.status == VRS_OK; ++k) {
    const Conclusion &outcome = results[k].outcome;
    if (outcome.status == VRS_OK) continue;
    path.outcome = {outcome.status, text("in fold ", parts[k].title, ", ", outcome.message)};
  }
  for (PathPoint &point : path.points) {
    summarise(results, point);
    if (!kept.empty()) point.held_out_margins = std::move(kept[point.position]);
  }
  choose_points(path, measure);
  return path;
}

}  // namespace vrs
