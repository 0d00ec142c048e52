// vrsolver-mpi: `vrsolver fit` with the rows shared among MPI ranks. Rank 0 does all the writing.
#include <numeric>
#include <optional>

#include "cli/fit/interrupt.hpp"
#include "cli/fit/progress.hpp"
#include "cli/fit/results.hpp"
#include "cli/help.hpp"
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
Weights and offsets cover all rows in order, or with {rank} in the name, that rank's rows.
Unlike vrsolver, each rank uses 1 thread unless --threads is given.
Exit code: 0 converged, 1 stopped early, 2 an error.
)";

// What to print in place of fitting; empty if there is nothing.
std::string information(const std::vector<std::string> &words) {
  const std::string command = words.empty() ? "" : words.front();
  if (command == "--version") return std::string("vrsolver-mpi ") + vrs_version() + "\n";
  if (command != "help" && !cli::asks_for_help(words)) return "";
  return std::string("Usage: ") + kUsage + kAbout +
         cli::describe_flags("Input and output", cli::fit_file_flags()) +
         cli::describe_flags("Model and solver", cli::solver_flags());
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
  std::vector<cli::Flag> refused = cli::fit_path_flags();
  refused.push_back({"folds", cli::Flag::Takes::kValue, "", ""});
  for (const cli::Flag &flag : refused) {
    if (arguments.has(flag.name)) {
      throw Failure("--" + flag.name + ": a sharded fit has no paths or cross-validation");
    }
  }
  if (arguments.value("penalty-factors") == "-") {
    throw Failure("--penalty-factors needs a file, since standard input reaches only one rank");
  }
  if (rank() != 0) return;

  std::vector<std::string> names = arguments.operands();
  names.insert(names.end(), {arguments.value("weights"), arguments.value("offsets")});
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
    const std::vector<std::int64_t> &rows = shard.rows_by_rank;
    json.add("rows_by_rank", std::vector<double>(rows.begin(), rows.end()));
    for (const char *name : {"rounds", "bytes", "seconds"}) {
      json.add(name, cli::real(result.report.get(), name));
    }
  });
}

int fit(const std::vector<std::string> &words) {
  std::vector<std::string> files;
  cli::FitRequest request;
  each_rank([&] {
    check_command(words);
    const cli::Arguments arguments({words.begin() + 1, words.end()}, cli::all_fit_flags());
    check_arguments(arguments);
    files = arguments.operands();
    request = cli::make_fit_request(arguments, 1);
  });
  const Shard shard = read_shard(files, request);

  std::optional<cli::Progress> progress;
  each_rank([&] {
    cli::cancel_on_interrupt(request.options.get());
    if (rank() != 0 || !request.progress) return;
    const auto &rows = shard.rows_by_rank;
    cli::tell("read " + std::to_string(std::accumulate(rows.begin(), rows.end(), std::int64_t{0})) +
              " rows on " + std::to_string(ranks()) + " ranks");
    progress.emplace(request.options.get(), false);
  });

  cli::FitResult result;
  vrs_model *model = nullptr;
  vrs_report *report = nullptr;
  result.status = vrs_mpi_fit(MPI_COMM_WORLD, shard.data.get(), request.options.get(), &model,
                              &report, &result.reason);
  if (result.status < 0) throw SharedFailure(result.reason.message);
  result.model.reset(model);
  result.report.reset(report);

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
    if (rank() != 0) return;
    cli::Output out;
    (out << text).finish();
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
