#include "path_results.hpp"

#include <algorithm>

#include "cli/csv/writer.hpp"
#include "cli/model_json.hpp"
#include "cli/text.hpp"

namespace vrs::cli {
namespace {

struct PathColumn {
  std::string name;
  std::vector<double> values;
};

PathColumn path_column(const vrs_path *path, const std::string &name) {
  return {name, get_array(integer(path, "length"), vrs_path_values, path, name.c_str())};
}

// The measures that cross-validation scored; none for a plain path.
std::vector<std::string> scored_measures(const FitResult &result) {
  if (integer(result.path.get(), "folds") == 0) return {};
  return split_at_commas(about_loss(loss_of(result.model.get()), "measures"));
}

std::vector<PathColumn> path_columns(const vrs_path *path, bool with_objective,
                                     const std::vector<std::string> &measures) {
  std::vector<PathColumn> columns{path_column(path, "penalty"), path_column(path, "nonzeros")};
  if (with_objective) columns.push_back(path_column(path, "objective"));
  for (const std::string &measure : measures) {
    for (const char *suffix : {"", "_se"})
      columns.push_back(path_column(path, "cv_" + measure + suffix));
  }
  return columns;
}

std::string deciding_measure(const FitRequest &request) {
  return request.arguments.has("cv-measure") ? request.arguments.value("cv-measure") : "deviance";
}

// A table's path keeps to the screen's width. That of LIBSVM text has the columns of release 1.0.
std::vector<PathColumn> columns_to_print(const FitRequest &request, const FitResult &result) {
  std::vector<std::string> measures;
  for (const std::string &measure : scored_measures(result)) {
    const bool usual =
        measure == "deviance" || measure == "error_rate" || measure == "squared_error";
    if (measure == deciding_measure(request) || (usual && !request.is_table)) {
      measures.push_back(measure);
    }
  }
  return path_columns(result.path.get(), measures.empty() || !request.is_table, measures);
}

}  // namespace

void add_path(JsonObject &json, const FitRequest &request, const FitResult &result) {
  const vrs_path *path = result.path.get();
  const std::vector<PathColumn> columns = path_columns(path, true, scored_measures(result));
  const std::vector<double> &penalties = columns.front().values;
  json.add("penalty", penalties.at(static_cast<std::size_t>(result.chosen)));
  json.add("chosen_index", result.chosen);
  if (integer(path, "folds") > 0) {
    for (const char *name : {"folds", "best_index", "one_se_index"}) {
      json.add(name, integer(path, name));
    }
  }
  json.add_objects("path", penalties.size(), [&](JsonObject &fit, std::size_t index) {
    for (const PathColumn &column : columns) fit.add(column.name, column.values[index]);
    const auto position = static_cast<std::int64_t>(index);
    const auto report = create<vrs_report>(vrs_path_report, path, position);
    fit.add("status", text(report.get(), "status"));
    for (const char *name : {"gap", "passes"}) fit.add(name, real(report.get(), name));
    if (request.path) add_point(fit, create<vrs_model>(vrs_path_model, path, position).get());
  });
}

void print_path_table(Output &out, const FitRequest &request, const FitResult &result) {
  const vrs_path *path = result.path.get();
  const std::vector<PathColumn> columns = columns_to_print(request, result);
  const auto heading = [](const PathColumn &column) {
    const bool is_standard_error = column.name.substr(column.name.size() - 3) == "_se";
    return is_standard_error ? std::string("se") : column.name;
  };
  const auto cell = [&](const PathColumn &column, const std::string &contents) {
    out << " " << right_aligned(contents, std::max<std::size_t>(heading(column).size() + 1, 11));
  };
  out << "  fit";
  for (const PathColumn &column : columns) cell(column, heading(column));
  out << "\n";
  for (std::int64_t index = 0; index < integer(path, "length"); ++index) {
    out << right_aligned(std::to_string(index), 5);
    for (const PathColumn &column : columns) {
      const double value = column.values[static_cast<std::size_t>(index)];
      cell(column, column.name == "nonzeros" ? exact(value) : rounded(value, 5));
    }
    const auto report = create<vrs_report>(vrs_path_report, path, index);
    if (integer(report.get(), "status") != VRS_OK) out << "  " << text(report.get(), "status");
    out << (index == result.chosen ? "  chosen\n" : "\n");
  }
  out << "\n";
}

void add_cv_scores(Summary &summary, const FitRequest &request, const FitResult &result) {
  const vrs_path *path = result.path.get();
  if (integer(path, "best_index") < 0) return;
  const std::string rule =
      request.one_standard_error ? "the largest within 1 s.e. of" : "that with";
  summary.add("chosen", "of " + std::to_string(integer(path, "length")) + " penalties, " + rule +
                            " the best " + deciding_measure(request) + " in " +
                            std::to_string(integer(path, "folds")) + " folds");
  const auto at_chosen = [&](const std::string &name) {
    return path_column(path, name).values.at(static_cast<std::size_t>(result.chosen));
  };
  std::string name = "held out";
  for (const std::string &measure : scored_measures(result)) {
    summary.add(name, left_aligned(measure, 16) + rounded(at_chosen("cv_" + measure), 4) + " +- " +
                          rounded(at_chosen("cv_" + measure + "_se"), 2));
    name.clear();
  }
}

void write_held_out(const std::string &file, const FitResult &result) {
  const std::int64_t rows = integer(result.data, "rows");
  const std::int64_t outputs = integer(result.model.get(), "outputs");
  const std::vector<double> margins =
      get_array(rows * outputs, vrs_path_predictions, result.path.get(), result.chosen);
  const auto folds = get_array<std::int32_t>(rows, vrs_path_folds, result.path.get());

  Output out(file);
  out << "fold";
  const ModelNames names(result.model.get());
  for (std::size_t k = 0; k < static_cast<std::size_t>(outputs); ++k) {
    out << "," << (outputs > 1 ? text_cell(names.classes()[k]) : "margin");
  }
  for (const std::int64_t row : rows_in_data(result.data)) {
    const std::int32_t fold = row < 0 ? -1 : folds[static_cast<std::size_t>(row)];
    out << "\n" << (fold < 0 ? "NA" : std::to_string(fold));
    for (std::int64_t k = 0; k < outputs; ++k) {
      out << ","
          << (fold < 0 ? "NA" : number_cell(margins[static_cast<std::size_t>(row * outputs + k)]));
    }
  }
  (out << "\n").finish();
}

}  // namespace vrs::cli
