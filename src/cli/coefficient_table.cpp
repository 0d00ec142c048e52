#include "coefficient_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "summary.hpp"
#include "text.hpp"

namespace vrs::cli {
namespace {

constexpr std::size_t kMostLines = 60;
constexpr std::size_t kLevelsShown = 5;  // of each column, once a table has too many lines
constexpr std::size_t kNumberWidth = 11;

struct Statistic {
  const char *name;  // as vrs_inference_values() has it
  const char *heading;
  int digits;
};
constexpr std::array<Statistic, 3> kStatistics{{{"standard_error", "std. error", 4},
                                                {"statistic", "statistic", 4},
                                                {"p_value", "p-value", 2}}};

struct Estimate {
  std::int64_t output;
  std::int64_t column;  // -1 for the intercept
  double value;
};

std::vector<Estimate> estimates_to_list(const CoefficientTable &table) {
  const vrs_model *model = table.model;
  std::vector<Estimate> estimates;
  if (table.inference != nullptr || (has_names(model) && real(model, "l1") == 0)) {
    const std::int64_t cols = integer(model, "cols");
    std::int64_t at = 0;
    for (const double value : coefficients_of(model)) {
      estimates.push_back({at / cols, at % cols, value});
      ++at;
    }
  } else {
    const std::int64_t count = integer(model, "nonzeros");
    std::vector<std::int64_t> outputs(static_cast<std::size_t>(count));
    std::vector<std::int64_t> columns(outputs.size());
    const std::vector<double> values =
        get_array(count, vrs_model_nonzeros, model, outputs.data(), columns.data());
    for (std::size_t k = 0; k < values.size(); ++k) {
      estimates.push_back({outputs[k], columns[k], values[k]});
    }
  }
  std::int64_t output = 0;
  for (const double intercept : intercepts_of(model)) {
    if (intercept != 0) estimates.push_back({output, -1, intercept});
    ++output;
  }
  std::sort(estimates.begin(), estimates.end(), [](const Estimate &one, const Estimate &other) {
    return std::pair(one.output, one.column) < std::pair(other.output, other.column);
  });
  return estimates;
}

// Keeps only the first few levels of each factor, so that later columns still get their lines.
void shorten(std::vector<Estimate> &estimates, const vrs_model *model) {
  if (estimates.size() <= kMostLines) return;
  const std::vector<std::string> sources = get_names(vrs_model_names, model, "columns");
  const auto same_source = [&](const Estimate &one, const Estimate &other) {
    return !sources.empty() && one.output == other.output && one.column >= 0 &&
           sources[static_cast<std::size_t>(one.column)] ==
               sources[static_cast<std::size_t>(other.column)];
  };
  std::vector<Estimate> kept;
  for (std::size_t k = 0; k < estimates.size() && kept.size() < kMostLines; ++k) {
    if (k >= kLevelsShown && same_source(estimates[k - kLevelsShown], estimates[k])) continue;
    kept.push_back(estimates[k]);
  }
  estimates = std::move(kept);
}

class TablePrinter {
 public:
  TablePrinter(Output &out, const CoefficientTable &table, const std::vector<Estimate> &estimates)
      : out_(out), table_(table), names_(table.model), cols_(integer(table.model, "cols")) {
    for (std::size_t k = 0; table.inference != nullptr && k < kStatistics.size(); ++k) {
      const auto count = static_cast<std::int64_t>(real(table.inference, "estimates"));
      statistics_.push_back(
          get_array(count, vrs_inference_values, table.inference, kStatistics.at(k).name));
    }
    // A long name gets lines of its own, so that it does not push all numbers to the right.
    const std::size_t room = kScreenWidth - (1 + statistics_.size()) * (kNumberWidth + 1);
    for (const Estimate &estimate : estimates) {
      const std::size_t width = display_width(name_of(estimate));
      if (width <= room) name_width_ = std::max(name_width_, width);
    }
  }

  void print_heading(std::int64_t output) {
    std::string cells = cell("estimate");
    for (std::size_t k = 0; k < statistics_.size(); ++k) cells += cell(kStatistics.at(k).heading);
    out_ << "\n";
    if (integer(table_.model, "outputs") > 1) {
      print_line("class " + printable(names_.classes().at(static_cast<std::size_t>(output))),
                 cells);
    } else {
      print_line(has_names(table_.model) ? "coefficient" : "index", cells);
    }
  }

  void print(const Estimate &estimate) {
    if (std::binary_search(table_.aliased.begin(), table_.aliased.end(), estimate.column) &&
        estimate.value == 0) {
      return print_line(name_of(estimate), cell("aliased"));
    }
    std::string cells = cell(rounded(estimate.value, statistics_.empty() ? 4 : 5));
    const auto at = static_cast<std::size_t>(estimate.output * (cols_ + 1) +
                                             (estimate.column < 0 ? cols_ : estimate.column));
    for (std::size_t k = 0; k < statistics_.size(); ++k) {
      const double value = statistics_[k][at];
      cells += cell(std::isnan(value) ? "-" : rounded(value, kStatistics.at(k).digits));
    }
    print_line(name_of(estimate), cells);
  }

 private:
  static std::string cell(const std::string &text) {
    return " " + right_aligned(text, kNumberWidth);
  }

  [[nodiscard]] std::string name_of(const Estimate &estimate) const {
    return estimate.column < 0 ? kInterceptName : printable(names_.coefficient(estimate.column));
  }

  void print_line(std::string name, const std::string &cells) {
    if (display_width(name) > name_width_) {
      for (const std::string &line : wrapped(name, kScreenWidth)) out_ << line << "\n";
      name.clear();
    }
    out_ << left_aligned(name, name_width_) << cells << "\n";
  }

  Output &out_;
  const CoefficientTable &table_;
  ModelNames names_;
  std::int64_t cols_;
  std::vector<std::vector<double>> statistics_;
  std::size_t name_width_ = 15;
};

}  // namespace

void print_coefficients(Output &out, const CoefficientTable &table) {
  std::vector<Estimate> estimates = estimates_to_list(table);
  const std::size_t all = estimates.size();
  if (table.shorten) shorten(estimates, table.model);
  TablePrinter printer(out, table, estimates);
  std::int64_t output = -1;
  for (const Estimate &estimate : estimates) {
    if (estimate.output != output) printer.print_heading(output = estimate.output);
    printer.print(estimate);
  }
  if (estimates.size() < all) {
    out << "... and " << std::to_string(all - estimates.size())
        << " more, which --json and `vrsolver show MODEL` list\n";
  }
}

}  // namespace vrs::cli
