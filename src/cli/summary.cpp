#include "summary.hpp"

#include <algorithm>

#include "text.hpp"

namespace vrs::cli {

void Summary::add(const std::string &name, const std::string &value) {
  out_ << hanging(name + " ", indent_, printable(value));
}

void Summary::add_problem(const vrs_model *model) {
  for (const vrs_column_info &column : get_columns(vrs_model_column, model)) {
    if (!is_feature(column)) add(column.role, column.name);
  }
  if (has_unnamed_offsets(model)) add("offsets", "one for each row, which a prediction needs too");
  std::string loss = loss_of(model);
  if (loss == "cox") {
    loss += ", with " + text(model, "ties") + " ties";
  } else if (const std::string name = about_loss(loss, "parameter"); !name.empty()) {
    loss += ", with " + name + " " + exact(real(model, name.c_str()));
  }
  const ModelNames names(model);
  if (integer(model, "outputs") == 1 && names.classes().size() == 2) {
    loss += ", for " + names.classes()[1] + " against " + names.classes()[0];
  }
  add("loss", loss);
}

void Summary::add_rows(const vrs_data *data) {
  const std::int64_t rows = integer(data, "rows");
  const std::int64_t dropped = integer(data, "dropped_rows");
  add("rows", std::to_string(rows) + (dropped > 0 ? " of " + std::to_string(rows + dropped) : ""));
}

void Summary::add_penalty(const vrs_model *model) {
  std::vector<std::string> terms;
  for (const char *name : {"l1", "l2"}) {
    if (real(model, name) > 0) terms.push_back(name + (" = " + rounded(real(model, name), 4)));
  }
  add("penalty", terms.empty() ? "none" : joined(terms));
  const std::int64_t all = integer(model, "cols") * integer(model, "outputs");
  if (integer(model, "nonzeros") < all) {
    add("nonzeros", std::to_string(integer(model, "nonzeros")) + " of " + std::to_string(all));
  }
  std::vector<std::string> baselines;
  for (const vrs_column_info &column : get_columns(vrs_model_column, model)) {
    if (column.baseline == nullptr) continue;
    baselines.push_back(std::string(column.name) + "=" + column.baseline);
  }
  if (!baselines.empty()) add("baselines", joined(baselines, 3 * kScreenWidth));
}

ModelNames::ModelNames(const vrs_model *model)
    : coefficients_(get_names(vrs_model_names, model, "coefficients")),
      classes_(get_names(vrs_model_names, model, "classes")),
      classes_are_text_(!classes_.empty()),
      index_base_(std::max<std::int64_t>(integer(model, "index_base"), 0)) {
  if (classes_are_text_) return;
  for (const double label : classes_of(model)) classes_.push_back(exact(label));
}

std::string ModelNames::coefficient(std::int64_t column) const {
  return coefficients_.empty() ? std::to_string(column + index_base_)
                               : coefficients_.at(static_cast<std::size_t>(column));
}

bool has_unnamed_offsets(const vrs_model *model) {
  return integer(model, "has_offsets") != 0 && text(model, "offset").empty() &&
         text(model, "exposure").empty();
}

}  // namespace vrs::cli
