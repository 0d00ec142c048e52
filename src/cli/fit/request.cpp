#include "request.hpp"

#include <unistd.h>

#include <algorithm>

#include "cli/input/input.hpp"
#include "cli/input/number_list.hpp"
#include "cli/output.hpp"
#include "cli/output_paths.hpp"

namespace vrs::cli {
namespace {

using Takes = Flag::Takes;

std::string describe_option(const vrs_option_info &info) {
  std::string description = info.description;
  if (!description.empty() && description.back() != '.') description += '.';
  if (info.type == VRS_OPTION_CHOICE) {
    description += " One of ";
    for (const char letter : std::string_view(info.choices)) {
      description += letter;
      if (letter == ',') description += ' ';
    }
    description += '.';
  }
  const bool is_threads = std::string_view(info.name) == "threads";
  return description + " Default: " + (is_threads ? "0" : info.default_text) + ".";
}

Flag flag_for(const vrs_option_info &info) {
  Flag flag{with_hyphens(info.name), Takes::kValue, "NUMBER", describe_option(info)};
  if (info.type == VRS_OPTION_INTEGER) flag.placeholder = "N";
  if (info.type == VRS_OPTION_CHOICE) flag.placeholder = "NAME";
  if (info.type == VRS_OPTION_BOOLEAN) {
    flag.takes = Takes::kBoolean;
    flag.placeholder.clear();
  }
  return flag;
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
    try {
      call(vrs_options_set, options.get(), "folds", arguments.value("cv").c_str());
    } catch (const Failure &failure) {
      throw Failure(std::string("--cv: ") + failure.what());
    }
  }
  set_from_file(vrs_options_set_penalty_factors, options.get(), arguments.value("penalty-factors"));
  return options;
}

void read_path_flags(const Arguments &arguments, FitRequest &request) {
  refuse_together(arguments, "cv", "folds");
  refuse_together(arguments, "cv", "cv-folds");
  refuse_together(arguments, "folds", "cv-folds");
  request.folds_file = arguments.value("cv-folds");
  request.cross_validate =
      arguments.has("cv") || arguments.has("folds") || arguments.has("cv-folds");
  if (arguments.has("penalties")) {
    request.penalties = split_numbers("--penalties", arguments.value("penalties"));
  }
  request.path = arguments.has("path") || (arguments.has("penalties") && !request.cross_validate);
  if (arguments.has("cv-choice") && !request.cross_validate) {
    throw Failure("--cv-choice needs --cv or --cv-folds");
  }
  request.one_standard_error = arguments.choice("cv-choice", {"best", "one-se"}) == 1U;
}

}  // namespace

std::vector<Flag> fit_file_flags() {
  return {
      {"output", Takes::kValue, "MODEL", "Save the model, also after an early stop or Ctrl-C.",
       'o'},
      {"json", Takes::kNothing, "", "Print the result, with the coefficients, as one JSON object."},
      {"trace", Takes::kValue, "FILE.csv", "Write one row for each snapshot."},
      {"weights", Takes::kValue, "FILE", "Weight the rows: one number a row."},
      offsets_flag(),
      {"penalty-factors", Takes::kValue, "FILE",
       "Scale the penalties: one number a column; 0 leaves it unpenalised."},
      {"start", Takes::kValue, "MODEL", "Start from a saved model."},
      index_base_flag("that of the --start model, or auto"),
      {"progress", Takes::kNothing, "", "Show progress even if standard error is not a terminal."},
      quiet_flag(),
  };
}

std::vector<Flag> fit_path_flags() {
  return {
      {"path", Takes::kNothing, "",
       "Fit a falling sequence of penalties. Without --cv, the last fit is the result."},
      {"penalties", Takes::kValue, "T,T,...", "Use these penalties for the path, in this order."},
      {"cv", Takes::kValue, "K", "Choose the penalty on a path by K-fold cross-validation."},
      {"cv-folds", Takes::kValue, "FILE", "As --cv, with your own folds: one whole number a row."},
      {"cv-choice", Takes::kValue, "best|one-se",
       "The best score, or the largest penalty within one standard error of it. Default: best."},
  };
}

std::vector<Flag> solver_flags() {
  std::vector<Flag> flags;
  for (const vrs_option_info &info : library_options()) flags.push_back(flag_for(info));
  return flags;
}

std::vector<Flag> all_fit_flags() {
  std::vector<Flag> flags;
  for (const auto &group : {solver_flags(), fit_file_flags(), fit_path_flags()}) {
    flags.insert(flags.end(), group.begin(), group.end());
  }
  return flags;
}

FitRequest make_fit_request(const Arguments &arguments, std::int64_t threads) {
  FitRequest request;
  read_path_flags(arguments, request);
  request.options = make_options(arguments, threads);
  if (arguments.has("start")) {
    request.start = read_model(arguments.value("start"));
    call(vrs_options_set_start, request.options.get(), request.start.get());
  }
  request.index_base = IndexBase(index_base_of(arguments), request.start.get());
  request.loss = arguments.value("loss");
  request.weights_file = arguments.value("weights");
  request.offsets_file = arguments.value("offsets");
  request.model_file = arguments.value("output");
  request.trace_file = arguments.value("trace");
  request.json = arguments.has("json");
  refuse_together(arguments, "progress", "quiet");
  request.progress =
      arguments.has("progress") || (!arguments.has("quiet") && isatty(STDERR_FILENO) != 0);
  return request;
}

void match_start_to_width(const FitRequest &request, std::int64_t cols) {
  const vrs_model *start = request.start.get();
  if (start == nullptr || integer(start, "cols") == cols) return;
  const std::int64_t old_cols = integer(start, "cols");
  const std::int64_t outputs = integer(start, "outputs");
  const std::int64_t class_count = integer(start, "classes");
  tell("warning: the data has " + std::to_string(cols) + " columns and the start " +
       std::to_string(old_cols) + "; the new model has those of the data");

  const std::vector<double> old = get_array(old_cols * outputs, vrs_model_coefficients, start);
  std::vector<double> coefficients(static_cast<std::size_t>(cols * outputs));
  for (std::int64_t k = 0; k < outputs; ++k) {
    std::copy_n(old.begin() + k * old_cols, std::min(cols, old_cols),
                coefficients.begin() + k * cols);
  }
  const std::vector<double> intercepts = get_array(outputs, vrs_model_intercepts, start);
  const std::vector<double> classes = get_array(class_count, vrs_model_classes, start);
  const auto resized =
      create<vrs_model>(vrs_model_create, loss_of(start).c_str(), cols, outputs,
                        coefficients.data(), intercepts.data(), classes.data(), class_count);
  call(vrs_options_set_start, request.options.get(), resized.get());
}

void check_fit_files(const Arguments &arguments, std::vector<std::string> data_files) {
  for (const char *flag : {"weights", "offsets", "penalty-factors", "cv-folds"}) {
    data_files.push_back(arguments.value(flag));
  }
  check_one_standard_input(data_files);
  for (const std::string flag : {"output", "trace"}) {
    if (arguments.value(flag) == "-") {
      throw Failure("--" + flag + " needs a file, since the result goes to standard output");
    }
  }
  const OutputPath model{arguments.value("output"), IfIrreplaceable::kRefuse};
  const OutputPath trace{arguments.value("trace")};
  const OutputPath result{"-"};
  // A fit may replace the model that it started from; nothing else may touch that.
  check_inputs_survive({trace, result}, {arguments.value("start")});
  check_inputs_survive({model, trace, result}, data_files);
  check_outputs({model, trace});
}

}  // namespace vrs::cli
