#pragma once

#include <vector>

#include "methods/driver/engine.hpp"

namespace vrs {

struct Stage {
  const Engine *engine;
  double forecast;                      // in passes
  double allowance;                     // the passes after which the next stage takes over
  double repeat_allowance = kInfinity;  // the same for the later fits of a path
  bool reliable = false;
};

// The engines that auto tries, in order. It depends on nothing but the profile.
std::vector<Stage> make_plan(const Profile &profile);

// Whether a survey of the columns could save more than it costs, if it finds a large factor.
bool worth_surveying(const Profile &profile, const std::vector<Stage> &plan);

}  // namespace vrs
