#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/buffer.hpp"
#include "methods/driver/settings.hpp"
#include "model/model.hpp"

namespace vrs {

// Bounds l1, l2 and penalty factors, so that their products stay finite.
inline constexpr double kLargestPenalty = 1e100;

struct Options : MethodSettings, LossParameters {
  std::string loss = "logistic";
  std::string class_weight = "equal";
  std::optional<double> l2;
  double l1 = 0;
  bool intercept = true;
  bool standardize = false;
  bool least_norm = false;
  bool group_classes = false;
  bool group_factors = false;

  double max_seconds = kInfinity;
  double max_memory = kInfinity;  // bytes
  Index threads = 1;              // 0: all cores
  std::string instruction_set = "auto";

  double l1_ratio = 1;
  Index path_length = 100;
  std::optional<double> path_min_ratio;
  std::optional<Index> path_max_columns;
  std::optional<Index> path_max_entered;
  Index folds = 5;
  std::string cv_measure = "deviance";
  bool keep_predictions = false;

  Vector penalty_factors;
  Vector lower_limits, upper_limits;  // both empty, or one of each a column
  Buffer<std::int32_t> groups;        // of each column
  Vector group_weights;               // empty: the roots of their sizes
  Vector weighted_classes, class_weights;
  std::shared_ptr<const Model> start;
  Callback<vrs_cancel_fn> cancel;
  Callback<vrs_loss_fn> custom_loss;
  bool custom_loss_has_second = false;
  Callback<vrs_allreduce_fn> allreduce;
  int rank = 0;
  int ranks = 1;

  std::uint64_t given = 0;  // bit i: row i of the options table was set
};

// Each checks the value against the options table, and changes nothing if it fails.
void set_option_text(Options &options, std::string_view name, std::string_view value);
void set_option_real(Options &options, std::string_view name, double value);
void set_option_integer(Options &options, std::string_view name, Index value);

// The value of a real option that always has one.
double real_option(const Options &options, std::string_view name);
bool is_given(const Options &options, std::string_view name);

enum class Call { kFit, kMinimize, kPath, kCrossValidate };

// Refuses whatever was set that `call`, the loss or the method would ignore.
void refuse_unused_options(const Options &options, Call call);

}  // namespace vrs
