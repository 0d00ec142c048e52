// Cuts files of LIBSVM text between lines, and reads the parts. Nothing here communicates.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cli/input/data_files.hpp"

namespace vrs::mpi {

// The lines of a file that start at bytes `begin` to `end - 1`.
struct Piece {
  std::string path;
  std::int64_t file_size = 0;
  std::int64_t begin = 0;
  std::int64_t end = 0;

  [[nodiscard]] bool is_whole() const { return begin == 0 && end == file_size; }
};

// Fails for anything but a regular file, since a pipe can neither be shared nor read again.
Piece whole_file(const std::string &path);

// False for a file that can only be read from its start: compressed, or in UTF-16 or UTF-32.
bool can_be_cut(const std::string &path);

// The share of `rank` when `files` are laid end to end and cut into `ranks` equal parts. A file
// that is not `cuttable` goes whole to the part that holds its middle, so the rows keep their
// order.
std::vector<Piece> share_of(const std::vector<Piece> &files,
                            const std::vector<std::int64_t> &cuttable, int rank, int ranks);

// A fault in the text is reported with its file and its line in that file.
cli::TextData read_pieces(const std::vector<Piece> &pieces, const cli::IndexBase &base);

}  // namespace vrs::mpi
