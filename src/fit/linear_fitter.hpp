#pragma once

#include <memory>

#include "base/collective.hpp"
#include "fit/design.hpp"
#include "fit/first_penalty.hpp"
#include "fit/stop_signal.hpp"
#include "methods/driver/report.hpp"
#include "model/model.hpp"

namespace vrs {

class PackedMatrix;

struct Fit {
  Model model;
  Report report;
};

// One linear problem, solved for one penalty after another. Each solve starts from the last
// solution and keeps what the engine has built. `max_seconds` counts from construction.
class LinearFitter {
 public:
  // The arguments must outlive the fitter. `weights`, if given, replace the data's own.
  LinearFitter(const Design &design, const Options &options, const double *weights = nullptr,
               Collective *ranks = nullptr);
  ~LinearFitter();

  [[nodiscard]] double total_weight() const;

  // The smallest l1 at which every penalised coefficient is 0; 0 if they all are anyway.
  Zeroing zeroing_l1();

  // Before so many fits. Returns the copy of the rows that they will read, if any, which other
  // fitters of the same design and options can use too.
  std::shared_ptr<const PackedMatrix> pack_for(Index fits);
  void use_packed(std::shared_ptr<const PackedMatrix> packed);

  Fit fit(Strengths strengths, Index path_index = 0);
  // After a fit that has no minimum: the rows whose loss falls for ever along the direction found.
  // See Existence::separated_rows.
  Buffer<Index> separated_rows();
  // The aliased columns that are not in a rising list, and all that stand in for them. The
  // intercept follows the last column.
  [[nodiscard]] Buffer<Index> tied_columns(const Buffer<Index> &but_for) const;

 private:
  class State;
  template <class Action>
  auto naming_sizes(const Action &action);

  const Design &design_;
  Index outputs_ = 0;  // until they are known
  std::unique_ptr<State> state_;
};

}  // namespace vrs
