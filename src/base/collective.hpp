#pragma once

#include "base/error.hpp"
#include "base/types.hpp"

namespace vrs {

// Thrown to leave an inner loop when a limit is reached; the snapshot loop catches it.
struct Interruption {
  vrs_status status;
  int rank;
};

// The ranks of a sharded fit; with one rank every operation does nothing.
//
// A rank that fails cannot know the length of the next reduction. So each reduction starts with a
// frame of fixed length, in which a failing rank tells all the others to stop. A short reduction
// fits in the frame's payload, and takes one round; a long one takes a second.
class Collective {
 public:
  Collective() = default;
  Collective(int rank, int ranks, vrs_allreduce_fn allreduce, void *user)
      : rank_(rank), ranks_(ranks), allreduce_(allreduce), user_(user) {}

  [[nodiscard]] bool sharded() const { return ranks_ > 1; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int ranks() const { return ranks_; }
  [[nodiscard]] Index rounds() const { return rounds_; }
  [[nodiscard]] Index bytes() const { return bytes_; }

  void sum(double *values, Index count);
  void max(double *values, Index count);
  double sum(double value) {
    sum(&value, 1);
    return value;
  }
  double max(double value) {
    max(&value, 1);
    return value;
  }

  // Asks all ranks to stop. They learn of it together, at the next reduction.
  void request_stop(vrs_status status) { request_ = status; }
  // The status is VRS_OK until a reduction has carried a request to all ranks.
  [[nodiscard]] Interruption agreed_stop() const { return stop_; }

  // Tells the other ranks of a failure here, and returns the error that all of them report.
  Error share_failure(const Error &error) noexcept;

 private:
  struct Frame;

  void exchange(Frame &frame, Index count, int operation, const Error *failure = nullptr);
  Interruption lowest_rank_with(vrs_status status);
  [[noreturn]] void spread_failure(const Error *failure);
  void call(double *values, Index count, int operation);

  int rank_ = 0;
  int ranks_ = 1;
  vrs_allreduce_fn allreduce_ = nullptr;
  void *user_ = nullptr;
  vrs_status request_ = VRS_OK;
  Interruption stop_{VRS_OK, 0};
  bool ended_ = false;
  Index rounds_ = 0;
  Index bytes_ = 0;
};

}  // namespace vrs
