// What the opaque handles hold.
#pragma once

#include "api/guard.hpp"
#include "data/dataset.hpp"
#include "methods/driver/report.hpp"
#include "model/model.hpp"
#include "options/options.hpp"
#include "path/path.hpp"
#include "tables/table.hpp"

struct vrs_data {
  vrs::Dataset value;
  std::vector<std::string> warnings = {};  // from the encoding of a table
};

struct vrs_table {
  vrs::Table value;
};

struct vrs_options {
  vrs::Options value;
};

struct vrs_model {
  vrs::Model value;
};

struct vrs_report {
  vrs::Report value;
};

struct vrs_path {
  vrs::Path value;
};

namespace vrs {

// What a handle holds. A null one is refused under the name that its argument has in the header.
inline Dataset &held(vrs_data *data) { return required(data, "data")->value; }
inline Table &held(vrs_table *table) { return required(table, "table")->value; }
inline Options &held(vrs_options *options) { return required(options, "options")->value; }
inline const Dataset &held(const vrs_data *data) { return required(data, "data")->value; }
inline const Table &held(const vrs_table *table) { return required(table, "table")->value; }
inline const Model &held(const vrs_model *model) { return required(model, "model")->value; }
inline const Report &held(const vrs_report *report) { return required(report, "report")->value; }
inline const Path &held(const vrs_path *path) { return required(path, "path")->value; }

// The defaults are a temporary, which lasts until the end of the caller's statement.
inline const Options &held_or_default(const vrs_options *options, const Options &defaults = {}) {
  return options != nullptr ? options->value : defaults;
}

// Any number of a report, by its public name.
std::optional<double> report_number(const Report &report, std::string_view name);

// Those names, separated by commas.
std::string report_number_names();

}  // namespace vrs
