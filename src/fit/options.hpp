#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/buffer.hpp"
#include "fit/model.hpp"
#include "methods/settings.hpp"

namespace vrs {

struct Options : MethodSettings {
  std::string loss = "logistic";
  double huber_delta = 1;
  std::optional<double> l2;
  double l1 = 0;
  bool intercept = true;
  bool standardize = false;

  double max_seconds = kInfinity;
  double max_memory = kInfinity;  // bytes
  Index threads = 1;              // 0: all cores
  std::string instruction_set = "auto";

  double l1_ratio = 1;
  Index path_length = 100;
  std::optional<double> path_min_ratio;
  Index folds = 5;
  std::string cv_measure = "deviance";

  Vector penalty_factors;
  std::shared_ptr<const Model> start;
  Callback<vrs_cancel_fn> cancel;
  Callback<vrs_loss_fn> custom_loss;
  bool custom_loss_has_second = false;
  Callback<vrs_allreduce_fn> allreduce;
  int rank = 0;
  int ranks = 1;

  std::uint64_t given = 0;  // bit i: row i of the options table was set
};

enum class Call { kFit, kMinimize, kPath, kCrossValidate };

// Refuses whatever was set that `call`, the loss or the method would ignore.
void refuse_unused_options(const Options &options, Call call);

}  // namespace vrs
