// Gives each rank its rows, with their weights and offsets.
#pragma once

#include <string>
#include <vector>

#include "cli/fit/request.hpp"

namespace vrs::mpi {

struct Shard {
  cli::Owned<vrs_data> data;
  std::vector<std::int64_t> rows_by_rank;
};

// Collective.
Shard read_shard(const std::vector<std::string> &files, const cli::FitRequest &request);

}  // namespace vrs::mpi
