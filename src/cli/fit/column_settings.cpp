#include "column_settings.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <map>

#include "cli/input/number_list.hpp"
#include "cli/text.hpp"
#include "common/decimal.hpp"
#include "label_check.hpp"

namespace vrs::cli {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();
constexpr double kNotGiven = std::numeric_limits<double>::quiet_NaN();

struct Setting {
  std::optional<std::string> name;  // none for a bare number
  double value;
};

std::optional<double> setting_value(std::string_view text) {
  const std::optional<double> value = parse_decimal(text);
  return value && !std::isnan(*value) ? value : std::nullopt;
}

// "0,price=-1,city=Paris, TX=2": an item ends at the first comma after a number.
std::vector<Setting> settings_of(const Arguments &arguments, const std::string &flag) {
  std::vector<Setting> settings;
  for (const std::string &list : arguments.values(flag)) {
    std::string item;
    for (const std::string &piece : split_at_commas(list)) {
      item += item.empty() ? piece.substr(std::min(piece.find_first_not_of(' '), piece.size()))
                           : "," + piece;
      const std::size_t equals = item.rfind('=');
      const std::optional<double> value = setting_value(item.substr(equals + 1));
      if (!value) continue;
      settings.push_back({std::nullopt, *value});
      if (equals != item.npos) settings.back().name = item.substr(0, equals);
      item.clear();
    }
    if (item.empty()) continue;
    throw Failure("--" + flag + ": " + in_quotes(item) + " is not of the form NAME=NUMBER");
  }
  return settings;
}

class ColumnSettings {
 public:
  ColumnSettings(const FitRequest &request, const vrs_data *data, std::int64_t cols)
      : arguments_(request.arguments), options_(request.options.get()), data_(data), cols_(cols) {}

  void set_penalty_factors() const {
    // For LIBSVM text, make_fit_request() has already set them.
    if (!arguments_.has("penalty-factors") || !has_names(data_)) return;
    call(vrs_options_set_penalty_factors, options_, per_column("penalty-factors", 1).data(), cols_);
  }

  void set_limits() const {
    if (!arguments_.has("lower-limits") && !arguments_.has("upper-limits")) return;
    call(vrs_options_set_limits, options_, per_column("lower-limits", -kUnbounded).data(),
         per_column("upper-limits", kUnbounded).data(), cols_);
  }

  void set_groups() const {
    if (!arguments_.has("groups") && !arguments_.has("group-weights")) return;
    if (!arguments_.has("groups") && !has_names(data_)) {
      throw Failure("--group-weights needs --groups");
    }
    const std::vector<std::int32_t> groups = numbered_groups();
    const std::int64_t count =
        groups.empty() ? 0 : *std::max_element(groups.begin(), groups.end()) + 1;
    const std::vector<double> weights = group_weights(groups, count);
    // The groups already keep each factor whole, and the library takes only one of the two.
    if (has_names(data_)) call(vrs_options_set_int, options_, "group_factors", 0);
    call(vrs_options_set_groups, options_, groups.data(), cols_,
         weights.empty() ? nullptr : weights.data(), count);
  }

  void set_class_weights() const {
    if (!arguments_.has("class-weights")) return;
    if (arguments_.value("class-weights") == "balanced") {
      return call(vrs_options_set, options_, "class_weight", "balanced");
    }
    const std::vector<std::string> names = get_names(vrs_data_names, data_, "classes");
    std::vector<double> classes;
    std::vector<double> weights;
    for (const Setting &setting : settings_of(arguments_, "class-weights")) {
      if (!setting.name) throw Failure("--class-weights takes CLASS=NUMBER,..., or balanced");
      const auto named = std::find(names.begin(), names.end(), *setting.name);
      const std::optional<double> number = setting_value(*setting.name);
      if (names.empty() ? !number : named == names.end()) {
        throw Failure("--class-weights: there is no class " + in_quotes(*setting.name) +
                      "; the classes are " +
                      (names.empty() ? "numbers" : joined(names, kScreenWidth)));
      }
      classes.push_back(names.empty() ? number.value_or(0)
                                      : static_cast<double>(named - names.begin()));
      weights.push_back(setting.value);
    }
    call(vrs_options_set_class_weights, options_, classes.data(), weights.data(),
         static_cast<std::int64_t>(weights.size()));
  }

 private:
  [[nodiscard]] bool names_a_file(const std::string &flag) const {
    const std::string value = arguments_.value(flag);
    if (value.empty() || setting_value(value)) return false;
    std::error_code ignored;
    return value.find('=') == value.npos || std::filesystem::exists(value, ignored);
  }

  [[nodiscard]] std::vector<double> from_file(const std::string &flag, std::int64_t count,
                                              const std::string &noun) const {
    const std::string path = arguments_.value(flag);
    std::vector<double> numbers = read_numbers(path, /*may_be_infinite=*/true);
    if (static_cast<std::int64_t>(numbers.size()) == count) return numbers;
    throw Failure(shown_name(path) + ": it holds " + counted(numbers.size(), "number") + "; --" +
                  flag + " needs one for each of the " + std::to_string(count) + " " + noun);
  }

  // A name is that of a column, which stands for all its levels, or that of one coefficient.
  [[nodiscard]] std::vector<double> per_column(const std::string &flag, double otherwise) const {
    if (names_a_file(flag))
      return from_file(flag, cols_, has_names(data_) ? "coefficients" : "columns");
    const std::vector<Setting> settings = settings_of(arguments_, flag);
    for (const Setting &setting : settings) {
      if (!setting.name) otherwise = setting.value;
    }
    std::vector<double> values(static_cast<std::size_t>(cols_), otherwise);
    const std::vector<std::string> columns = get_names(vrs_data_names, data_, "columns");
    const std::vector<std::string> coefficients = get_names(vrs_data_names, data_, "coefficients");
    for (const Setting &setting : settings) {
      bool found = !setting.name;
      for (std::size_t j = 0; setting.name && j < columns.size(); ++j) {
        if (columns[j] != setting.name && coefficients[j] != setting.name) continue;
        values[j] = setting.value;
        found = true;
      }
      if (found) continue;
      throw Failure("--" + flag + ": no feature or coefficient is named " +
                    in_quotes(setting.name.value_or("")) +
                    (columns.empty() ? "; beside LIBSVM text, list the numbers in a file"
                                     : "; there are " + joined(coefficients, kScreenWidth)));
    }
    return values;
  }

  // Each coefficient's group. The user's numbers become 0, 1, ... in rising order, and each feature
  // that was given no number then gets a group of its own.
  [[nodiscard]] std::vector<std::int32_t> numbered_groups() const {
    const std::vector<double> given = per_column("groups", kNotGiven);
    std::vector<double> known;
    std::copy_if(given.begin(), given.end(), back_inserter(known),
                 [](double group) { return !std::isnan(group); });
    known = distinct_values(std::move(known));
    const std::vector<std::string> columns = get_names(vrs_data_names, data_, "columns");
    std::map<std::string, std::size_t> own;
    std::vector<std::int32_t> groups;
    for (const double group : given) {
      const std::size_t place =
          std::isnan(group)
              ? own.emplace(columns.at(groups.size()), known.size() + own.size()).first->second
              : static_cast<std::size_t>(std::lower_bound(known.begin(), known.end(), group) -
                                         known.begin());
      groups.push_back(static_cast<std::int32_t>(place));
    }
    return groups;
  }

  // Empty for the library's default.
  [[nodiscard]] std::vector<double> group_weights(const std::vector<std::int32_t> &groups,
                                                  std::int64_t count) const {
    if (!arguments_.has("group-weights")) return {};
    if (names_a_file("group-weights")) return from_file("group-weights", count, "groups");
    std::vector<double> weights(static_cast<std::size_t>(count));
    for (const std::int32_t group : groups) ++weights[static_cast<std::size_t>(group)];
    for (double &weight : weights) weight = std::sqrt(weight);
    const std::vector<double> given = per_column("group-weights", kNotGiven);
    for (std::size_t j = 0; j < given.size(); ++j) {
      if (!std::isnan(given[j])) weights[static_cast<std::size_t>(groups[j])] = given[j];
    }
    return weights;
  }

  const Arguments &arguments_;
  vrs_options *options_;
  const vrs_data *data_;
  std::int64_t cols_;
};

}  // namespace

std::vector<Flag> column_flags() {
  return {
      {"penalty-factors", "VALUES",
       "Scale each column's penalty; 0 leaves it unpenalised. For LIBSVM text, a file."},
      {"lower-limits", "VALUES", "The least that each coefficient may be, or -inf."},
      {"upper-limits", "VALUES", "The most that each coefficient may be, or inf."},
      {"groups", "VALUES",
       "Columns with the same number are a group, which l1 keeps or drops whole."},
      {"group-weights", "VALUES",
       "Scale each group's l1; a file has one number a group. Default: the root of its size."},
      {"class-weights", "CLASS=W,...", "Weight the rows of these classes."},
  };
}

void set_column_settings(const FitRequest &request, const vrs_data *data, std::int64_t cols) {
  const ColumnSettings settings(request, data, cols);
  settings.set_penalty_factors();
  settings.set_limits();
  settings.set_groups();
  settings.set_class_weights();
}

}  // namespace vrs::cli
