// Gives each rank its rows, with their weights, offsets and the like.
#pragma once

#include <string>
#include <vector>

#include "cli/fit/request.hpp"
#include "cli/input/row_values.hpp"

namespace vrs::mpi {

struct Shard {
  cli::Owned<vrs_data> data;
  std::vector<std::int64_t> rows_by_rank;
  std::int64_t rows = 0;  // of all ranks
  std::int64_t cols = 0;  // of the widest rank
  cli::RowCodes codes;
};

// Collective.
Shard read_shard(const std::vector<std::string> &files, const cli::FitRequest &request);

}  // namespace vrs::mpi
