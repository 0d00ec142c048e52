#include "results.hpp"

#include <algorithm>

#include "cli/output_paths.hpp"

namespace vrs::cli {
namespace {

struct PathColumn {
  std::string name;
  std::vector<double> values;
};

double count_of(const vrs_model *model, const char *name) {
  return static_cast<double>(integer(model, name));
}

std::vector<PathColumn> path_columns(const FitResult &result) {
  std::vector<std::string> names{"penalty", "nonzeros", "objective"};
  const vrs_path *path = result.path.get();
  if (integer(path, "folds") > 0) {
    const bool classifies = integer(result.model.get(), "classes") > 0;
    for (const std::string measure : {"cv_deviance", "cv_error_rate", "cv_squared_error"}) {
      if (classifies || measure != "cv_error_rate")
        names.insert(names.end(), {measure, measure + "_se"});
    }
  }
  std::vector<PathColumn> columns;
  columns.reserve(names.size());
  for (const std::string &name : names) {
    columns.push_back(
        {name, get_array(integer(path, "length"), vrs_path_values, path, name.c_str())});
  }
  return columns;
}

Owned<vrs_report> report_at(const vrs_path *path, std::size_t index) {
  return create<vrs_report>(vrs_path_report, path, static_cast<std::int64_t>(index));
}

std::string message_of(const FitResult &result) {
  return result.status == VRS_OK ? text(result.report.get(), "message") : result.reason.message;
}

void write_records(Output &out, const vrs_report *report, std::size_t path_index) {
  const std::int64_t count = integer(report, "snapshots");
  for (std::int64_t snapshot = 0; snapshot < count; ++snapshot) {
    vrs_record record{};
    record.size = sizeof record;
    call(vrs_report_record, report, snapshot, &record);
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
    const auto length = static_cast<std::size_t>(integer(path, "length"));
    for (std::size_t index = 0; index < length; ++index) {
      write_records(out, report_at(path, index).get(), index);
    }
  } else {
    write_records(out, result.report.get(), 0);
  }
  out.finish();
}

std::vector<double> intercepts_of(const vrs_model *model) {
  return get_array(integer(model, "outputs"), vrs_model_intercepts, model);
}

void add_point(JsonObject &json, const vrs_model *model) {
  const std::int64_t count = integer(model, "cols") * integer(model, "outputs");
  json.add("intercepts", intercepts_of(model));
  json.add("coefficients", get_array(count, vrs_model_coefficients, model));
}

void add_path(JsonObject &json, const FitResult &result, bool with_points) {
  const vrs_path *path = result.path.get();
  const std::vector<PathColumn> columns = path_columns(result);
  const std::vector<double> &penalties = columns.front().values;
  json.add("penalty", penalties.at(static_cast<std::size_t>(result.chosen)));
  json.add("chosen_index", static_cast<double>(result.chosen));
  if (integer(path, "folds") > 0) {
    for (const char *name : {"folds", "best_index", "one_se_index"}) {
      json.add(name, static_cast<double>(integer(path, name)));
    }
  }
  json.add_objects("path", penalties.size(), [&](JsonObject &fit, std::size_t index) {
    for (const PathColumn &column : columns) fit.add(column.name, column.values[index]);
    const Owned<vrs_report> report = report_at(path, index);
    fit.add("status", text(report.get(), "status"));
    for (const char *name : {"gap", "passes"}) fit.add(name, real(report.get(), name));
    if (with_points) {
      add_point(fit,
                create<vrs_model>(vrs_path_model, path, static_cast<std::int64_t>(index)).get());
    }
  });
}

void print_json(Output &out, const FitRequest &request, const FitResult &result,
                const ExtraJson &extra) {
  const vrs_model *model = result.model.get();
  const vrs_report *report = result.report.get();
  JsonObject json(out);
  json.add("status", vrs_status_name(result.status));
  json.add("message", message_of(result));
  for (const char *name : {"objective", "gap", "passes", "l1", "l2"})
    json.add(name, real(report, name));
  for (const char *name : {"certificate", "method"}) json.add(name, text(report, name));
  json.add("loss", loss_of(model));
  for (const char *name : {"cols", "outputs", "nonzeros", "index_base"}) {
    json.add(name, count_of(model, name));
  }
  json.add("classes", get_array(integer(model, "classes"), vrs_model_classes, model));
  if (extra) extra(json);
  add_point(json, model);
  if (result.path) add_path(json, result, request.path);
  json.close();
  out << "\n";
}

void print_path_table(Output &out, const FitResult &result) {
  const std::vector<PathColumn> columns = path_columns(result);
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
  for (std::size_t index = 0; index < columns.front().values.size(); ++index) {
    out << right_aligned(std::to_string(index), 5);
    for (const PathColumn &column : columns) {
      const double value = column.values[index];
      cell(column, column.name == "nonzeros" ? exact(value) : rounded(value, 5));
    }
    const Owned<vrs_report> report = report_at(result.path.get(), index);
    if (integer(report.get(), "status") != VRS_OK) out << "  " << text(report.get(), "status");
    out << (static_cast<std::int64_t>(index) == result.chosen ? "  chosen\n" : "\n");
  }
  out << "\n";
}

void print_summary(Output &out, const FitResult &result) {
  const vrs_model *model = result.model.get();
  const vrs_report *report = result.report.get();
  const auto line = [&](std::string name, const std::string &value) {
    name.resize(12, ' ');
    out << name << value << "\n";
  };
  if (result.path) print_path_table(out, result);
  line("status", vrs_status_name(result.status));
  line("objective", rounded(real(report, "objective"), 12));
  const bool proved = text(report, "certificate") == "duality_gap";
  line("gap", scientific(real(report, "gap"), 1) + (proved ? " (duality gap)" : " (estimate)"));
  line("passes", fixed(real(report, "passes"), 1));
  line("method", text(report, "method"));
  line("loss", loss_of(model));
  for (const char *name : {"l1", "l2"}) line(name, exact(real(report, name)));
  line("nonzeros", exact(count_of(model, "nonzeros")) + " of " +
                       exact(count_of(model, "cols") * count_of(model, "outputs")));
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
  // Files come first: a closed pipe on standard output ends the program.
  if (!request.model_file.empty()) {
    attempt([&] {
      call(vrs_model_save, result.model.get(), path_to_write(request.model_file).c_str());
    });
  }
  if (!request.trace_file.empty()) attempt([&] { write_trace(request.trace_file, result); });
  attempt([&] {
    // Text after a model would make it unreadable.
    Output out =
        takes_standard_output(request.model_file) ? Output(Output::StandardError{}) : Output();
    if (request.json) {
      print_json(out, request, result, extra);
    } else {
      print_summary(out, result);
    }
    out.finish();
  });
  if (result.status != VRS_OK) tell("stopped early: " + message_of(result));
  return code;
}

}  // namespace vrs::cli
