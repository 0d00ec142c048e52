// vrsolver-mpi: `vrsolver fit` with the rows shared among MPI ranks. Rank 0 does all the writing.
#include <optional>

#include "cli/fit/column_settings.hpp"
#include "cli/fit/monitor.hpp"
#include "cli/fit/results.hpp"
#include "cli/fit/standard_errors.hpp"
#include "cli/fit/table_input.hpp"
#include "cli/output_paths.hpp"
#include "rank_names.hpp"
#include "shard.hpp"
#include "world.hpp"

namespace vrs::mpi {
namespace {

using cli::Failure;

constexpr const char *kUsage =
    "mpirun -n K vrsolver-mpi fit FILE... [--OPTION VALUE]... [-o MODEL]";

constexpr const char *kAbout = R"(

Fits one linear model to the LIBSVM text in all of the FILEs. Each rank reads only its share:
  - with {rank} in the names, the files that have its number there (none may be left over);
  - with K files, one of them;
  - otherwise an equal part of the bytes, in which a compressed file stays whole.
Lists such as --weights cover all rows in order, or with {rank} in the name, that rank's rows.
Unlike vrsolver, each rank uses 1 thread unless --threads is given.
Exit code: 0 converged, 1 stopped early, 2 an error.
)";

// What to print in place of fitting; empty if there is nothing.
std::string information(const std::vector<std::string> &words) {
  const std::string command = words.empty() ? "" : words.front();
  if (command == "--version") return std::string("vrsolver-mpi ") + vrs_version() + "\n";
  if (command != "help" && !cli::asks_for_help(words)) return "";
  std::string help = std::string("Usage: ") + kUsage + kAbout;
  for (const cli::FlagGroup &group : cli::fit_flags()) {
    if (group.heading != cli::table_flags().heading &&
        group.heading != cli::fit_path_flags().heading)
      help += cli::describe(group);
  }
  return help;
}

void check_command(const std::vector<std::string> &words) {
  if (!words.empty() && words.front() == "fit") return;
  if (words.empty()) throw Failure(std::string("no command was given; usage: ") + kUsage);
  throw Failure("unknown command '" + words.front() +
                "'; this program only fits, and `vrsolver predict` uses its models");
}

void check_arguments(const cli::Arguments &arguments) {
  if (arguments.operands().empty()) {
    throw Failure(std::string("no data file was given; usage: ") + kUsage);
  }
  std::vector<cli::Flag> refused = cli::fit_path_flags().flags;
  refused.push_back({"folds", "", ""});
  arguments.refuse(refused, ": a sharded fit has no paths or cross-validation");
  arguments.refuse(cli::table_flags().flags, ": a sharded fit reads LIBSVM text, and no tables");
  for (const cli::Flag &flag : cli::column_flags()) {
    if (arguments.value(flag.name) != "-") continue;
    throw Failure("--" + flag.name + " needs a file, since standard input reaches only one rank");
  }
  if (rank() != 0) return;

  std::vector<std::string> names = arguments.operands();
  for (const std::string &list : cli::row_flag_values(arguments)) names.push_back(list);
  std::vector<std::string> inputs;
  for (const std::string &name : names) {
    if (name != "-") inputs.push_back(for_rank(name, 0));
    for (int other = 1; other < ranks() && for_rank(name, other) != name; ++other) {
      inputs.push_back(for_rank(name, other));
    }
  }
  cli::check_fit_files(arguments, inputs);
  cli::warn_of_repeated_files(arguments.operands());
}

int deliver(const cli::FitRequest &request, const cli::FitResult &result, const Shard &shard) {
  return cli::deliver(request, result, [&](cli::JsonObject &json) {
    json.add("rows_by_rank", shard.rows_by_rank);
    for (const char *name : {"rounds", "bytes", "seconds"}) {
      json.add(name, cli::real(result.report.get(), name));
    }
  });
}

// Collective.
cli::FitResult fit_shard(const cli::FitRequest &request, const Shard &shard) {
  cli::FitResult result;
  result.data = shard.data.get();
  vrs_options *options = request.options.get();
  vrs_model *model = nullptr;
  vrs_report *report = nullptr;
  vrs_error error{};
  const vrs_status status =
      vrs_mpi_fit(MPI_COMM_WORLD, result.data, options, &model, &report, &error);
  if (status < 0) throw SharedFailure(error.message);
  result.model.reset(model);
  result.report.reset(report);
  cli::take_status(result, status, error);

  const std::int32_t kind = request.standard_errors.kind;
  if (!same_on_all_ranks({std::to_string(kind)})) {
    throw SharedFailure("--standard-errors differs between the ranks");
  }
  cli::call(vrs_options_set_collective, options, rank(), ranks(), all_reduce, nullptr);
  // A rank without rows has no clusters, but must not pass null for them.
  std::vector<std::int32_t> clusters = shard.codes.clusters;
  clusters.push_back(0);
  cli::find_standard_errors(request, kind == VRS_COVARIANCE_CLUSTERED ? clusters.data() : nullptr,
                            result);
  return result;
}

int fit(const std::vector<std::string> &words) {
  std::vector<std::string> files;
  cli::FitRequest request;
  each_rank([&] {
    check_command(words);
    const cli::Arguments arguments({words.begin() + 1, words.end()}, cli::fit_flags());
    check_arguments(arguments);
    files = arguments.operands();
    request = cli::make_fit_request(arguments, 1);
  });
  const Shard shard = read_shard(files, request);

  std::optional<cli::Monitor> monitor;
  each_rank([&] {
    cli::set_column_settings(request, shard.data.get(), shard.cols);
    monitor.emplace(request, rank() == 0 && request.progress);
    if (rank() != 0 || !request.progress) return;
    cli::tell("read " + std::to_string(shard.rows) + " rows on " + std::to_string(ranks()) +
              " ranks");
  });

  const cli::FitResult result = fit_shard(request, shard);

  // The others wait for this: mpirun ends every rank as soon as one exits with a code other than 0.
  int code = cli::kExitDone;
  each_rank([&] {
    if (rank() == 0) code = deliver(request, result, shard);
  });
  return static_cast<int>(gather(code).front());
}

int run(const std::vector<std::string> &words) try {
  const std::string text = information(words);
  if (!on_any_rank(!text.empty())) return fit(words);
  each_rank([&] {
    if (rank() == 0) (cli::Output() << text).finish();
  });
  return cli::kExitDone;
} catch (const SharedFailure &failure) {
  if (rank() == 0) cli::tell(std::string("error: ") + failure.what());
  MPI_Barrier(MPI_COMM_WORLD);
  return cli::kExitFailed;
}

}  // namespace
}  // namespace vrs::mpi

int main(int count, char **words) {
  int threading = 0;
  MPI_Init_thread(&count, &words, MPI_THREAD_FUNNELED, &threading);
  int code = vrs::cli::kExitFailed;
  try {
    code = vrs::mpi::run({words + (count > 0 ? 1 : 0), words + count});
  } catch (const std::exception &failure) {
    // Only this rank knows, and the others may be waiting for it.
    static_cast<void>(
        std::fprintf(stderr, "vrsolver: error: rank %d: %s\n", vrs::mpi::rank(), failure.what()));
    MPI_Abort(MPI_COMM_WORLD, code);
  }
  MPI_Finalize();
  return code;
}
