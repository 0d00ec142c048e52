#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <optional>

#include "cli/commands.hpp"
#include "cli/help.hpp"
#include "cli/input/number_list.hpp"
#include "cli/output_paths.hpp"
#include "interrupt.hpp"
#include "label_check.hpp"
#include "progress.hpp"
#include "results.hpp"

namespace vrs::cli {
namespace {

// Other trainers take the model's name after the data, so a user may try that here.
void check_further_file(const std::string &path) {
  std::error_code error;
  if (path == "-" || std::filesystem::exists(path, error)) {
    if (!is_saved_model(path)) return;
    throw Failure(path + ": it is a model, but fit takes only data files; to save, use -o MODEL");
  }
  throw Failure(path + ": cannot open: " +
                (error ? error : make_error_code(std::errc::no_such_file_or_directory)).message() +
                "; to save the model, use -o MODEL");
}

std::vector<std::string> data_files(const Arguments &arguments) {
  const std::vector<std::string> &files = arguments.operands();
  if (files.empty()) return {implied_input(kFitUsage)};
  std::for_each(files.begin() + 1, files.end(), check_further_file);
  warn_of_repeated_files(files);
  return files;
}

std::vector<std::int32_t> read_folds(const std::string &path, std::int64_t rows) {
  if (path.empty()) return {};
  const std::vector<double> numbers = read_numbers(path);
  if (static_cast<std::int64_t>(numbers.size()) != rows) {
    throw Failure(path + ": it holds " + std::to_string(numbers.size()) +
                  " folds; it must hold one for each of the " + std::to_string(rows) + " rows");
  }
  std::vector<std::int32_t> folds;
  folds.reserve(numbers.size());
  for (const double fold : numbers) {
    if (fold < 0 || fold > std::numeric_limits<std::int32_t>::max() || fold != std::trunc(fold)) {
      throw Failure(path + ": the fold of row " + std::to_string(folds.size()) + " is " +
                    exact(fold) + "; it must be a whole number from 0 to 2147483647");
    }
    folds.push_back(static_cast<std::int32_t>(fold));
  }
  return folds;
}

FitResult fit_once(const FitRequest &request, const vrs_data *data) {
  FitResult result;
  vrs_model *model = nullptr;
  vrs_report *report = nullptr;
  result.status = vrs_fit(data, request.options.get(), &model, &report, &result.reason);
  if (result.status < 0) throw Failure(result.reason.message);
  result.model.reset(model);
  result.report.reset(report);
  return result;
}

std::int64_t choose_on_path(const FitRequest &request, const vrs_path *path) {
  const std::int64_t last = integer(path, "length") - 1;
  if (!request.cross_validate) return last;
  const std::int64_t index =
      integer(path, request.one_standard_error ? "one_se_index" : "best_index");
  if (index >= 0) return index;
  tell("warning: no penalty was scored, so the result is the last fit of the path");
  return last;
}

FitResult fit_path(const FitRequest &request, const vrs_data *data,
                   const std::vector<std::int32_t> &folds) {
  FitResult result;
  vrs_path *path = nullptr;
  const auto count = static_cast<std::int64_t>(request.penalties.size());
  const double *penalties = count > 0 ? request.penalties.data() : nullptr;
  const vrs_options *options = request.options.get();
  result.status =
      request.cross_validate
          ? vrs_cross_validate(data, options, penalties, count,
                               folds.empty() ? nullptr : folds.data(), &path, &result.reason)
          : vrs_fit_path(data, options, penalties, count, &path, &result.reason);
  if (result.status < 0) throw Failure(result.reason.message);
  result.path.reset(path);
  result.chosen = choose_on_path(request, path);
  result.model = create<vrs_model>(vrs_path_model, path, result.chosen);
  result.report = create<vrs_report>(vrs_path_report, path, result.chosen);
  return result;
}

}  // namespace

int run_fit(const std::vector<std::string> &words) {
  const Arguments arguments(words, all_fit_flags());
  const std::vector<std::string> files = data_files(arguments);
  check_fit_files(arguments, files);
  const FitRequest request = make_fit_request(arguments);

  const Owned<vrs_data> data = read_data_files(files, request.index_base);
  const std::int64_t rows = integer(data.get(), "rows");
  if (rows == 0) {
    throw Failure(files.size() > 1 ? "the files hold no rows to fit"
                                   : shown_name(files.front()) + ": it holds no rows to fit");
  }
  if (request.loss == "multinomial") check_labels_are_classes(distinct_labels(data.get()), rows);
  match_start_to_width(request, integer(data.get(), "cols"));
  set_from_file(vrs_data_set_weights, data.get(), request.weights_file);
  set_from_file(vrs_data_set_offsets, data.get(), request.offsets_file);
  const std::vector<std::int32_t> folds = read_folds(request.folds_file, rows);

  const bool on_path = request.path || request.cross_validate;
  std::optional<Progress> progress;
  if (request.progress) {
    tell("read " + std::to_string(rows) + " rows, " + std::to_string(integer(data.get(), "cols")) +
         " columns and " + std::to_string(integer(data.get(), "entries")) + " entries");
    progress.emplace(request.options.get(), on_path);
  }
  cancel_on_interrupt(request.options.get());
  const int code = deliver(
      request, on_path ? fit_path(request, data.get(), folds) : fit_once(request, data.get()));
  if (request.progress && request.model_file.empty() && !request.json) {
    tell("note: -o MODEL saves the model, and --json prints its coefficients");
  }
  return code;
}

std::string fit_help() {
  return std::string("Usage: ") + kFitUsage +
         "\n\nFits a linear model to the LIBSVM text in all of the FILEs.\n" +
         describe_flags("Input and output", fit_file_flags()) +
         describe_flags("Paths and cross-validation", fit_path_flags()) +
         describe_flags("Model and solver", solver_flags());
}

}  // namespace vrs::cli
