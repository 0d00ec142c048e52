#pragma once

#include "base/collective.hpp"
#include "data/dataset.hpp"
#include "inference/families.hpp"
#include "options/options.hpp"

namespace vrs {

// The arguments of vrs_infer().
struct InferenceRequest {
  const Model &model;
  const Dataset &data;
  const Options &options;
  std::int32_t kind;
  const std::int32_t *clusters;
  const double *weights = nullptr;  // unless null, in place of the data's own
};

// The model's family. Fails, with the reason, if this covariance does not exist for it.
const Family &accept_request(const InferenceRequest &request, Collective &ranks);

}  // namespace vrs
