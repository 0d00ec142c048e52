// Reads the results of a path.
#include "api/handles.hpp"

namespace {

using namespace vrs;

const PathPoint &point_at(const vrs_path *path, Index index) {
  check_position("index", index, length(held(path).points));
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
  return answer(out, error, [&] {
    const Path &fits = held(path);
    const std::string_view wanted = required(name, "name");
    if (wanted == "best_index" || wanted == "one_se_index") require_cross_validation(fits, name);
    return value_named<Index>(name, {{"length", length(fits.points)},
                                     {"cols", fits.points.front().model.cols()},
                                     {"outputs", outputs_of(fits)},
                                     {"nonzeros", nonzeros_of(fits)},
                                     {"folds", fits.folds},
                                     {"best_index", fits.best_index},
                                     {"one_se_index", fits.one_se_index}});
  });
}

vrs_status vrs_path_values(const vrs_path *path, const char *name, double *out, int64_t capacity,
                           vrs_error *error) {
  return guard(error, [&] {
    Vector values;
    for (const PathPoint &point : held(path).points) {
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
    require_cross_validation(held(path), "a row's fold");
    copy_out(path->value.fold_of, out, capacity);
  });
}

vrs_status vrs_path_coefficients(const vrs_path *path, int64_t *offsets, int64_t offset_capacity,
                                 int32_t *columns, double *values, int64_t capacity,
                                 vrs_error *error) {
  return guard(error, [&] {
    const Path &fits = held(path);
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
    for (const PathPoint &point : held(path).points)
      all.insert(all.end(), point.model.intercepts().begin(), point.model.intercepts().end());
    copy_out(all, out, capacity);
  });
}

vrs_status vrs_path_model(const vrs_path *path, int64_t index, vrs_model **out, vrs_error *error) {
  return create(out, error, [&] {
    Model unpacked = point_at(path, index).model.unpack();
    narrow_if_wide(unpacked);
    return unpacked;
  });
}

vrs_status vrs_path_report(const vrs_path *path, int64_t index, vrs_report **out,
                           vrs_error *error) {
  return create(out, error, [&] { return point_at(path, index).report; });
}

void vrs_path_free(vrs_path *path) { delete path; }
