// Cuts files of LIBSVM text between lines. Nothing here communicates.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cli/input/data_files.hpp"

namespace vrs::mpi {

// Fails for anything but a regular file, since a pipe can neither be shared nor read again.
std::int64_t size_of_file(const std::string &path);

// False for a file that can only be read from its start: compressed, or in UTF-16 or UTF-32.
bool can_be_cut(const std::string &path);

// The share of `rank` when files of these `sizes` are laid end to end and cut into `ranks` equal
// parts. A file that is not `cuttable` goes whole to the part that holds its middle, so the rows
// keep their order.
std::vector<cli::TextPart> share_of(const std::vector<std::string> &paths,
                                    const std::vector<std::int64_t> &sizes,
                                    const std::vector<std::int64_t> &cuttable, int rank, int ranks);

}  // namespace vrs::mpi
