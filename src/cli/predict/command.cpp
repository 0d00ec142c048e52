#include <array>

#include "cli/commands.hpp"
#include "cli/csv/messages.hpp"
#include "cli/input/number_list.hpp"
#include "cli/input/row_values.hpp"
#include "cli/output.hpp"
#include "cli/output_paths.hpp"
#include "cli/summary.hpp"
#include "request.hpp"

namespace vrs::cli {
namespace {

constexpr const char *kPredictUsage = "vrsolver predict MODEL FILE [--type TYPE]";

std::vector<Flag> predict_flags() {
  return {
      {"type", "TYPE",
       "One of class, probability (one a class, in rising order of label), margin, response "
       "(the mean) or survival. Default: class for a classifier, otherwise response."},
      {"times", "T,T,...", "For cox: predict the chance to survive past each."},
      {"output", "FILE", "Write there, not to standard output.", 'o'},
      {"score", "", "Print the model's scores against the labels, in place of the predictions."},
      {"json", "", "Print the scores as one JSON object."},
      index_base_flag("what a comment at the top of FILE states, or that of the model"),
      quiet_flag(),
  };
}

FlagGroup predict_table_flags() {
  return with_dialect_flags(
      {{"target", "COLUMN", "Score against this column. Default: the model's."},
       {"keep", "COLUMN,...", "Copy these before the predictions."},
       {"drop", "COLUMN,...", "Do without the model's offset, exposure or weight."},
       {"refuse-missing", "", "Fail at a missing value, and do not print NA."}});
}

void choose_predictions(PredictRequest &request) {
  constexpr std::array kKinds{VRS_PREDICT_CLASS, VRS_PREDICT_PROBABILITY, VRS_PREDICT_MARGIN,
                              VRS_PREDICT_RESPONSE, 0};
  const Arguments &arguments = request.arguments;
  const auto chosen =
      arguments.choice("type", {"class", "probability", "margin", "response", "survival"});
  const bool classifies = integer(request.model.get(), "classes") > 0;
  request.kind = chosen                   ? kKinds.at(*chosen)
                 : arguments.has("times") ? 0
                 : classifies             ? VRS_PREDICT_CLASS
                                          : VRS_PREDICT_RESPONSE;
  if ((request.kind == 0) != arguments.has("times")) {
    throw Failure("--type survival and --times go together");
  }
  if (request.kind == 0) request.times = split_numbers("--times", arguments.value("times"));
}

void check_predict_files(const PredictRequest &request, std::vector<std::string> inputs) {
  check_one_standard_input(inputs);
  inputs.push_back(request.arguments.operands().front());
  check_inputs_survive({{request.output}, {request.score ? "-" : ""}}, inputs);
}

// Warns of a fit that stopped early, and of offsets that the fit had and these rows lack.
void warn_of_model(const PredictRequest &request) {
  const vrs_model *model = request.model.get();
  if (integer(model, "status") != VRS_OK) {
    tell("warning: the model's fit stopped early (" + status_of(model) + ")");
  }
  const bool given = request.arguments.has("offsets") || request.arguments.has("exposure");
  if (has_unnamed_offsets(model) && !given) {
    tell_wrapped(
        "warning: the model was fitted with offsets, but these rows have none, so each counts as "
        "0; give --offsets or --exposure");
  }
}

int run_predict(const Arguments &arguments) {
  PredictRequest request;
  request.arguments = arguments;
  const std::vector<std::string> &files = arguments.operands();
  if (files.empty() || files.size() > 2) {
    throw Failure(std::string("predict takes a model and a data file; usage: ") + kPredictUsage +
                  " [-o FILE]");
  }
  request.file = files.size() == 2 ? files[1] : implied_input(kPredictUsage);
  request.score = arguments.has("score");
  request.quiet = arguments.has("quiet");
  request.output = arguments.has("output") || request.score ? arguments.value("output") : "-";
  for (const std::string flag : {"json", "target", "weights", "failures", "events"}) {
    if (arguments.has(flag) && !request.score) throw Failure("--" + flag + " needs --score");
  }
  if (request.score && (request.output == "-" || takes_standard_output(request.output))) {
    throw Failure("--output needs a file, since the scores go to standard output");
  }
  check_predict_files(request, {request.file});
  check_outputs({{request.output}});

  request.model = create<vrs_model>(vrs_model_load, files[0].c_str());
  choose_predictions(request);
  if (has_names(request.model.get())) {
    arguments.refuse({index_base_flag("")}, " is for LIBSVM text, but the model is of a table");
    predict_table(request);
  } else {
    arguments.refuse(predict_table_flags().flags,
                     " is for tables, but the model has no column names");
    std::vector<std::string> inputs = row_flag_values(arguments);
    inputs.push_back(request.file);
    check_predict_files(request, inputs);
    predict_libsvm(request);
  }
  warn_of_model(request);
  return kExitDone;
}

}  // namespace

Command predict_command() {
  return {
      "predict",
      kPredictUsage,
      "Prints one line of predictions for each row of FILE, which is CSV if the model\n"
      "was fitted on a table, and otherwise LIBSVM text.",
      {{"Options", predict_flags()}, row_flags({"clusters", "cv-folds"}), predict_table_flags()},
      run_predict};
}

}  // namespace vrs::cli
