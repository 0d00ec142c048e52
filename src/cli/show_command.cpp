#include "cli/input/input.hpp"
#include "coefficient_table.hpp"
#include "commands.hpp"
#include "help.hpp"
#include "model_json.hpp"
#include "output_paths.hpp"
#include "summary.hpp"

namespace vrs::cli {
namespace {

std::vector<Flag> show_flags() {
  return {{"json", Flag::Takes::kNothing, "", "Print it as one JSON object, with exact numbers."}};
}

const char *status_of(const vrs_model *model) {
  return vrs_status_name(static_cast<vrs_status>(integer(model, "status")));
}

void add_baseline_hazard(JsonObject &json, const vrs_model *model) {
  const std::int64_t steps = integer(model, "hazard_steps");
  std::vector<std::int32_t> strata(static_cast<std::size_t>(steps));
  std::vector<double> times(strata.size());
  json.add("hazards",
           get_array(steps, vrs_model_baseline_hazard, model, strata.data(), times.data()));
  json.add("times", times);
  json.add("strata", std::vector<double>(strata.begin(), strata.end()));
  if (has_names(model)) json.add("stratum_names", get_names(vrs_model_names, model, "strata"));
}

void show_as_json(Output &out, const vrs_model *model) {
  JsonObject json(out);
  json.add("status", status_of(model));
  for (const char *name : {"l1", "l2", loss_parameter_of(model)}) {
    if (name != nullptr) json.add(name, real(model, name));
  }
  add_shape(json, model);
  add_point(json, model);
  if (loss_of(model) == "cox") {
    json.add("ties", text(model, "ties"));
    json.add_object("baseline_hazard",
                    [&](JsonObject &steps) { add_baseline_hazard(steps, model); });
  }
  json.close();
  out << "\n";
}

void show_as_text(Output &out, const vrs_model *model) {
  Summary summary(out);
  summary.add_problem(model);
  summary.add("status", status_of(model));
  summary.add_penalty(model);
  print_coefficients(out, {model, nullptr, {}, false});
}

}  // namespace

int run_show(const std::vector<std::string> &words) {
  const Arguments arguments(words, show_flags());
  if (arguments.operands().size() != 1) {
    throw Failure(std::string("show takes one model; usage: ") + kShowUsage);
  }
  check_inputs_survive({{"-"}}, arguments.operands());
  const Owned<vrs_model> model = read_model(arguments.operands().front());
  Output out;
  (arguments.has("json") ? show_as_json : show_as_text)(out, model.get());
  out.finish();
  return kExitDone;
}

std::string show_help() {
  return std::string("Usage: ") + kShowUsage + "\n\nPrints a saved model.\n" +
         describe_flags("Options", show_flags());
}

}  // namespace vrs::cli
