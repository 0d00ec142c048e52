#include "group.hpp"

namespace extension {
namespace {

bool has_field(const std::vector<Field> &fields, const std::string &name) {
  return std::any_of(fields.begin(), fields.end(),
                     [&](const Field &field) { return field.name == name; });
}

// A positive status still comes with a model.
void note_status(vrs_status status, const vrs_error &error, Outcome &outcome) {
  if (status < 0) throw Failure(error.message, status);
  outcome.status = status;
  outcome.message = error.message;
}

void keep_fit(const vrs_model *model, const vrs_report *report, Outcome &outcome) {
  outcome.model.resize(get<int64_t>(vrs_model_serialize, model, nullptr, 0));
  get<int64_t>(vrs_model_serialize, model, outcome.model.data(), outcome.model.size());
  outcome.objective = get<double>(vrs_report_get_real, report, "objective");
  outcome.l1 = get<double>(vrs_report_get_real, report, "l1");
  outcome.l2 = get<double>(vrs_report_get_real, report, "l2");
}

void fit_once(const vrs_data *data, const vrs_options *options, Outcome &outcome) {
  vrs_model *model = nullptr;
  vrs_report *report = nullptr;
  vrs_error error;
  const vrs_status status = vrs_fit(data, options, &model, &report, &error);
  const Owned<vrs_model> model_owner(model);
  const Owned<vrs_report> report_owner(report);
  note_status(status, error, outcome);
  keep_fit(model, report, outcome);
}

}  // namespace

std::string Outcome::message_and_warnings() const {
  std::string all = message;
  for (const std::string &warning : warnings) all += (all.empty() ? "" : "; ") + warning;
  return all;
}

Group::Group(std::shared_ptr<const Settings> settings, const std::vector<Field> &fields,
             TargetCopies copies)
    : settings_(std::move(settings)), target_(settings_->target), copies_(std::move(copies)) {
  if (target_.empty()) {
    for (target_ = "target"; has_field(fields, target_);) target_ += '_';
  }
  for (const auto &[column, role] : settings_->declarations) {
    if (has_field(fields, column) || column == target_) continue;
    throw Failure(std::string("the STRUCT has no field '").append(column).append("' to be ") +
                  (role == "dropped" || role == "categorical" ? role : "the " + role));
  }
}

void Group::check_settings(std::string_view text) const {
  if (text == settings_->text) return;
  throw Failure("the options differ within a group: '" + settings_->text + "' and '" +
                std::string(text) + "'");
}

bool Group::reads(const Field &field) const {
  return field.name != target_ && !settings_->drops(field.name);
}

void Group::append(InputColumn &target, std::vector<Field> &fields, const Rows &rows,
                   const TargetCopies &copies) {
  copies_.merge(copies);
  for (const Field &field : fields) {
    if (!field.column.has_elements() || !reads(field) || field.column.width(rows) > 0) continue;
    listless_rows_ += static_cast<int64_t>(rows.size());
    lacking_list_ = field.name;
    return;
  }
  vrs_table *table = rows_.open_table();
  target.append_to(table, target_, rows);
  for (Field &field : fields) {
    if (!reads(field)) continue;
    InputColumn &column = field.column;
    column.has_elements() ? column.append_elements_to(table, field.name, rows, column.width(rows))
                          : column.append_to(table, field.name, rows);
  }
}

void Group::append(const Group &other) {
  check_settings(other.settings_->text);
  rows_.append(other.rows_);
  copies_.merge(other.copies_);
  listless_rows_ += other.listless_rows_;
  if (lacking_list_.empty()) lacking_list_ = other.lacking_list_;
}

Owned<vrs_data> Group::encode(vrs_options *options, Outcome &outcome) const {
  const Owned<vrs_table> table = rows_.gather();
  outcome.rows = get<int64_t>(vrs_table_get_int, table.get(), "rows") + listless_rows_;
  if (listless_rows_ > 0 && (settings_->refuses_missing || listless_rows_ == outcome.rows)) {
    throw Failure("column '" + lacking_list_ + "' has a missing value" +
                      (settings_->refuses_missing ? "" : " in every row"),
                  VRS_ERROR_DATA);
  }
  call(vrs_table_declare, table.get(), target_.c_str(), "target");
  for (const auto &[column, role] : settings_->declarations) {
    if (role != "dropped" || !settings_->drops(column))
      call(vrs_table_declare, table.get(), column.c_str(), role.c_str());
  }
  if (settings_->chooses_loss) {
    const char *loss = nullptr;
    get<const char *>(vrs_table_choose_loss, table.get(), options, &loss);
    if (*loss != '\0') call(vrs_options_set, options, "loss", loss);
  }
  // DuckDB's threads deliver the rows in any order.
  const int32_t flags =
      VRS_TABLE_SORT_ROWS | (settings_->refuses_missing ? VRS_TABLE_REFUSE_MISSING : 0);
  auto data = create<vrs_data>(vrs_data_from_table, table.get(), options, flags);
  outcome.dropped_rows =
      get<int64_t>(vrs_data_get_int, data.get(), "dropped_rows") + listless_rows_;
  for (const char *warning : names_of(vrs_data_names, data.get(), "warnings"))
    outcome.warnings.emplace_back(warning);
  return data;
}

Outcome Group::fit() const {
  Outcome outcome;
  try {
    const auto options = create<vrs_options>(vrs_options_copy, settings_->options.get());
    const Owned<vrs_data> data = encode(options.get(), outcome);
    settings_->cross_validates ? cross_validate(data.get(), options.get(), outcome)
                               : fit_once(data.get(), options.get(), outcome);
  } catch (const Failure &failure) {
    if (failure.status != VRS_ERROR_DATA && failure.status != VRS_ERROR_LIMIT) throw;
    outcome.status = failure.status;
    outcome.message = failure.what();
  }
  return outcome;
}

void Group::cross_validate(const vrs_data *data, const vrs_options *options,
                           Outcome &outcome) const {
  vrs_path *path = nullptr;
  vrs_error error;
  vrs_status status = vrs_cross_validate(data, options, nullptr, 0, nullptr, &path, &error);
  const Owned<vrs_path> owner(path);
  // The library blames too few rows or folds on the call, but here other groups share the call.
  const bool few_rows = outcome.rows - outcome.dropped_rows < settings_->folds;
  if (status == VRS_ERROR_ARGUMENT || (status == VRS_ERROR_OPTION && few_rows))
    status = VRS_ERROR_DATA;
  note_status(status, error, outcome);
  const auto chosen = get<int64_t>(vrs_path_get_int, path,
                                   settings_->one_standard_error ? "one_se_index" : "best_index");
  if (chosen < 0) {
    if (status == VRS_OK) throw Failure("no penalty could be scored", VRS_ERROR_DATA);
    return;
  }
  keep_fit(create<vrs_model>(vrs_path_model, path, chosen).get(),
           create<vrs_report>(vrs_path_report, path, chosen).get(), outcome);
  std::vector<double> values(get<int64_t>(vrs_path_get_int, path, "length"));
  const auto score = [&](const std::string &name) {
    call(vrs_path_values, path, name.c_str(), values.data(), values.size());
    return values[chosen];
  };
  outcome.cv_score = score("cv_" + settings_->cv_measure);
  outcome.cv_standard_error = score("cv_" + settings_->cv_measure + "_se");
}

std::string Group::explain(const Outcome &outcome) const {
  const std::string which = settings_->group.empty()
                                ? "a group of " + std::to_string(outcome.rows) + " rows"
                                : "group '" + settings_->group + "'";
  return "vrs_fit could not fit " + which + " (" + vrs_status_name(outcome.status) +
         "): " + outcome.message_and_warnings() + ". With on_error=null such a group gives NULL.";
}

}  // namespace extension
