#include "cli/json.hpp"
#include "cli/summary.hpp"
#include "cli/text.hpp"
#include "request.hpp"

namespace vrs::cli {

void print_scores(const PredictRequest &request, const vrs_data *data) {
  std::vector<std::pair<std::string, double>> scores;
  std::string first_failure;
  std::vector<std::string> warnings;
  const vrs_model *model = request.model.get();
  for (const std::string &measure : split_at_commas(about_loss(loss_of(model), "measures"))) {
    double score = 0;
    vrs_error error{};
    const vrs_status status = vrs_score(model, data, measure.c_str(), &score, &error);
    if (status >= 0) scores.emplace_back(measure, score);
    if (status >= 0 || status == VRS_ERROR_UNSUPPORTED) continue;
    // One measure may lack what it needs, as the AUC of rows of one class does.
    if (first_failure.empty()) first_failure = error.message;
    warnings.push_back("warning: no " + measure + ": " + error.message);
  }
  if (scores.empty()) throw Failure(first_failure);
  for (const std::string &warning : warnings) tell(warning);

  Output out;
  if (request.arguments.has("json")) {
    print_json(out, [&](JsonObject &json) {
      for (const char *name : {"rows", "dropped_rows"}) json.add(name, integer(data, name));
      for (const auto &[measure, score] : scores) json.add(measure, score);
    });
  } else {
    Summary summary(out);
    summary.add_rows(data);
    for (const auto &[measure, score] : scores) summary.add(measure, rounded(score, 6));
  }
  out.finish();
}

}  // namespace vrs::cli
