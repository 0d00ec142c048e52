#include "settings.hpp"

#include <algorithm>
#include <array>

namespace extension {
namespace {

constexpr std::string_view kSpaces = " \t\r\n";

bool is_space(char letter) { return kSpaces.find(letter) != std::string_view::npos; }

void skip_spaces(std::string_view &rest) {
  while (!rest.empty() && is_space(rest.front())) rest.remove_prefix(1);
}

// Up to the next space, split at commas. As in SQL, "..." may hold either, and "" a quote.
std::vector<std::string> take_values(std::string_view &rest) {
  std::vector<std::string> values(1);
  bool quoted = false;
  for (; !rest.empty() && (quoted || !is_space(rest.front())); rest.remove_prefix(1)) {
    if (quoted && rest.substr(0, 2) == "\"\"") {
      values.back() += '"';
      rest.remove_prefix(1);
    } else if (rest.front() == '"') {
      quoted = !quoted;
    } else if (rest.front() == ',' && !quoted) {
      values.emplace_back();
    } else {
      values.back() += rest.front();
    }
  }
  if (quoted) throw Failure("a double quote in the options is not closed");
  return values;
}

bool is_second(const std::string &name, const std::string &value, const std::string &first,
               const std::string &second) {
  if (value == first || value == second) return value == second;
  throw Failure(name + " is '" + value + "'; it must be " + first + " or " + second);
}

}  // namespace

Settings::Settings(std::string_view source)
    : text(source), options(create<vrs_options>(vrs_options_create)) {
  if (source.find('\0') != std::string_view::npos) throw Failure("the options hold a NUL");
  bool chooses = false;
  for (skip_spaces(source); !source.empty(); skip_spaces(source)) {
    const std::string name(
        source.substr(0, std::min(source.find('='), source.find_first_of(kSpaces))));
    source.remove_prefix(name.size());
    if (source.empty() || source.front() != '=')
      throw Failure("the option '" + name + "' has no value; write name=value, without spaces");
    source.remove_prefix(1);
    if (name == "group") {
      group = source;  // all the rest, so that any key can be joined on as it is
      break;
    }
    apply(name, take_values(source));
    chooses = chooses || name == "cv_choice";
  }
  if (chooses && !cross_validates) throw Failure("cv_choice needs cv=K or fold=COLUMN");
}

void Settings::apply(const std::string &name, const std::vector<std::string> &values) {
  constexpr std::array<std::string_view, 7> kRoles = {"weight", "offset",  "exposure", "failures",
                                                      "event",  "stratum", "fold"};
  if (name == "categorical" || name == "drop") {
    for (const std::string &column : values)
      declarations.push_back({column, name == "drop" ? "dropped" : name});
    return;
  }
  if (values.size() > 1)
    throw Failure(name + " takes one value; separate options by spaces, not commas");
  const std::string &value = values[0];
  cross_validates = cross_validates || name == "cv" || name == "folds" || name == "fold";
  if (std::find(kRoles.begin(), kRoles.end(), name) != kRoles.end()) {
    declarations.push_back({value, name});
  } else if (name == "target") {
    target = value;
  } else if (name == "loss" && value == "auto") {
    chooses_loss = true;
  } else if (name == "cv_choice") {
    one_standard_error = is_second(name, value, "best", "one_se");
  } else if (name == "missing") {
    refuses_missing = is_second(name, value, "drop", "error");
  } else if (name == "on_error") {
    null_on_error = is_second(name, value, "error", "null");
  } else {
    call(vrs_options_set, options.get(), name == "cv" ? "folds" : name.c_str(), value.c_str());
    if (name == "cv" || name == "folds") folds = std::stoll(value);
    if (name == "cv_measure") cv_measure = value;
  }
}

bool Settings::drops(const std::string &column) const {
  const auto gives = [&](bool dropped) {
    return std::any_of(declarations.begin(), declarations.end(), [&](const Declaration &declared) {
      return declared.column == column && (declared.role == "dropped") == dropped;
    });
  };
  return gives(true) && !gives(false);
}

bool Settings::is_feature(const std::string &column) const {
  return column != target &&
         std::none_of(declarations.begin(), declarations.end(), [&](const Declaration &declared) {
           return declared.column == column && declared.role != "categorical";
         });
}

}  // namespace extension
