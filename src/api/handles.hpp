// What the opaque handles hold.
#pragma once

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
