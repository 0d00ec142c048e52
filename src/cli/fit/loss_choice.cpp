#include "loss_choice.hpp"

#include <numeric>

#include "cli/input/row_values.hpp"
#include "cli/text.hpp"

namespace vrs::cli {
namespace {

LossChoice ask_library(const vrs_table *table, const vrs_options *options) {
  const char *loss = nullptr;
  const char *reason = nullptr;
  call(vrs_table_choose_loss, table, options, &loss, &reason);
  return {loss, reason};
}

// The table that is being filled has no roles yet. For text, one code a level tells all.
Owned<vrs_table> table_of_target(const ReadColumn &target) {
  std::vector<double> codes(static_cast<std::size_t>(target.info.levels));
  std::iota(codes.begin(), codes.end(), 0);
  const std::vector<double> &numbers = target.values.is_text ? codes : target.values.numbers;
  auto table = create<vrs_table>(vrs_table_create, 1);
  call(vrs_table_append_numbers, table.get(), "y", numbers.data(),
       static_cast<std::int64_t>(numbers.size()));
  call(vrs_table_declare, table.get(), "y", "target");
  if (target.values.is_text || target.column.kind == SheetColumn::Kind::kCodes)
    call(vrs_table_declare, table.get(), "y", "categorical");
  return table;
}

}  // namespace

LossChoice loss_for_flags(const FitRequest &request) {
  if (!request.loss.empty()) return {};
  const auto roles = create<vrs_table>(vrs_table_create, 1);
  for (const RowRole &role : kRowRoles) {
    if (request.arguments.has(role.flag))
      call(vrs_table_declare, roles.get(), role.flag, role.role);
  }
  return ask_library(roles.get(), request.options.get());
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
  LossChoice choice = ask_library(table_of_target(target).get(), nullptr);
  // The command names the column, and spells an option as a flag.
  choice.reason.replace(0, std::string_view("the target").size(), name);
  if (const auto option = choice.reason.rfind("try loss "); option != std::string::npos)
    choice.reason.insert(option + std::string_view("try ").size(), "--");
  return choice;
}

bool needs_numeric_target(const FitRequest &request) {
  if (request.loss.empty()) return false;
  const std::string_view labels =
      get<const char *>(vrs_loss_get_text, request.loss.c_str(), "labels");
  return labels != "binary" && labels != "classes";
}

void set_loss(FitRequest &request, const std::string &loss) {
  call(vrs_options_set, request.options.get(), "loss", loss.c_str());
  request.loss = loss;
}

}  // namespace vrs::cli
