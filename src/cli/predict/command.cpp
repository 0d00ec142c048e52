#include <algorithm>
#include <array>

#include "cli/commands.hpp"
#include "cli/fit/label_check.hpp"
#include "cli/help.hpp"
#include "cli/input/data_files.hpp"
#include "cli/input/number_list.hpp"
#include "cli/output.hpp"
#include "cli/output_paths.hpp"

namespace vrs::cli {
namespace {

std::vector<Flag> predict_flags() {
  return {
      {"type", Flag::Takes::kValue, "TYPE",
       "One of class, probability (one a class, in rising order of label), margin or response "
       "(the mean). Default: class for a classifier, otherwise response."},
      {"output", Flag::Takes::kValue, "FILE", "Write there, not to standard output.", 'o'},
      offsets_flag(),
      index_base_flag("what a comment at the top of FILE states, or that of the model"),
      quiet_flag(),
  };
}

std::int32_t prediction_kind(const Arguments &arguments, const vrs_model *model) {
  constexpr std::array kKinds{VRS_PREDICT_CLASS, VRS_PREDICT_PROBABILITY, VRS_PREDICT_MARGIN,
                              VRS_PREDICT_RESPONSE};
  const auto chosen = arguments.choice("type", {"class", "probability", "margin", "response"});
  if (chosen) return kKinds.at(*chosen);
  return integer(model, "classes") > 0 ? VRS_PREDICT_CLASS : VRS_PREDICT_RESPONSE;
}

std::int64_t values_per_row(const vrs_model *model, std::int32_t kind) {
  if (kind == VRS_PREDICT_CLASS) return 1;
  return integer(model, kind == VRS_PREDICT_PROBABILITY ? "classes" : "outputs");
}

void write_rows(const std::string &path, const std::vector<double> &values, std::int64_t width) {
  Output out(path);
  std::int64_t written = 0;
  for (const double value : values) out << exact(value) << (++written % width == 0 ? "\n" : " ");
  out.finish();
}

void note_width(const vrs_model *model, const vrs_data *data) {
  const std::int64_t known = integer(model, "cols");
  const std::int64_t found = integer(data, "cols");
  if (known == found) return;
  tell("note: the data has " + std::to_string(found) + " columns and the model " +
       std::to_string(known) +
       (found > known ? "; columns that the model has not seen" : "; the missing columns") +
       " count as 0");
}

std::vector<double> classes_of(const vrs_model *model) {
  return get_array(integer(model, "classes"), vrs_model_classes, model);
}

// With a space before each.
std::string listed(const std::vector<double> &labels, std::size_t most) {
  std::string list;
  for (std::size_t k = 0; k < std::min(labels.size(), most); ++k) list += " " + exact(labels[k]);
  return labels.size() > most ? list + " ..." : list;
}

// Such labels may be placeholders, rare classes, or the same classes under other numbers.
void note_unknown_labels(std::vector<double> unknown, std::size_t rows,
                         const std::vector<double> &classes) {
  constexpr std::size_t kMostShown = 10;
  const std::string share =
      std::to_string(unknown.size()) + " of " + std::to_string(rows) + " rows";
  unknown = distinct_values(unknown);
  tell((unknown.size() == 1
            ? "warning: the label" + listed(unknown, 1) + " is not a class"
            : "warning: the labels" + listed(unknown, kMostShown) + " are not classes") +
       " of the model, whose classes are" + listed(classes, kMostShown) + "; " + share +
       " cannot be scored");
}

void note_accuracy(const std::vector<double> &labels, const std::vector<double> &predictions,
                   const std::vector<double> &classes) {
  std::vector<double> unknown;
  double right = 0;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    if (predictions[row] == labels[row]) ++right;
    if (!std::binary_search(classes.begin(), classes.end(), labels[row])) {
      unknown.push_back(labels[row]);
    }
  }
  const auto scored = static_cast<double>(labels.size() - unknown.size());
  if (!unknown.empty()) note_unknown_labels(unknown, labels.size(), classes);
  if (scored == 0) return;
  tell(std::string(unknown.empty() ? "" : "on the other rows alone, ") + "accuracy " +
       fixed(100 * right / scored, 2) + "% (" + exact(right) + " of " + exact(scored) + " rows)");
}

void note_squared_error(const std::vector<double> &labels, const std::vector<double> &predictions) {
  double total = 0;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    const double error = predictions[row] - labels[row];
    total += error * error;
  }
  const auto rows = static_cast<double>(labels.size());
  tell("mean squared error " + rounded(total / rows, 6) + " (" + exact(rows) + " rows)");
}

}  // namespace

int run_predict(const std::vector<std::string> &words) {
  const Arguments arguments(words, predict_flags());
  const std::vector<std::string> &files = arguments.operands();
  if (files.empty() || files.size() > 2) {
    throw Failure(std::string("predict takes a model and a data file; usage: ") + kPredictUsage +
                  " [-o FILE]");
  }
  const std::string file = files.size() == 2 ? files[1] : implied_input(kPredictUsage);
  check_one_standard_input({file, arguments.value("offsets")});
  const OutputPath output{arguments.has("output") ? arguments.value("output") : "-"};
  check_inputs_survive({output}, {files[0], file, arguments.value("offsets")});
  check_outputs({output});

  const Owned<vrs_model> owned_model = read_model(files[0]);
  const vrs_model *model = owned_model.get();
  const std::int32_t kind = prediction_kind(arguments, model);
  const Owned<vrs_data> data = read_data_files({file}, IndexBase(index_base_of(arguments), model));
  set_from_file(vrs_data_set_offsets, data.get(), arguments.value("offsets"));

  const std::int64_t rows = integer(data.get(), "rows");
  const std::int64_t width = values_per_row(model, kind);
  const std::vector<double> predictions =
      get_array(rows * width, vrs_predict, model, data.get(), kind);
  write_rows(output.path, predictions, width);

  if (const auto status = static_cast<vrs_status>(integer(model, "status")); status != VRS_OK) {
    tell(std::string("warning: the model's fit stopped early (") + vrs_status_name(status) + ")");
  }
  if (arguments.has("quiet") || rows == 0) return kExitDone;
  note_width(model, data.get());
  const std::vector<double> classes = classes_of(model);
  if (width > 1) tell("the columns are the classes" + listed(classes, classes.size()));
  const std::vector<double> labels = get_array(rows, vrs_data_labels, data.get());
  if (kind == VRS_PREDICT_CLASS) note_accuracy(labels, predictions, classes);
  if (kind == VRS_PREDICT_RESPONSE && classes.empty()) note_squared_error(labels, predictions);
  return kExitDone;
}

std::string predict_help() {
  return std::string("Usage: ") + kPredictUsage +
         "\n\nPrints one line of predictions for each row of the LIBSVM text in FILE.\n" +
         describe_flags("Options", predict_flags());
}

}  // namespace vrs::cli
