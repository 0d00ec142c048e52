#include "row_values.hpp"

#include <algorithm>
#include <cmath>

#include "cli/output.hpp"
#include "number_list.hpp"

namespace vrs::cli {
namespace {

void check_one_a_row(const vrs_data *data, std::int64_t count, const std::string &plural) {
  const std::int64_t rows = integer(data, "rows");
  if (count == rows) return;
  throw Failure("it holds " + std::to_string(count) + " " + plural +
                "; it must hold one for each of the " + std::to_string(rows) + " rows");
}

void add_exposures(const vrs_data *data, const double *exposures, std::int64_t count,
                   std::vector<double> &offsets) {
  check_one_a_row(data, count, "exposures");
  if (offsets.size() > static_cast<std::size_t>(count)) {
    throw Failure("an exposure cannot be added to offsets for each class");
  }
  offsets.resize(static_cast<std::size_t>(count));
  for (std::size_t row = 0; row < offsets.size(); ++row) {
    if (exposures[row] <= 0) {
      throw Failure("the exposure of row " + std::to_string(row) + " is " + exact(exposures[row]) +
                    "; it must be positive");
    }
    offsets[row] += std::log(exposures[row]);
  }
}

}  // namespace

FlagGroup row_flags(const std::vector<std::string> &left_out) {
  std::vector<Flag> flags;
  for (const RowRole &role : kRowRoles) {
    if (std::count(left_out.begin(), left_out.end(), role.flag) > 0) continue;
    flags.push_back({role.flag, "COLUMN|FILE", role.description});
  }
  return {"For each row: a table's COLUMN, or beside LIBSVM text a FILE of numbers", flags};
}

std::vector<std::string> row_flag_values(const Arguments &arguments) {
  std::vector<std::string> values;
  values.reserve(kRowRoles.size());
  for (const RowRole &role : kRowRoles) values.push_back(arguments.value(role.flag));
  return values;
}

void from_whole_file(const std::string &path, bool /*many_a_row*/, const ListSetter &set) {
  if (path.empty()) return;
  const std::vector<double> numbers = read_numbers(path);
  about_file(path, [&] { set(numbers.data(), static_cast<std::int64_t>(numbers.size())); });
}

RowCodes set_row_lists(vrs_data *data, const Arguments &arguments, const ListSource &source) {
  const auto take = [&](const std::string &flag, const ListSetter &set) {
    source(arguments.value(flag), flag == "offsets", set);
  };
  const auto take_codes = [&](const char *flag, const std::string &one) {
    std::vector<std::int32_t> codes;
    take(flag, [&](const double *numbers, std::int64_t count) {
      check_one_a_row(data, count, one + "s");
      codes = whole_numbers(numbers, count, "the " + one + " of row");
    });
    return codes;
  };
  take("weights", [&](const double *weights, std::int64_t count) {
    call(vrs_data_set_weights, data, weights, count);
  });
  std::vector<double> offsets;
  take("offsets", [&](const double *numbers, std::int64_t count) {
    call(vrs_data_set_offsets, data, numbers, count);
    if (arguments.has("exposure")) offsets.assign(numbers, numbers + count);
  });
  take("exposure", [&](const double *exposures, std::int64_t count) {
    add_exposures(data, exposures, count, offsets);
    call(vrs_data_set_offsets, data, offsets.data(), count);
  });
  take("failures", [&](const double *failures, std::int64_t count) {
    check_one_a_row(data, count, "counts of failures");
    const std::vector<double> successes = get_array(count, vrs_data_labels, data);
    call(vrs_data_set_counts, data, successes.data(), failures, count);
  });
  take("events", [&](const double *events, std::int64_t count) {
    call(vrs_data_set_events, data, events, count);
  });
  take("strata", [&](const double *strata, std::int64_t count) {
    call(vrs_data_set_strata, data, whole_numbers(strata, count, "the stratum of row").data(),
         count);
  });
  RowCodes codes;
  codes.folds = take_codes("cv-folds", "fold");
  codes.clusters = take_codes("clusters", "cluster");
  return codes;
}

}  // namespace vrs::cli
