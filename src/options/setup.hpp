// From options to the parts of a problem.
#pragma once

#include "options/options.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

int thread_count(const Options &options);
Limits limits_of(const Options &options);

// Fails if this CPU lacks the instruction set asked for. Ranks take the best that all of them have.
const Kernels &choose_kernels(const Options &options, Collective &collective);
RowLoss choose_loss(const Options &options, const Kernels &kernels);
// Gives a model the parameters of the losses.
void copy_loss_parameters(const Options &options, Model &model);

// Fails on every rank unless all have the same options, and returns the width that they share.
Index agree_on_problem(const Dataset &data, const Options &options, Collective &collective);

// Fails on every rank unless all have the same coefficients, and gives them one index base.
void agree_on_model(Model &model, Collective &collective);

}  // namespace vrs
