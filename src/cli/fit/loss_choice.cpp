#include "loss_choice.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "cli/text.hpp"

namespace vrs::cli {
namespace {

// Up to three of them, which tells one, two and many apart.
std::size_t few_distinct(const std::vector<double> &numbers) {
  std::vector<double> seen;
  for (auto number = numbers.begin(); number != numbers.end() && seen.size() < 3; ++number) {
    if (!std::isnan(*number) && std::count(seen.begin(), seen.end(), *number) == 0) {
      seen.push_back(*number);
    }
  }
  return seen.size();
}

}  // namespace

LossChoice loss_for_flags(const FitRequest &request) {
  static constexpr std::array<std::pair<const char *, const char *>, 8> kImplied{
      {{"events", "cox"},
       {"strata", "cox"},
       {"ties", "cox"},
       {"failures", "binomial"},
       {"tweedie-power", "tweedie"},
       {"nb-size", "negative_binomial"},
       {"huber-delta", "huber"},
       {"exposure", "poisson"}}};
  if (!request.loss.empty()) return {};
  if (request.start && loss_of(request.start.get()) != "custom") {
    return {loss_of(request.start.get()), "that of the --start model"};
  }
  for (const auto &[flag, loss] : kImplied) {
    if (request.arguments.has(flag)) return {loss, std::string("--") + flag + " is given"};
  }
  return {};
}

LossChoice loss_for_target(const ReadColumn &target) {
  const std::string name = in_quotes(target.column.name);
  if (const std::optional<std::string> sign = sign_of_numbers(target)) {
    throw Failure(*sign + ". If the target holds classes, name it in --categorical");
  }
  if (is_nearly_all_distinct(target)) {
    throw Failure("the target " + name + " is text that is nearly all distinct, such as " +
                  in_quotes(target.column.cells.at(target.values.first_text)) +
                  "; to make a class of each text, give --loss multinomial");
  }
  const bool is_text = target.values.is_text;
  const std::size_t distinct =
      is_text ? static_cast<std::size_t>(target.info.levels) : few_distinct(target.values.numbers);
  if (distinct == 2) return {"logistic", name + " has two values"};
  if (is_text || target.column.kind == SheetColumn::Kind::kCodes) {
    return {"multinomial", name + " holds classes"};
  }
  const std::vector<double> &numbers = target.values.numbers;
  const bool counts = std::all_of(numbers.begin(), numbers.end(), [](double number) {
    return std::isnan(number) || (number >= 0 && number == std::trunc(number));
  });
  return {"squared", name + " holds numbers" + (counts ? "; for counts, try --loss poisson" : "")};
}

bool needs_numeric_target(const FitRequest &request) {
  const std::string &loss = request.loss;
  return !loss.empty() && loss != "logistic" && loss != "multinomial" && loss != "squared_hinge";
}

void set_loss(FitRequest &request, const std::string &loss) {
  call(vrs_options_set, request.options.get(), "loss", loss.c_str());
  request.loss = loss;
}

}  // namespace vrs::cli
