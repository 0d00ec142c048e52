// What is known of a method before it runs. Each defines one Engine, beside its code.
#pragma once

#include <memory>
#include <string_view>

#include "methods/driver/method.hpp"
#include "methods/driver/profile.hpp"

namespace vrs {

// What auto expects of an engine.
struct Forecast {
  double passes = kInfinity;  // its time, in snapshots; infinite: not worth starting with
  bool reliable = false;      // the conditioning of the data barely affects it
  double repeat = kInfinity;  // for each further fit of a path, if that is much less
  double pass_time = 1;       // of each pass that it counts, over a snapshot's
};

struct Engine {
  const char *name;
  // A problem with any other feature is refused, so a new feature starts with no engine.
  Features accepts;
  // What else it needs and the problem lacks, or null.
  const char *(*obstacle)(const Profile &);
  double (*bytes)(const Profile &);
  // Null if auto never starts with it.
  Forecast (*forecast)(const Profile &);
  std::unique_ptr<Method> (*make)(Problem &, const MethodSettings &);
  // Whether it keeps to Problem::movable in the columns too; see Aliases.
  bool holds_columns;
  // The tuning options that it reads, each between spaces.
  std::string_view options;
};

extern const Engine kAuto, kSvrg, kSarah, kBbSvrg, kBbSarah, kSgd, kAdaptiveSvrg, kNewton,
    kNewtonCg, kSdca, kGram, kCoordinate, kSchur, kQuasiNewton;

inline const char *no_obstacle(const Profile & /*profile*/) { return nullptr; }

}  // namespace vrs
