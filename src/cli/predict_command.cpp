#include <array>

#include "commands.hpp"
#include "help.hpp"
#include "number_list.hpp"
#include "output.hpp"

namespace vrs::cli {
namespace {

std::vector<Flag> predict_flags() {
  return {
      {"type", Flag::Takes::kValue, "TYPE",
       "One of class, probability (one a class, in rising order of label), margin or response "
       "(the mean). Default: class for a classifier, otherwise response."},
      {"output", Flag::Takes::kValue, "FILE", "Write there, not to standard output.", 'o'},
      offsets_flag(),
      index_base_flag("that of the model"),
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
  Output out(path.empty() ? "-" : path);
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

void note_classes(const vrs_model *model) {
  std::string note = "the columns are the classes";
  for (const double label : get_array(integer(model, "classes"), vrs_model_classes, model)) {
    note += " " + exact(label);
  }
  tell(note);
}

void note_score(const vrs_data *data, const std::vector<double> &predictions, bool classes) {
  const std::vector<double> labels = get_array(integer(data, "rows"), vrs_data_labels, data);
  double total = 0;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    const double error = predictions[row] - labels[row];
    total += classes ? static_cast<double>(error == 0) : error * error;
  }
  const auto rows = static_cast<double>(labels.size());
  if (classes) {
    tell("accuracy " + fixed(100 * total / rows, 2) + "% (" + exact(total) + " of " + exact(rows) +
         " rows)");
  } else {
    tell("mean squared error " + rounded(total / rows, 6) + " (" + exact(rows) + " rows)");
  }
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
  check_outputs({arguments.value("output")}, {files[0], file, arguments.value("offsets")});

  const Owned<vrs_model> owned_model = read_model(files[0]);
  const vrs_model *model = owned_model.get();
  const std::int32_t kind = prediction_kind(arguments, model);
  const auto fitted_base = static_cast<std::int32_t>(integer(model, "index_base"));
  const Owned<vrs_data> data =
      read_libsvm_file(file, index_base_of(arguments).value_or(fitted_base));
  set_from_file(vrs_data_set_offsets, data.get(), arguments.value("offsets"));

  const std::int64_t rows = integer(data.get(), "rows");
  const std::int64_t width = values_per_row(model, kind);
  const std::vector<double> predictions =
      get_array(rows * width, vrs_predict, model, data.get(), kind);
  write_rows(arguments.value("output"), predictions, width);

  if (const auto status = static_cast<vrs_status>(integer(model, "status")); status != VRS_OK) {
    tell(std::string("warning: the model's fit stopped early (") + vrs_status_name(status) + ")");
  }
  if (arguments.has("quiet") || rows == 0) return kExitDone;
  note_width(model, data.get());
  if (width > 1) note_classes(model);
  const bool is_regression = kind == VRS_PREDICT_RESPONSE && integer(model, "classes") == 0;
  if (kind == VRS_PREDICT_CLASS || is_regression)
    note_score(data.get(), predictions, !is_regression);
  return kExitDone;
}

std::string predict_help() {
  return std::string("Usage: ") + kPredictUsage +
         "\n\nPrints one line of predictions for each row of the LIBSVM text in FILE.\n" +
         describe_flags("Options", predict_flags());
}

}  // namespace vrs::cli
