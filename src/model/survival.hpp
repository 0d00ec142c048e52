// What a Cox model has beside its coefficients: the baseline hazard, and survival curves.
#pragma once

#include "data/dataset.hpp"
#include "model/model.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

// The baseline hazard under the coefficients in `point`, with no intercept. `known` is any
// evaluated snapshot, which saves half a pass if it is at that point.
BaselineHazard find_baseline_hazard(LinearProblem &problem, const Vector &point,
                                    const Snapshot &known);

// Fails unless the model has a baseline hazard.
const BaselineHazard &hazard_of(const Model &model);

// The chance that row i survives past times[t], as out[i * count + t]. It writes nothing if it
// fails.
void predict_survival(const Model &model, const Dataset &data, const double *times, Index count,
                      double *out);

}  // namespace vrs
