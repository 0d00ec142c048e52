#include "shard.hpp"

#include <algorithm>
#include <numeric>

#include "cli/fit/label_check.hpp"
#include "cli/input/number_list.hpp"
#include "cli/output.hpp"
#include "pieces.hpp"
#include "rank_names.hpp"
#include "world.hpp"

namespace vrs::mpi {
namespace {

using cli::Failure;
using Pieces = std::vector<cli::TextPart>;

std::vector<std::string> own_names(std::vector<std::string> files) {
  const auto marked = std::count_if(files.begin(), files.end(), has_rank_mark);
  if (marked != 0 && static_cast<std::size_t>(marked) != files.size()) {
    throw Failure(
        "some data files have {rank} in their name and some do not; every rank would read "
        "the others, so their rows would count many times");
  }
  for (std::string &file : files) {
    check_no_part_is_left(file, ranks());
    file = for_rank(file, rank());
  }
  return files;
}

// Rank 0 alone looks at every file, so that all ranks cut at the same places.
Pieces cut_by_bytes(const std::vector<std::string> &names) {
  std::vector<std::int64_t> sizes(names.size());
  std::vector<std::int64_t> cuttable(names.size());
  each_rank([&] {
    if (rank() != 0) return;
    for (std::size_t index = 0; index < names.size(); ++index) {
      sizes[index] = size_of_file(names[index]);
      cuttable[index] = can_be_cut(names[index]) ? 1 : 0;
    }
    if (names.size() < static_cast<std::size_t>(ranks()) &&
        std::count(cuttable.begin(), cuttable.end(), 0) > 0) {
      cli::tell(
          "warning: a compressed or UTF-16 file goes whole to one rank; to share the work "
          "evenly, give plain text, or one file for each rank");
    }
  });
  broadcast(sizes);
  broadcast(cuttable);
  Pieces share;
  each_rank([&] { share = share_of(names, sizes, cuttable, rank(), ranks()); });
  return share;
}

Pieces choose_pieces(const std::vector<std::string> &files) {
  std::vector<std::string> names;
  each_rank([&] { names = own_names(files); });
  if (same_on_all_ranks(names)) {
    if (names.size() != static_cast<std::size_t>(ranks())) return cut_by_bytes(names);
    names = {names[static_cast<std::size_t>(rank())]};
  }
  Pieces pieces;
  for (const std::string &name : names) pieces.push_back({name, {}, {}});
  each_rank([&] { std::for_each(names.begin(), names.end(), size_of_file); });
  return pieces;
}

// An index of 0 in any share, or a comment that says so, makes all of the text 0-based.
cli::Owned<vrs_data> read_rows(const Pieces &pieces, const cli::IndexBase &base) {
  cli::TextData read;
  each_rank([&] { read = cli::read_text(pieces, base); });
  const bool from_zero = cli::integer(read.data.get(), "index_base") == 0;
  const bool must_change = on_any_rank(from_zero) && !from_zero;
  each_rank([&] {
    if (!must_change) return;
    if (base.asked == 1) throw Failure("--index-base is 1 here, but 0 on another rank");
    if (cli::integer(read.data.get(), "stated_index_base") == 1) {
      throw Failure(
          "a comment here says that indices start at 1, but on another rank they start "
          "at 0; write all parts with one index base");
    }
    read.data.reset();
    read = cli::read_text(pieces, {0, nullptr});
  });
  for (const std::string &warning : read.warnings) cli::tell("warning: " + warning);
  if (rank() == 0) cli::warn_of_index_base(read.data.get(), base);
  return std::move(read.data);
}

// A comment at the top of a file may overrule the start model's index base. Only one rank sees that
// comment, so it tells the others.
cli::IndexBase base_for_all(const Pieces &pieces, cli::IndexBase base) {
  const bool from_model = !base.asked && base.of_model != VRS_INDEX_BASE_AUTO;
  bool overruled = false;
  each_rank([&] {
    if (!from_model || pieces.empty()) return;
    cli::JoinedText text({{pieces.front().path, {}, {}}});
    overruled = cli::choose_index_base(base, text.start()) != base.of_model;
  });
  if (on_any_rank(overruled) && from_model) base.asked = 1 - base.of_model;
  return base;
}

// Collective. Judges the labels of all ranks together, since in one shard they may seldom repeat.
void check_classes(const Shard &shard) {
  std::vector<double> own;
  each_rank([&] { own = cli::distinct_labels(shard.data.get()); });
  own.resize(std::min<std::size_t>(own.size(), VRS_MAX_CLASSES + 1));
  const std::vector<double> all = gather_on_first(own);
  each_rank([&] {
    if (rank() == 0) cli::check_labels_are_classes(cli::distinct_values(all), shard.rows);
  });
}

// A file that every rank names covers all rows, and each rank keeps its own part of it.
void set_row_values(const Shard &shard, const std::string &name, bool many_a_row,
                    const cli::ListSetter &set) {
  const std::string path = for_rank(name, rank());
  const bool covers_all = same_on_all_ranks({path});
  each_rank([&] {
    const std::vector<std::int64_t> &rows = shard.rows_by_rank;
    const std::int64_t own = rows[static_cast<std::size_t>(rank())];
    if (path.empty() || own == 0) return;
    size_of_file(path);  // refuses a pipe
    if (!covers_all) return cli::from_whole_file(path, many_a_row, set);

    const std::vector<double> numbers = cli::read_numbers(path);
    const auto count = static_cast<std::int64_t>(numbers.size());
    const auto before = std::accumulate(rows.begin(), rows.begin() + rank(), std::int64_t{0});
    const std::int64_t width = many_a_row ? count / shard.rows : 1;
    if (count != width * shard.rows) {
      throw Failure(path + ": it holds " + std::to_string(count) + " numbers, but the data has " +
                    std::to_string(shard.rows) + " rows");
    }
    cli::about(path + ", counting from row " + std::to_string(before),
               [&] { set(numbers.data() + before * width, own * width); });
  });
}

}  // namespace

Shard read_shard(const std::vector<std::string> &files, const cli::FitRequest &request) {
  Shard shard;
  const Pieces pieces = choose_pieces(files);
  shard.data = read_rows(pieces, base_for_all(pieces, request.index_base));
  shard.rows_by_rank = gather(cli::integer(shard.data.get(), "rows"));
  for (const std::int64_t rows : shard.rows_by_rank) shard.rows += rows;
  if (shard.rows == 0) throw SharedFailure("the files hold no rows to fit");
  if (on_any_rank(request.loss == "multinomial")) check_classes(shard);
  const std::vector<std::int64_t> widths = gather(cli::integer(shard.data.get(), "cols"));
  shard.cols = *std::max_element(widths.begin(), widths.end());
  shard.codes =
      cli::set_row_lists(shard.data.get(), request.arguments,
                         [&](const std::string &name, bool many_a_row, const cli::ListSetter &set) {
                           set_row_values(shard, name, many_a_row, set);
                         });
  return shard;
}

}  // namespace vrs::mpi
