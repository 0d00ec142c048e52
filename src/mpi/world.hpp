// What the ranks of the program do together. Every function but rank() and ranks() is collective.
#pragma once

#include <cstdint>
#include <functional>
#include <new>
#include <string>
#include <vector>

#include "cli/library.hpp"
#include "vrsolver_mpi.h"

namespace vrs::mpi {

// Thrown on every rank at once, so that all of them can finalise MPI.
struct SharedFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline int rank() {
  int value = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &value);
  return value;
}

inline int ranks() {
  int value = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &value);
  return value;
}

// Runs `step`, which must not communicate. If it throws on any rank, all throw a SharedFailure.
template <class Step>
void each_rank(Step step) {
  vrs_error error{};
  const auto keep = [&](std::string_view message) {
    message.copy(error.message, sizeof error.message - 1);
    return VRS_ERROR_ARGUMENT;
  };
  vrs_status status = VRS_OK;
  try {
    step();
  } catch (const std::bad_alloc &) {
    status = keep("out of memory");
  } catch (const std::exception &failure) {
    status = keep(failure.what());
  }
  if (vrs_mpi_agree(MPI_COMM_WORLD, status, &error) < 0) throw SharedFailure(error.message);
}

// One value from each rank, in their order.
inline std::vector<std::int64_t> gather(std::int64_t value) {
  std::vector<std::int64_t> values(static_cast<std::size_t>(ranks()));
  MPI_Allgather(&value, 1, MPI_INT64_T, values.data(), 1, MPI_INT64_T, MPI_COMM_WORLD);
  return values;
}

// On rank 0, the values of all ranks in their order. Elsewhere, nothing.
inline std::vector<double> gather_on_first(const std::vector<double> &values) {
  const auto count = static_cast<int>(values.size());
  std::vector<int> counts;
  std::vector<int> starts{0};
  for (const std::int64_t other : gather(count)) {
    counts.push_back(static_cast<int>(other));
    starts.push_back(starts.back() + counts.back());
  }
  std::vector<double> all(rank() == 0 ? starts.back() : 0);
  MPI_Gatherv(values.data(), count, MPI_DOUBLE, all.data(), counts.data(), starts.data(),
              MPI_DOUBLE, 0, MPI_COMM_WORLD);
  return all;
}

// Overwrites `values`, which has one length everywhere, with rank 0's.
inline void broadcast(std::vector<std::int64_t> &values) {
  MPI_Bcast(values.data(), static_cast<int>(values.size()), MPI_INT64_T, 0, MPI_COMM_WORLD);
}

// A vrs_allreduce_fn, for the calls that the MPI adapter does not wrap.
inline std::int32_t all_reduce(void * /*user*/, double *values, std::int64_t count,
                               std::int32_t operation) {
  if (count > INT32_MAX) return 1;
  return MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), MPI_DOUBLE,
                       operation == VRS_REDUCE_MAX ? MPI_MAX : MPI_SUM, MPI_COMM_WORLD);
}

inline bool on_any_rank(bool condition) {
  int any = condition ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return any != 0;
}

inline bool same_on_all_ranks(const std::vector<std::string> &words) {
  std::string joined;
  for (const std::string &word : words) joined.append(word).push_back('\0');
  const auto mine = static_cast<std::int64_t>(std::hash<std::string>{}(joined));
  return !on_any_rank(gather(mine).front() != mine);
}

}  // namespace vrs::mpi
