#include "results.hpp"

#include "cli/coefficient_table.hpp"
#include "cli/model_json.hpp"
#include "cli/output_paths.hpp"
#include "path_results.hpp"
#include "standard_errors.hpp"

namespace vrs::cli {
namespace {

void save_model(const std::string &file, const FitResult &result) {
  call(vrs_model_save, result.model.get(), path_to_write(file).c_str());
}

void write_records(Output &out, const vrs_report *report, std::int64_t path_index) {
  const std::int64_t count = integer(report, "snapshots");
  for (std::int64_t snapshot = 0; snapshot < count; ++snapshot) {
    const auto record = get_info<vrs_record>(vrs_report_record, report, snapshot);
    out << std::to_string(record.snapshot);
    for (const double value : {record.passes, record.seconds, record.objective, record.gap,
                               record.gradient_norm, record.step_size, record.inner_length}) {
      out << "," << exact(value);
    }
    out << "," << std::to_string(record.inner_steps) << "," << record.method << ","
        << std::to_string(path_index) << "\n";
  }
}

void write_trace(const std::string &file, const FitResult &result) {
  Output out(file);
  out << "snapshot,passes,seconds,objective,gap,gradient_norm,step_size,inner_length,inner_steps,"
         "method,path_index\n";
  if (const vrs_path *path = result.path.get()) {
    for (std::int64_t index = 0; index < integer(path, "length"); ++index) {
      write_records(out, create<vrs_report>(vrs_path_report, path, index).get(), index);
    }
  } else {
    write_records(out, result.report.get(), 0);
  }
  out.finish();
}

void add_result(JsonObject &json, const FitRequest &request, const FitResult &result,
                const ExtraJson &extra) {
  const vrs_model *model = result.model.get();
  const vrs_report *report = result.report.get();
  json.add("status", vrs_status_name(result.status));
  json.add("message", result.message);
  for (const char *name : {"objective", "gap", "passes", "l1", "l2"})
    json.add(name, real(report, name));
  for (const char *name : {"certificate", "method"}) json.add(name, text(report, name));
  add_shape(json, model);
  if (request.is_table) {
    for (const char *name : {"rows", "dropped_rows"}) json.add(name, integer(result.data, name));
  }
  if (extra) extra(json);
  add_point(json, model);
  if (result.inference) add_inference(json, result);
  if (result.path) add_path(json, request, result);
}

std::string gap_in_words(const vrs_report *report) {
  const bool proved = text(report, "certificate") == "duality_gap";
  return scientific(real(report, "gap"), 1) + (proved ? " (duality gap)" : " (estimate)");
}

void print_estimates(Output &out, const FitResult &result) {
  const vrs_report *report = result.report.get();
  auto aliased = get_array<std::int64_t>(integer(report, "aliased"), vrs_report_aliased, report);
  print_coefficients(out, {result.model.get(), result.inference.get(), std::move(aliased), true});
}

void print_libsvm_summary(Output &out, const FitRequest &request, const FitResult &result) {
  const vrs_model *model = result.model.get();
  const vrs_report *report = result.report.get();
  if (result.path) print_path_table(out, request, result);
  Summary summary(out, 12);
  summary.add("status", vrs_status_name(result.status));
  summary.add("objective", rounded(real(report, "objective"), 12));
  summary.add("gap", gap_in_words(report));
  summary.add("passes", fixed(real(report, "passes"), 1));
  summary.add("method", text(report, "method"));
  summary.add("loss", loss_of(model));
  for (const char *name : {"l1", "l2"}) summary.add(name, exact(real(report, name)));
  summary.add("nonzeros", exact(real(model, "nonzeros")) + " of " +
                              exact(real(model, "cols") * real(model, "outputs")));
  if (!result.inference) return;
  add_inference(summary, result);
  print_estimates(out, result);
}

void print_table_summary(Output &out, const FitRequest &request, const FitResult &result) {
  const vrs_report *report = result.report.get();
  if (request.path) print_path_table(out, request, result);
  Summary summary(out);
  summary.add_problem(result.model.get());
  summary.add_rows(result.data);
  const bool proved = text(report, "certificate") == "duality_gap";
  const std::string evidence = result.status != VRS_OK ? "with a gap of " + gap_in_words(report)
                               : proved                ? "as a duality gap proves"
                                                       : "by an estimate of the gap";
  summary.add("status", vrs_status_name(result.status) + (", " + evidence));
  summary.add_penalty(result.model.get());
  if (request.cross_validate) add_cv_scores(summary, request, result);
  if (result.inference) add_inference(summary, result);
  print_estimates(out, result);
}

}  // namespace

int deliver(const FitRequest &request, const FitResult &result, const ExtraJson &extra) {
  int code = result.status == VRS_OK ? kExitDone : kExitStoppedEarly;
  const auto attempt = [&](auto action) {
    try {
      action();
    } catch (const Failure &failure) {
      tell(std::string("error: ") + failure.what());
      code = kExitFailed;
    }
  };
  const auto write = [&](const char *flag, auto writer) {
    if (request.arguments.has(flag))
      attempt([&] { writer(request.arguments.value(flag), result); });
  };
  // Files come first: a closed pipe on standard output ends the program.
  write("output", save_model);
  write("trace", write_trace);
  write("held-out", write_held_out);
  if (result.inference) write("covariance", write_covariance);
  attempt([&] {
    // Text after a model would make it unreadable.
    const bool taken = takes_standard_output(request.arguments.value("output"));
    Output out = taken ? Output(Output::StandardError{}) : Output();
    if (request.json) {
      print_json(out, [&](JsonObject &json) { add_result(json, request, result, extra); });
    } else {
      (request.is_table ? print_table_summary : print_libsvm_summary)(out, request, result);
    }
    out.finish();
  });
  if (result.status != VRS_OK) tell("stopped early: " + result.message);
  if (!result.inference_failure.empty()) {
    const bool is_error = request.standard_errors.asked && result.status == VRS_OK;
    tell((is_error ? "error" : "warning") + (": no standard errors: " + result.inference_failure));
    if (is_error) code = kExitFailed;
  }
  return code;
}

}  // namespace vrs::cli
