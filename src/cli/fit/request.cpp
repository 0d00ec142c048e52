#include "request.hpp"

#include <unistd.h>

#include <algorithm>
#include <map>

#include "cli/input/input.hpp"
#include "cli/input/number_list.hpp"
#include "cli/input/row_values.hpp"
#include "cli/output.hpp"
#include "cli/output_paths.hpp"
#include "cli/text.hpp"
#include "column_settings.hpp"
#include "standard_errors.hpp"
#include "table_input.hpp"

namespace vrs::cli {
namespace {

std::vector<vrs_option_info> library_options() {
  std::vector<vrs_option_info> table(static_cast<std::size_t>(vrs_option_count()));
  std::int64_t index = 0;
  for (vrs_option_info &info : table)
    info = get_info<vrs_option_info>(vrs_option_describe, index++);
  return table;
}

std::string describe_option(const vrs_option_info &info) {
  std::string description = info.description;
  if (!description.empty() && description.back() != '.') description += '.';
  if (info.type == VRS_OPTION_CHOICE)
    description += " One of " + joined(split_at_commas(info.choices)) + ".";
  const std::string_view name = info.name;
  return description + " Default: " + (name == "threads" ? "0" : info.default_text) +
         (name == "loss" ? ", or what suits the --target." : ".");
}

std::vector<Flag> solver_flags() {
  // Indexed by the VRS_OPTION_ constants.
  constexpr std::array kPlaceholders{"", "NUMBER", "N", Flag::kBoolean, "NAME"};
  std::vector<Flag> flags;
  for (const vrs_option_info &info : library_options()) {
    flags.push_back({with_hyphens(info.name), kPlaceholders.at(info.type), describe_option(info)});
  }
  return flags;
}

void refuse_together(const Arguments &arguments, const std::string &one, const std::string &other) {
  if (arguments.has(one) && arguments.has(other)) {
    throw Failure("--" + one + " and --" + other + " cannot be used together");
  }
}

Owned<vrs_options> make_options(const Arguments &arguments, std::int64_t threads) {
  auto options = create<vrs_options>(vrs_options_create);
  call(vrs_options_set_int, options.get(), "threads", threads);
  for (const vrs_option_info &info : library_options()) {
    const std::string value = arguments.value(with_hyphens(info.name));
    if (!value.empty()) call(vrs_options_set, options.get(), info.name, value.c_str());
  }
  if (arguments.has("cv")) {
    const std::string folds = arguments.value("cv");
    about("--cv", [&] { call(vrs_options_set, options.get(), "folds", folds.c_str()); });
  }
  if (arguments.has("held-out")) call(vrs_options_set_int, options.get(), "keep_predictions", 1);
  if (!arguments.has("target")) {
    from_whole_file(arguments.value("penalty-factors"), false,
                    [&](const double *factors, std::int64_t count) {
                      call(vrs_options_set_penalty_factors, options.get(), factors, count);
                    });
  }
  return options;
}

void read_path_flags(const Arguments &arguments, FitRequest &request) {
  refuse_together(arguments, "cv", "folds");
  refuse_together(arguments, "cv", "cv-folds");
  refuse_together(arguments, "folds", "cv-folds");
  request.cross_validate =
      arguments.has("cv") || arguments.has("folds") || arguments.has("cv-folds");
  if (arguments.has("penalties")) {
    request.penalties = split_numbers("--penalties", arguments.value("penalties"));
  }
  request.path = arguments.has("path") || (arguments.has("penalties") && !request.cross_validate);
  for (const std::string flag : {"cv-choice", "held-out"}) {
    if (arguments.has(flag) && !request.cross_validate) {
      throw Failure("--" + flag + " needs --cv or --cv-folds");
    }
  }
  if (arguments.truth("keep-predictions", false) && !arguments.has("held-out")) {
    throw Failure("--keep-predictions needs --held-out FILE.csv, to which they are written");
  }
  request.one_standard_error = arguments.choice("cv-choice", {"best", "one-se"}) == 1U;
}

std::vector<Flag> fit_file_flags() {
  return {
      {"output", "MODEL", "Save the model, also after an early stop or Ctrl-C.", 'o'},
      {"json", "", "Print the result, with the coefficients, as one JSON object."},
      {"trace", "FILE.csv", "Write one row for each snapshot."},
      {"start", "MODEL", "Start from a saved model."},
      index_base_flag("that of the --start model, or auto"),
      {"progress", "", "Show progress even if standard error is not a terminal."},
      quiet_flag(),
  };
}

}  // namespace

FlagGroup fit_path_flags() {
  const std::vector<Flag> flags{
      {"path", "",
       "Fit a falling sequence of penalties. Without --cv, the last fit is the result."},
      {"penalties", "T,T,...", "Use these penalties for the path, in this order."},
      {"cv", "K", "Choose the penalty on a path by K-fold cross-validation."},
      {"cv-folds", "COLUMN|FILE", kRowRoles.back().description},
      {"cv-choice", "best|one-se",
       "The best score, or the largest penalty within one standard error of it. Default: best."},
      {"held-out", "FILE.csv",
       "Write each row's margins under the chosen penalty's fit that held the row out."},
  };
  return {"Paths and cross-validation", flags};
}

std::vector<FlagGroup> fit_flags() {
  return {
      table_flags(),
      {"Input and output", fit_file_flags()},
      fit_path_flags(),
      row_flags({"cv-folds"}),
      {"For each column: one number for all, a table's NAME=NUMBER,..., or a file", column_flags()},
      {"Standard errors", standard_error_flags()},
      {"Model and solver", solver_flags()}};
}

FitRequest make_fit_request(const Arguments &arguments, std::int64_t threads) {
  FitRequest request;
  request.arguments = arguments;
  request.is_table = arguments.has("target");
  if (!request.is_table) {
    arguments.refuse(table_flags().flags, " is for tables, which need --target COLUMN");
  }
  refuse_together(arguments, "target", "index-base");
  read_path_flags(arguments, request);
  request.options = make_options(arguments, threads);
  if (arguments.has("start")) {
    request.start = create<vrs_model>(vrs_model_load, arguments.value("start").c_str());
    call(vrs_options_set_start, request.options.get(), request.start.get());
  }
  request.index_base = IndexBase(index_base_of(arguments), request.start.get());
  request.loss = arguments.value("loss");
  request.standard_errors = standard_errors_of(arguments, request.path || request.cross_validate);
  request.json = arguments.has("json");
  refuse_together(arguments, "progress", "quiet");
  request.quiet = arguments.has("quiet");
  request.progress = arguments.has("progress") || (!request.quiet && isatty(STDERR_FILENO) != 0);
  return request;
}

void match_start_to_data(const FitRequest &request, const vrs_data *data) {
  const vrs_model *start = request.start.get();
  if (start == nullptr) return;
  const std::int64_t cols = integer(data, "cols");
  const std::int64_t old_cols = integer(start, "cols");
  const std::int64_t outputs = integer(start, "outputs");
  const bool by_name = has_names(start) && has_names(data);
  if (!by_name && old_cols == cols) return;
  if (!by_name) {
    tell("warning: the data has " + std::to_string(cols) + " columns and the start " +
         std::to_string(old_cols) + "; the new model has those of the data");
  }

  const std::vector<double> old = coefficients_of(start);
  std::vector<double> coefficients(static_cast<std::size_t>(cols * outputs));
  std::map<std::string, std::int64_t> old_places;
  std::int64_t next = 0;
  for (const std::string &name : get_names(vrs_model_names, start, "coefficients")) {
    old_places.emplace(name, next++);
  }
  const std::vector<std::string> names = get_names(vrs_data_names, data, "coefficients");
  for (std::int64_t j = 0; j < (by_name ? cols : std::min(cols, old_cols)); ++j) {
    if (by_name && old_places.count(names[j]) == 0) continue;
    const std::int64_t from = by_name ? old_places[names[j]] : j;
    for (std::int64_t k = 0; k < outputs; ++k)
      coefficients[k * cols + j] = old[k * old_cols + from];
  }
  const auto resized = create<vrs_model>(vrs_model_create, loss_of(start).c_str(), cols, outputs,
                                         coefficients.data(), intercepts_of(start).data(),
                                         classes_of(start).data(), integer(start, "classes"));
  call(vrs_options_set_start, request.options.get(), resized.get());
}

void refuse_no_rows(const std::vector<std::string> &files) {
  throw Failure(files.size() > 1 ? "the files hold no rows to fit"
                                 : shown_name(files.front()) + ": it holds no rows to fit");
}

void check_fit_files(const Arguments &arguments, std::vector<std::string> data_files) {
  for (const Flag &flag : column_flags()) data_files.push_back(arguments.value(flag.name));
  for (const std::string &list : row_flag_values(arguments)) {
    if (!arguments.has("target")) data_files.push_back(list);
  }
  check_one_standard_input(data_files);
  for (const std::string flag : {"output", "trace", "held-out", "covariance"}) {
    if (arguments.value(flag) == "-") {
      throw Failure("--" + flag + " needs a file, since the result goes to standard output");
    }
  }
  std::vector<OutputPath> outputs{{arguments.value("trace")},
                                  {arguments.value("held-out")},
                                  {arguments.value("covariance")},
                                  {"-"}};
  // A fit may replace the model that it started from; nothing else may touch that.
  check_inputs_survive(outputs, {arguments.value("start")});
  outputs.insert(outputs.begin(), {arguments.value("output"), IfIrreplaceable::kRefuse});
  check_inputs_survive(outputs, data_files);
  check_outputs(outputs);
}

}  // namespace vrs::cli
