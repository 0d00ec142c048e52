#include "pieces.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <memory>

#include "cli/input.hpp"

namespace vrs::mpi {
namespace {

using cli::ByteReader;
using cli::Failure;

bool is_line_break(int letter) { return letter == '\n' || letter == '\r'; }

std::ifstream open_file(const std::string &path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw Failure(std::string("cannot open: ") + std::strerror(errno));
  return file;
}

std::string first_bytes(const ByteReader &reader) {
  std::string start(8, '\0');
  start.resize(reader(start.data(), start.size()));
  return start;
}

// UTF-16 and UTF-32 have a zero byte in each ASCII character.
bool is_wide_text(const std::string &start) {
  return start.find('\0') != std::string::npos || start.rfind("\xFF\xFE", 0) == 0 ||
         start.rfind("\xFE\xFF", 0) == 0;
}

ByteReader read_range(const std::string &path, std::int64_t begin, std::int64_t end) {
  auto file = std::make_shared<std::ifstream>(open_file(path));
  file->seekg(begin);
  return [file, left = end - begin](char *buffer, std::size_t capacity) mutable {
    const std::int64_t count = std::min(left, static_cast<std::int64_t>(capacity));
    if (!file->read(buffer, count)) throw Failure("cannot read: it is damaged, or has shrunk");
    left -= count;
    return static_cast<std::size_t>(count);
  };
}

// The first byte from `position` on that starts a line, or the end of the file.
std::int64_t next_line_start(const Piece &piece, std::int64_t position) {
  if (position == 0) return 0;
  std::ifstream file = open_file(piece.path);
  file.seekg(position - 1);
  while (position < piece.file_size && !is_line_break(file.get())) {
    if (!file) throw Failure("cannot read: it is damaged, or has shrunk");
    ++position;
  }
  return position;
}

ByteReader open_piece(const Piece &piece) {
  if (piece.is_whole()) return cli::open_input(piece.path);
  return read_range(piece.path, next_line_start(piece, piece.begin),
                    next_line_start(piece, piece.end));
}

// The piece with everything before it blanked out, so that lines have their numbers in the file.
ByteReader open_piece_in_place(const Piece &piece) {
  return [before = read_range(piece.path, 0, next_line_start(piece, piece.begin)),
          own = open_piece(piece)](char *buffer, std::size_t capacity) {
    const std::size_t count = before(buffer, capacity);
    std::replace_if(
        buffer, buffer + count, [](char letter) { return !is_line_break(letter); }, ' ');
    return count > 0 ? count : own(buffer, capacity);
  };
}

// One piece after another, with a line break after each.
ByteReader join(const std::vector<Piece> &pieces) {
  return [&pieces, next = pieces.begin(), current = ByteReader()](
             char *buffer, std::size_t capacity) mutable -> std::size_t {
    if (!current) {
      if (next == pieces.end()) return 0;
      current = open_piece(*next++);
    }
    if (const std::size_t count = current(buffer, capacity); count > 0) return count;
    current = nullptr;
    *buffer = '\n';
    return 1;
  };
}

void check_joinable(const Piece &piece) {
  const std::int64_t size = whole_file(piece.path).file_size;
  cli::about_file(piece.path, [&] {
    if (size != piece.file_size) {
      throw Failure("it has " + std::to_string(size) + " bytes here, but had " +
                    std::to_string(piece.file_size) + " on rank 0");
    }
    if (is_wide_text(first_bytes(cli::open_input(piece.path)))) {
      throw Failure("it is UTF-16, UTF-32 or binary; files that share a rank must be UTF-8");
    }
  });
}

}  // namespace

Piece whole_file(const std::string &path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (path == "-" || (!error && !std::filesystem::is_regular_file(status))) {
    throw Failure(path +
                  ": a sharded fit reads regular files, not folders, pipes or standard input");
  }
  const auto size = static_cast<std::int64_t>(std::filesystem::file_size(path, error));
  if (error) throw Failure(path + ": cannot open: " + error.message());
  return {path, size, 0, size};
}

bool can_be_cut(const std::string &path) {
  const std::int64_t size = whole_file(path).file_size;
  const std::string start =
      cli::about_file(path, [&] { return first_bytes(read_range(path, 0, size)); });
  return cli::compression_of(start).empty() && !is_wide_text(start);
}

std::vector<Piece> share_of(const std::vector<Piece> &files,
                            const std::vector<std::int64_t> &cuttable, int rank, int ranks) {
  std::int64_t total = 0;
  for (const Piece &file : files) total += file.file_size;
  const auto cut = [&](int at) { return total / ranks * at + total % ranks * at / ranks; };

  std::vector<Piece> share;
  std::int64_t file_start = 0;
  for (std::size_t index = 0; index < files.size(); ++index) {
    Piece piece = files[index];
    const std::int64_t begin = std::max<std::int64_t>(cut(rank) - file_start, 0);
    const std::int64_t end = std::min(cut(rank + 1) - file_start, piece.file_size);
    file_start += piece.file_size;
    if (cuttable[index] != 0) {
      piece.begin = begin;
      piece.end = end;
      if (begin < end) share.push_back(piece);
    } else if (begin <= piece.file_size / 2 && piece.file_size / 2 < end) {
      share.push_back(piece);
    }
  }
  return share;
}

cli::Owned<vrs_data> read_pieces(const std::vector<Piece> &pieces, std::int32_t index_base) {
  if (pieces.size() == 1 && pieces.front().is_whole()) {
    return cli::read_libsvm_file(pieces.front().path, index_base);
  }
  std::for_each(pieces.begin(), pieces.end(), check_joinable);
  try {
    return cli::read_libsvm(join(pieces), index_base);
  } catch (const Failure &) {
    // That message counts the lines of the joined text. Only now is it worth counting each file's.
    for (const Piece &piece : pieces) {
      cli::about_file(piece.path,
                      [&] { cli::read_libsvm(open_piece_in_place(piece), index_base); });
    }
    throw;
  }
}

}  // namespace vrs::mpi
