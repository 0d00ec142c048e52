#include "coefficient_table.hpp"
#include "commands.hpp"
#include "model_json.hpp"
#include "output_paths.hpp"
#include "summary.hpp"

namespace vrs::cli {
namespace {

constexpr const char *kShowUsage = "vrsolver show MODEL [--json]";

void add_baseline_hazard(JsonObject &json, const vrs_model *model) {
  const std::int64_t steps = integer(model, "hazard_steps");
  std::vector<std::int32_t> strata(static_cast<std::size_t>(steps));
  std::vector<double> times(strata.size());
  json.add("hazards",
           get_array(steps, vrs_model_baseline_hazard, model, strata.data(), times.data()));
  json.add("times", times);
  json.add("strata", strata);
  if (has_names(model)) json.add("stratum_names", get_names(vrs_model_names, model, "strata"));
}

void add_model(JsonObject &json, const vrs_model *model) {
  json.add("status", status_of(model));
  for (const char *name : {"l1", "l2"}) json.add(name, real(model, name));
  const std::string parameter = about_loss(loss_of(model), "parameter");
  const bool is_cox = loss_of(model) == "cox";  // whose parameter is a word
  if (!parameter.empty() && !is_cox) json.add(parameter, real(model, parameter.c_str()));
  add_shape(json, model);
  add_point(json, model);
  if (!is_cox) return;
  json.add("ties", text(model, "ties"));
  json.add_object("baseline_hazard", [&](JsonObject &steps) { add_baseline_hazard(steps, model); });
}

void show_as_json(Output &out, const vrs_model *model) {
  print_json(out, [&](JsonObject &json) { add_model(json, model); });
}

void show_as_text(Output &out, const vrs_model *model) {
  Summary summary(out);
  summary.add_problem(model);
  summary.add("status", status_of(model));
  summary.add_penalty(model);
  print_coefficients(out, {model, nullptr, {}, false});
}

int run_show(const Arguments &arguments) {
  if (arguments.operands().size() != 1) {
    throw Failure(std::string("show takes one model; usage: ") + kShowUsage);
  }
  check_inputs_survive({{"-"}}, arguments.operands());
  const auto model = create<vrs_model>(vrs_model_load, arguments.operands()[0].c_str());
  Output out;
  (arguments.has("json") ? show_as_json : show_as_text)(out, model.get());
  out.finish();
  return kExitDone;
}

}  // namespace

Command show_command() {
  const Flag json{"json", "", "Print it as one JSON object, with exact numbers."};
  return {"show", kShowUsage, "Prints a saved model.", {{"Options", {json}}}, run_show};
}

}  // namespace vrs::cli
