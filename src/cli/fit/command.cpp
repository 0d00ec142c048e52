#include <algorithm>
#include <filesystem>

#include "cli/commands.hpp"
#include "cli/csv/messages.hpp"
#include "cli/input/row_values.hpp"
#include "cli/output_paths.hpp"
#include "column_settings.hpp"
#include "label_check.hpp"
#include "monitor.hpp"
#include "results.hpp"
#include "standard_errors.hpp"
#include "table_input.hpp"

namespace vrs::cli {
namespace {

constexpr const char *kFitUsage = "vrsolver fit FILE... [--target COLUMN] [--OPTION]... [-o MODEL]";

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

FitResult fit_once(const FitRequest &request, const vrs_data *data) {
  FitResult result;
  vrs_model *model = nullptr;
  vrs_report *report = nullptr;
  vrs_error error{};
  const vrs_status status = vrs_fit(data, request.options.get(), &model, &report, &error);
  result.model.reset(model);
  result.report.reset(report);
  take_status(result, status, error);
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
  vrs_error error{};
  const vrs_status status =
      request.cross_validate
          ? vrs_cross_validate(data, options, penalties, count,
                               folds.empty() ? nullptr : folds.data(), &path, &error)
          : vrs_fit_path(data, options, penalties, count, &path, &error);
  if (status < 0) throw Failure(error.message);
  result.path.reset(path);
  result.chosen = choose_on_path(request, path);
  result.model = create<vrs_model>(vrs_path_model, path, result.chosen);
  result.report = create<vrs_report>(vrs_path_report, path, result.chosen);
  take_status(result, status, error);
  return result;
}

// `codes` are empty for a table, whose data has its own.
FitResult fit_data(const FitRequest &request, const vrs_data *data, const RowCodes &codes) {
  const std::int64_t rows = integer(data, "rows");
  const std::int64_t cols = integer(data, "cols");
  if (request.loss == "multinomial" && get_names(vrs_data_names, data, "classes").empty()) {
    check_labels_are_classes(distinct_labels(data), rows);
  }
  match_start_to_data(request, data);
  set_column_settings(request, data, cols);
  if (request.progress && !request.is_table) {
    tell("read " + std::to_string(rows) + " rows, " + std::to_string(cols) + " columns and " +
         std::to_string(integer(data, "entries")) + " entries");
  }
  Monitor monitor(request, request.progress);
  FitResult result = request.path || request.cross_validate ? fit_path(request, data, codes.folds)
                                                            : fit_once(request, data);
  result.data = data;
  find_standard_errors(request, codes.clusters.empty() ? nullptr : codes.clusters.data(), result);
  return result;
}

Owned<vrs_data> read_libsvm(const FitRequest &request, const std::vector<std::string> &files) try {
  return read_data_files(files, request.index_base);
} catch (const Failure &failure) {
  const std::string message = failure.what();
  if (message.find("CSV") == message.npos && message.find(".csv: line") == message.npos) throw;
  throw Failure(message + ". To fit a table, name the column to predict: --target COLUMN");
}

int fit_libsvm(const FitRequest &request, const std::vector<std::string> &files) {
  const Owned<vrs_data> data = read_libsvm(request, files);
  if (integer(data.get(), "rows") == 0) refuse_no_rows(files);
  const RowCodes codes = set_row_lists(data.get(), request.arguments);
  const int code = deliver(request, fit_data(request, data.get(), codes));
  if (request.progress && !request.arguments.has("output") && !request.json) {
    tell("note: -o MODEL saves the model, and --json prints its coefficients");
  }
  return code;
}

int fit_table(FitRequest &request, const std::vector<std::string> &files) {
  CsvFiles csv(request.arguments, names_given(request.arguments), "skip");
  const Owned<vrs_data> table = read_table_files(files, csv, request);
  const vrs_data *data = table.get();
  FitResult result = about_table(csv, data, [&] { return fit_data(request, data, {}); });
  for (std::string *message : {&result.message, &result.inference_failure}) {
    *message = in_terms_of_file(*message, csv, data);
  }
  // Columns in different units can put the penalties that matter beyond the end of the path.
  if (request.cross_validate && request.penalties.empty() && !request.quiet &&
      result.status == VRS_OK && result.chosen + 1 == integer(result.path.get(), "length")) {
    tell_wrapped(std::string("note: the smallest penalty scored best; try ") +
                 (request.arguments.has("standardize") ? "" : "--standardize, or ") +
                 "a smaller --path-min-ratio");
  }
  return deliver(request, result);
}

int run_fit(const Arguments &arguments) {
  const std::vector<std::string> files = data_files(arguments);
  check_fit_files(arguments, files);
  FitRequest request = make_fit_request(arguments);
  return request.is_table ? fit_table(request, files) : fit_libsvm(request, files);
}

}  // namespace

Command fit_command() {
  return {"fit", kFitUsage,
          "Fits a linear model to the rows of all of the FILEs: CSV with --target, and\n"
          "otherwise LIBSVM text.",
          fit_flags(), run_fit};
}

}  // namespace vrs::cli
