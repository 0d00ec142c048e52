#include "cli/json.hpp"
#include "cli/summary.hpp"
#include "cli/text.hpp"
#include "request.hpp"

namespace vrs::cli {

void print_scores(const PredictRequest &request, const vrs_data *data) {
  std::vector<std::pair<std::string, double>> scores;
  std::string first_failure;
  std::vector<std::string> warnings;
  for (const std::string &measure : split_at_commas(measure_names())) {
    double score = 0;
    vrs_error error{};
    const vrs_status status = vrs_score(request.model.get(), data, measure.c_str(), &score, &error);
    if (status >= 0) scores.emplace_back(measure, score);
    if (status >= 0 || status == VRS_ERROR_UNSUPPORTED) continue;
    // One measure may lack what it needs, as the AUC of rows of one class does.
    if (first_failure.empty()) first_failure = error.message;
    warnings.push_back("warning: no " + measure + ": " + error.message);
  }
  if (scores.empty()) throw Failure(first_failure);
  for (const std::string &warning : warnings) tell(warning);

  const std::int64_t rows = integer(data, "rows");
  const std::int64_t dropped = integer(data, "dropped_rows");
  Output out;
  if (request.arguments.has("json")) {
    JsonObject json(out);
    json.add("rows", static_cast<double>(rows));
    json.add("dropped_rows", static_cast<double>(dropped));
    for (const auto &[measure, score] : scores) json.add(measure, score);
    json.close();
    out << "\n";
  } else {
    Summary summary(out);
    summary.add_rows(data);
    for (const auto &[measure, score] : scores) summary.add(measure, rounded(score, 6));
  }
  out.finish();
}

}  // namespace vrs::cli
