#include "pieces.hpp"

#include <algorithm>
#include <filesystem>
#include <numeric>

#include "common/encoding.hpp"
#include "common/signatures.hpp"

namespace vrs::mpi {
namespace {

using cli::Failure;

// The lines of a file that start at bytes `begin` to `end - 1`.
struct Piece {
  std::string path;
  std::int64_t file_size;
  std::int64_t begin;
  std::int64_t end;
};

ByteReader read_range(const std::string &path, std::int64_t begin, std::int64_t end) {
  return [read = cli::open_bytes(path, begin), left = end - begin](char *buffer,
                                                                   std::size_t capacity) mutable {
    const auto count =
        static_cast<std::size_t>(std::min(left, static_cast<std::int64_t>(capacity)));
    if (read(buffer, count) < count) throw Failure("cannot read: it is damaged, or has shrunk");
    left -= static_cast<std::int64_t>(count);
    return count;
  };
}

// The first byte from `position` on that starts a line, or the end of the file.
std::int64_t next_line_start(const Piece &piece, std::int64_t position) {
  if (position == 0) return 0;
  ByteStream text(read_range(piece.path, position - 1, piece.file_size));
  for (; position < piece.file_size; ++position, text.skip(1)) {
    const std::string_view pair = text.peek(2).substr(0, 2);
    if (is_line_break(pair[0]) && pair != "\r\n") break;
  }
  return position;
}

std::int64_t lines_before(const Piece &piece) {
  ByteStream text(read_range(piece.path, 0, next_line_start(piece, piece.begin)));
  cli::LineCounter counter;
  for (std::string_view block = text.peek(); !block.empty(); block = text.peek()) {
    counter.count(block);
    text.skip(block.size());
  }
  return counter.lines();
}

cli::TextPart part_for(const Piece &piece) {
  if (const std::int64_t size = size_of_file(piece.path); size != piece.file_size) {
    throw Failure(piece.path + ": it has " + std::to_string(size) + " bytes here, but had " +
                  std::to_string(piece.file_size) + " on rank 0");
  }
  if (piece.begin == 0 && piece.end == piece.file_size) return {piece.path, {}, {}};
  const auto open = [piece] {
    return read_range(piece.path, next_line_start(piece, piece.begin),
                      next_line_start(piece, piece.end));
  };
  return {piece.path, open, [piece] { return lines_before(piece); }};
}

}  // namespace

std::int64_t size_of_file(const std::string &path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (path == "-" || (!error && !std::filesystem::is_regular_file(status))) {
    throw Failure(path +
                  ": a sharded fit reads regular files, not folders, pipes or standard input");
  }
  const auto size = static_cast<std::int64_t>(std::filesystem::file_size(path, error));
  if (error) throw Failure(path + ": cannot open: " + error.message());
  return size;
}

bool can_be_cut(const std::string &path) {
  const std::int64_t size = size_of_file(path);
  return cli::about_file(path, [&] {
    ByteStream bytes(read_range(path, 0, size));
    const std::string_view start = bytes.peek();
    return describe_binary(start).empty() && !Encoding::of(start).is_wide();
  });
}

std::vector<cli::TextPart> share_of(const std::vector<std::string> &paths,
                                    const std::vector<std::int64_t> &sizes,
                                    const std::vector<std::int64_t> &cuttable, int rank,
                                    int ranks) {
  const std::int64_t total = std::accumulate(sizes.begin(), sizes.end(), std::int64_t{0});
  const auto cut = [&](int at) { return total / ranks * at + total % ranks * at / ranks; };

  std::vector<cli::TextPart> share;
  std::int64_t file_start = 0;
  for (std::size_t index = 0; index < paths.size(); ++index) {
    const std::int64_t size = sizes[index];
    const std::int64_t begin = std::max<std::int64_t>(cut(rank) - file_start, 0);
    const std::int64_t end = std::min(cut(rank + 1) - file_start, size);
    file_start += size;
    if (cuttable[index] != 0) {
      if (begin < end) share.push_back(part_for({paths[index], size, begin, end}));
    } else if (begin <= size / 2 && size / 2 < end) {
      share.push_back(part_for({paths[index], size, 0, size}));
    }
  }
  return share;
}

}  // namespace vrs::mpi
