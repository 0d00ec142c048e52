// Reads, checks and stores the value of an option.
#include "options/options.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/quote.hpp"
#include "common/decimal.hpp"
#include "options/option_table.hpp"

namespace vrs {
namespace {

std::string rule_of(const OptionRow &row) {
  const OptionDomain &domain = row.domain;
  const std::int32_t type = option_type(row);
  if (type == VRS_OPTION_CHOICE) return list_names(split_names(domain.choices()));
  if (type == VRS_OPTION_BOOLEAN) return "true or false";
  const bool bounded = domain.maximum < kInfinity;
  if (type == VRS_OPTION_INTEGER) {
    return text("a whole number from ", static_cast<Index>(domain.minimum), " to ",
                bounded ? text(static_cast<Index>(domain.maximum)) : "2^63 - 1");
  }
  std::string rule = domain.excludes_minimum && domain.minimum == 0
                         ? "positive"
                         : text(domain.excludes_minimum ? "above " : "at least ", domain.minimum);
  if (bounded) return text(rule, " and at most ", domain.maximum);
  return domain.admits_infinity ? rule : rule + " and finite";
}

template <class Value>
[[noreturn]] void refuse(const OptionRow &row, const Value &value) {
  fail(VRS_ERROR_OPTION, row.name, " is ", value, "; it must be ", rule_of(row));
}

bool admits(const OptionDomain &domain, double value) {
  const bool high_enough =
      domain.excludes_minimum ? value > domain.minimum : value >= domain.minimum;
  return high_enough && value <= domain.maximum && (domain.admits_infinity || value < kInfinity);
}

// Stores `value` if the option's field is a T or an optional T.
template <class T>
void store(Options &options, Index index, T value) {
  std::visit(
      [&](auto field) {
        using Field = decltype(field);
        if constexpr (std::is_same_v<Field, T Options::*> ||
                      std::is_same_v<Field, std::optional<T> Options::*>) {
          options.*field = std::move(value);
        }
      },
      option_row(index).field);
  options.given |= std::uint64_t{1} << static_cast<unsigned>(index);
}

// Apart from the reals, since a double cannot hold every 64-bit seed.
std::optional<Index> parse_integer(std::string_view digits) {
  if (digits.size() > 1 && digits[0] == '+' && digits[1] != '-') digits.remove_prefix(1);
  Index number = 0;
  const char *const end = digits.data() + digits.size();
  const auto result = std::from_chars(digits.data(), end, number);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return number;
}

// A number that a double cannot hold is refused, not taken for 0 or infinity.
std::optional<double> parse_real(std::string_view field) {
  const std::optional<double> number = parse_decimal(field);
  const bool significant = field.find_first_of("123456789") < field.find_first_of("eE");
  return number && significant && (*number == 0 || std::isinf(*number)) ? std::nullopt : number;
}

void set_choice(Options &options, Index index, std::string_view word) {
  const OptionRow &row = option_row(index);
  const auto choices = split_names(row.domain.choices());
  if (std::find(choices.begin(), choices.end(), word) == choices.end())
    refuse(row, quote_field(word));
  store(options, index, std::string(word));
}

}  // namespace

void set_option_text(Options &options, std::string_view name, std::string_view value) {
  const Index index = option_index(name);
  const OptionRow &row = option_row(index);
  const std::int32_t type = option_type(row);
  if (type == VRS_OPTION_CHOICE) {
    set_choice(options, index, value);
  } else if (type == VRS_OPTION_BOOLEAN && (value == "true" || value == "false")) {
    store(options, index, value == "true");
  } else if (row.domain.admits_infinity && value == "none") {
    store(options, index, kInfinity);
  } else if (const auto whole = parse_integer(value)) {
    set_option_integer(options, name, *whole);
  } else if (const auto real = parse_real(value)) {
    set_option_real(options, name, *real);
  } else if (type == VRS_OPTION_REAL) {
    fail(VRS_ERROR_OPTION, row.name, " is ", quote_field(value),
         "; it must be a number such as 0.5 or 1e-3, and ", rule_of(row));
  } else {
    refuse(row, quote_field(value));
  }
}

void set_option_integer(Options &options, std::string_view name, Index value) {
  const Index index = option_index(name);
  const OptionRow &row = option_row(index);
  const std::int32_t type = option_type(row);
  const auto real = static_cast<double>(value);
  if (type == VRS_OPTION_CHOICE || !admits(row.domain, real)) refuse(row, value);
  if (type == VRS_OPTION_REAL) store(options, index, real);
  if (type == VRS_OPTION_INTEGER) store(options, index, value);
  if (type == VRS_OPTION_BOOLEAN) store(options, index, value == 1);
}

void set_option_real(Options &options, std::string_view name, double value) {
  const Index index = option_index(name);
  const OptionRow &row = option_row(index);
  if (option_type(row) == VRS_OPTION_REAL) {
    if (!admits(row.domain, value)) refuse(row, value);
    store(options, index, value + 0.0);  // the sum turns -0 into 0
    return;
  }
  if (value != std::floor(value) || std::abs(value) >= 0x1p63) refuse(row, value);
  set_option_integer(options, name, static_cast<Index>(value));
}

double real_option(const Options &options, std::string_view name) {
  return options.*std::get<double Options::*>(option_row(option_index(name)).field);
}

bool is_given(const Options &options, std::string_view name) {
  return ((options.given >> static_cast<unsigned>(option_index(name))) & 1U) != 0;
}

}  // namespace vrs
