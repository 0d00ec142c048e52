#include "scores/folds.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/random.hpp"
#include "data/schema.hpp"
#include "scores/scores.hpp"

namespace vrs {
namespace {

// Deals one class after another round the folds, so that both the folds' sizes and their shares
// of each class differ by at most one. Survival data has two: the censored rows and the events.
Buffer<std::int32_t> deal(const Dataset &data, const Options &options) {
  const bool classifier = has_classes(built_in_loss(options));
  const bool survival = is_survival(built_in_loss(options));
  std::map<double, Buffer<Index>> strata;
  Index rows = 0;
  for (Index row = 0; row < data.matrix.rows; ++row) {
    if (row_weight(data, row) == 0) continue;
    const bool event = survival && is_event(data, row);
    strata[classifier ? data.labels[row] : static_cast<double>(event)].push_back(row);
    ++rows;
  }
  if (options.folds > rows) {
    fail(VRS_ERROR_OPTION, "folds is ", options.folds, "; it must be at most ", rows,
         ", the number of rows", data.weights.empty() ? "" : " with positive weight");
  }
  Buffer<std::int32_t> fold_of(data.matrix.rows, 0);
  Random random(options.seed);
  Index dealt = 0;
  for (auto &[label, members] : strata) {
    random.shuffle(members.data(), length(members));
    for (const Index row : members)
      fold_of[row] = static_cast<std::int32_t>(dealt++ % options.folds);
  }
  return fold_of;
}

std::vector<Fold> group_rows(const Dataset &data, const std::int32_t *fold_of) {
  std::map<std::int32_t, Fold> by_name;
  for (Index row = 0; row < data.matrix.rows; ++row) {
    if (fold_of[row] < 0) {
      fail(VRS_ERROR_ARGUMENT, "the fold of row ", row + data.position_base, " is ", fold_of[row],
           "; it must not be negative");
    }
    if (row_weight(data, row) == 0) continue;
    Fold &fold = by_name[fold_of[row]];
    fold.name = fold_of[row];
    fold.rows.push_back(row);
  }
  if (by_name.size() < 2) {
    fail(VRS_ERROR_ARGUMENT,
         "all rows with positive weight are in one fold; cross-validation needs at least 2 folds");
  }
  std::vector<Fold> folds;
  folds.reserve(by_name.size());
  const Schema *names = fold_of == data.folds.data() ? data.schema.get() : nullptr;
  for (auto &[name, fold] : by_name) {
    fold.title = shown_code(names, Role::kFold, name);
    folds.push_back(std::move(fold));
  }
  return folds;
}

void check_classes_are_spread(const Dataset &data, const std::vector<Fold> &folds) {
  struct Spread {
    Index rows = 0;
    const Fold *first_fold = nullptr;
    const Fold *last_fold = nullptr;
  };
  std::map<double, Spread> classes;
  for (const Fold &fold : folds) {
    for (const Index row : fold.rows) {
      Spread &spread = classes[data.labels[row]];
      if (spread.rows++ == 0) spread.first_fold = &fold;
      spread.last_fold = &fold;
    }
  }
  for (const auto &[label, spread] : classes) {
    if (spread.first_fold != spread.last_fold) continue;
    fail(VRS_ERROR_DATA, "class ", shown_code(data.schema.get(), Role::kTarget, label), " has ",
         spread.rows, spread.rows == 1 ? " row," : " rows, all", " in fold ",
         spread.first_fold->title,
         ", whose training part therefore lacks it; each class needs rows in at least 2 folds");
  }
}

void check_events_are_spread(const Dataset &data, const std::vector<Fold> &folds) {
  const auto has_event = [&](const Fold &fold) {
    return std::any_of(fold.rows.begin(), fold.rows.end(),
                       [&](Index row) { return is_event(data, row); });
  };
  if (std::count_if(folds.begin(), folds.end(), has_event) != 1) return;
  fail(VRS_ERROR_DATA, "all events are in fold ",
       std::find_if(folds.begin(), folds.end(), has_event)->title,
       ", whose training part therefore has none; at least 2 folds need events");
}

}  // namespace

std::vector<Fold> make_folds(const Dataset &data, const Options &options,
                             const std::int32_t *given) {
  if (given != nullptr && is_given(options, "folds")) {
    fail(VRS_ERROR_OPTION,
         "folds is set, but cross-validation over given folds would ignore it; set only one of "
         "them");
  }
  std::vector<Fold> folds =
      given != nullptr ? group_rows(data, given) : group_rows(data, deal(data, options).data());
  if (has_classes(built_in_loss(options))) check_classes_are_spread(data, folds);
  if (is_survival(built_in_loss(options))) check_events_are_spread(data, folds);
  return folds;
}

Index count_folds(const Dataset &data, const std::int32_t *given) {
  return length(std::set<std::int32_t>(given, given + data.matrix.rows));
}

Vector training_weights(const Dataset &data, const Fold &fold) {
  Vector weights = data.weights.empty() ? Vector(data.matrix.rows, 1) : data.weights;
  for (const Index row : fold.rows) weights[row] = 0;
  return weights;
}

Vector training_weights(const Dataset &data, const Split &split) {
  Vector weights(data.matrix.rows);
  for (Index row = 0; row < data.matrix.rows; ++row) {
    weights[row] = split.training[row] * row_weight(data, row);
    if (split.training[row] >= 0 && weights[row] <= kLargestRowValue) continue;
    fail(VRS_ERROR_DATA, "in split ", split.number, " (from 0), the training factor of row ",
         row + data.position_base, " is ", split.training[row],
         "; it must not be negative, nor make a weight above ", kLargestRowValue);
  }
  return weights;
}

Fold test_part(const Dataset &data, const Options &options, const Split &split) {
  const bool once = is_survival(built_in_loss(options));
  Fold fold;
  for (Index row = 0; row < data.matrix.rows; ++row) {
    const Index times = split.testing[row];
    if (times < 0 || (once && times > 1)) {
      fail(VRS_ERROR_DATA, "split ", split.number, " (from 0) tests row ", row + data.position_base,
           " ", times, " times; that must be ", once ? "0 or 1" : "0 or more");
    }
    if (row_weight(data, row) > 0) fold.rows.insert(fold.rows.end(), times, row);
  }
  if (fold.rows.empty())
    fail(VRS_ERROR_DATA, "split ", split.number, " (from 0) tests no row that has weight");
  return fold;
}

}  // namespace vrs
