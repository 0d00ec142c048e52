// Reads the results of a path.
#include <algorithm>

#include "api/guard.hpp"
#include "api/handles.hpp"
#include "api/report.hpp"

namespace {

using namespace vrs;

const Path &path_of(const vrs_path *path) { return required(path, "path")->value; }

const PathPoint &point_at(const vrs_path *path, Index index) {
  check_position("index", index, length(path_of(path).points));
  return path->value.points[index];
}

void require_cross_validation(const Path &path, std::string_view name) {
  if (path.folds > 0) return;
  fail(VRS_ERROR_ARGUMENT, name,
       " exists only after cross-validation, which this path has not had");
}

// A path has at least one point.
Index outputs_of(const Path &path) { return length(path.points.front().model.intercepts()); }

Index nonzeros_of(const Path &path) {
  Index count = 0;
  for (const PathPoint &point : path.points) count += point.model.nonzeros();
  return count;
}

Index path_integer(const Path &path, std::string_view name) {
  if (name == "length") return length(path.points);
  if (name == "cols") return path.points.front().model.cols();
  if (name == "outputs") return outputs_of(path);
  if (name == "nonzeros") return nonzeros_of(path);
  if (name == "folds") return path.folds;
  if (name != "best_index" && name != "one_se_index") {
    refuse_name(name, "length,cols,outputs,nonzeros,folds,best_index,one_se_index");
  }
  require_cross_validation(path, name);
  return name == "best_index" ? path.best_index : path.one_se_index;
}

double point_value(const Path &path, const PathPoint &point, std::string_view name) {
  if (name == "penalty") return point.penalty;
  if (name == "nonzeros") return static_cast<double>(point.model.nonzeros());
  if (const auto value = report_number(point.report, name)) return *value;
  std::string known = text("penalty,nonzeros,", report_number_names());
  for (int measure = 0; measure < kMeasures; ++measure) {
    const std::string mean = text("cv_", kMeasureNames[measure]);
    known += text(",", mean, ",", mean, "_se");
    if (name != mean && name != mean + "_se") continue;
    require_cross_validation(path, name);
    if (const auto wanted = static_cast<Measure>(measure); !has_measure(path.loss, wanted)) {
      fail(VRS_ERROR_ARGUMENT, name,
           " does not exist: ", explain_missing_measure(path.loss, wanted));
    }
    return name == mean ? point.cv_mean[measure] : point.cv_standard_error[measure];
  }
  refuse_name(name, known);
}

}  // namespace

vrs_status vrs_path_get_int(const vrs_path *path, const char *name, int64_t *out,
                            vrs_error *error) {
  return guard(
      error, [&] { *required(out, "out") = path_integer(path_of(path), required(name, "name")); });
}

vrs_status vrs_path_values(const vrs_path *path, const char *name, double *out, int64_t capacity,
                           vrs_error *error) {
  return guard(error, [&] {
    Vector values;
    for (const PathPoint &point : path_of(path).points) {
      values.push_back(point_value(path->value, point, required(name, "name")));
    }
    copy_out(values, out, capacity);
  });
}

vrs_status vrs_path_predictions(const vrs_path *path, int64_t index, double *out, int64_t capacity,
                                vrs_error *error) {
  return guard(error, [&] {
    const Vector &margins = point_at(path, index).held_out_margins;
    require_cross_validation(path->value, "a held-out prediction");
    if (margins.empty()) {
      fail(VRS_ERROR_ARGUMENT,
           "the held-out predictions were not kept; cross-validate with keep_predictions = true");
    }
    copy_out(margins, out, capacity);
  });
}

vrs_status vrs_path_folds(const vrs_path *path, int32_t *out, int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    require_cross_validation(path_of(path), "a row's fold");
    const Buffer<std::int32_t> &fold_of = path->value.fold_of;
    check_output(out, capacity, length(fold_of));
    std::copy(fold_of.begin(), fold_of.end(), out);
  });
}

vrs_status vrs_path_coefficients(const vrs_path *path, int64_t *offsets, int64_t offset_capacity,
                                 int32_t *columns, double *values, int64_t capacity,
                                 vrs_error *error) {
  return guard(error, [&] {
    const Path &fits = path_of(path);
    const Index outputs = outputs_of(fits);
    const Index needed = length(fits.points) * outputs + 1;
    if (offset_capacity < needed) {
      fail(VRS_ERROR_ARGUMENT, "offset_capacity is ", offset_capacity, ", but there are ", needed,
           " offsets");
    }
    check_capacity(capacity, nonzeros_of(fits));
    if (nonzeros_of(fits) > 0) {
      required(columns, "columns");
      required(values, "values");
    }
    *required(offsets, "offsets") = 0;
    for (Index index = 0; index < length(fits.points); ++index)
      fits.points[index].model.append_rows(offsets + index * outputs, columns, values);
  });
}

vrs_status vrs_path_intercepts(const vrs_path *path, double *out, int64_t capacity,
                               vrs_error *error) {
  return guard(error, [&] {
    Vector all;
    for (const PathPoint &point : path_of(path).points)
      all.insert(all.end(), point.model.intercepts().begin(), point.model.intercepts().end());
    copy_out(all, out, capacity);
  });
}

vrs_status vrs_path_model(const vrs_path *path, int64_t index, vrs_model **out, vrs_error *error) {
  return guard(error, [&] {
    vrs_model *&model = cleared(out, "out");
    Model unpacked = point_at(path, index).model.unpack();
    narrow_if_wide(unpacked);
    model = new vrs_model{std::move(unpacked)};
  });
}

vrs_status vrs_path_report(const vrs_path *path, int64_t index, vrs_report **out,
                           vrs_error *error) {
  return guard(error, [&] {
    vrs_report *&report = cleared(out, "out");
    report = new vrs_report{point_at(path, index).report};
  });
}

void vrs_path_free(vrs_path *path) { delete path; }
