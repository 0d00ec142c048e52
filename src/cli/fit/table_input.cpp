#include "table_input.hpp"

#include <map>
#include <set>

#include "cli/csv/messages.hpp"
#include "cli/input/row_values.hpp"
#include "cli/output.hpp"
#include "cli/text.hpp"

namespace vrs::cli {
namespace {

// A column of the table that has just been read.
struct ReadColumn {
  vrs_csv_column_info found;
  vrs_column_info info;
  std::int64_t rows;
};

// Whether it is text that was not declared categorical, and at least three in four values differ.
bool is_nearly_all_distinct(const ReadColumn &read) {
  constexpr std::int64_t kFewLevels = 8;  // which a small table may well have
  return read.found.first_text != nullptr && read.info.levels > kFewLevels &&
         4 * read.info.levels >= 3 * (read.rows - read.info.missing);
}

// Warns of a feature of text that is probably not the categories that it was taken for.
void warn_of_doubtful_text(const ReadColumn &read) {
  if (read.found.warning != nullptr) {
    tell("warning: " + with_flags(read.found.warning) + ". It is fitted as " +
         std::to_string(read.info.levels) + " categories, which --categorical would confirm");
  } else if (is_nearly_all_distinct(read)) {
    tell("warning: column " + in_quotes(read.info.name) + " is nearly all distinct, with " +
         std::to_string(read.info.levels) + " texts in " + std::to_string(read.rows) +
         " rows, and each gets a coefficient; --drop it, or confirm it with --categorical");
  }
}

// Fails if the target is text, but hardly classes.
void refuse_doubtful_classes(const ReadColumn &target) {
  if (target.found.warning != nullptr) {
    throw Failure(with_flags(target.found.warning) +
                  ". If the target holds classes, name it in --categorical");
  }
  if (is_nearly_all_distinct(target)) {
    throw Failure("the target " + in_quotes(target.info.name) +
                  " is text that is nearly all distinct, such as " +
                  in_quotes(target.found.first_text) +
                  "; to make a class of each text, give --loss multinomial");
  }
}

// Gives a request without a loss the one that the library chooses for `table`, if it can yet.
void choose_loss(FitRequest &request, const vrs_table *table) {
  if (!request.loss.empty()) return;
  const char *loss = nullptr;
  const char *because = nullptr;
  call(vrs_table_choose_loss, table, request.options.get(), &loss, &because);
  request.loss = loss;
  if (request.loss.empty()) return;
  call(vrs_options_set, request.options.get(), "loss", loss);

  // The command names the column, and spells an option as a flag.
  std::string reason = because;
  if (const auto option = reason.find("loss poisson"); option != reason.npos)
    reason.insert(option, "--");
  if (const std::string target = "the target"; reason.rfind(target, 0) == 0)
    reason.replace(0, target.size(), in_quotes(request.arguments.value("target")));
  if (!request.quiet) tell_wrapped("note: the loss is " + request.loss + ", as " + reason);
}

bool needs_numeric_target(const std::string &loss) {
  if (loss.empty()) return false;
  const std::string labels = about_loss(loss, "labels");
  return labels != "binary" && labels != "classes";
}

class TableInput {
 public:
  TableInput(CsvFiles &csv, FitRequest &request)
      : csv_(csv),
        request_(request),
        arguments_(request.arguments),
        target_(arguments_.value("target")) {}

  void read(const std::string &file) {
    csv_.open(file);
    if (columns_.empty()) {
      choose_columns();
    } else {
      note_extra_columns(file);
    }
    csv_.read();
    csv_.tell_findings(request_.quiet);
  }

  Owned<vrs_data> encode() {
    const std::int64_t rows = csv_.integer("rows");
    const Owned<vrs_table> table = csv_.take_table();
    if (!arguments_.has("decimal") && csv_.integer("decimal_comma") != 0)
      note("the decimal mark is a comma");
    for (const auto &[name, role] : roles_)
      call(vrs_table_declare, table.get(), name.c_str(), role);
    for (std::size_t index = 0; index < columns_.size(); ++index)
      review_column(table.get(), static_cast<std::int64_t>(index), rows);
    const std::int32_t flags = (arguments_.has("refuse-missing") ? VRS_TABLE_REFUSE_MISSING : 0) +
                               (arguments_.has("sort-rows") ? VRS_TABLE_SORT_ROWS : 0) +
                               (arguments_.has("baselines") ? VRS_TABLE_BASELINES : 0);
    Owned<vrs_data> data = about_table(csv_, nullptr, [&] {
      return create<vrs_data>(vrs_data_from_table, table.get(), request_.options.get(), flags);
    });
    tell_encoding(data.get());
    for (const std::string &warning : get_names(vrs_data_names, data.get(), "warnings")) {
      tell("warning: " + warning);
    }
    return data;
  }

 private:
  void note(const std::string &finding) const {
    if (!request_.quiet) tell_wrapped("note: " + finding);
  }

  // Also lists the column among those to read.
  std::int32_t &kind_of(const std::string &name) {
    const auto [entry, is_new] = kinds_.emplace(name, VRS_CSV_AUTO);
    if (is_new) columns_.push_back(name);
    return entry->second;
  }

  void choose_features() {
    std::vector<std::string> names = csv_.listed_by("features");
    std::set<std::string> left_out;
    if (!arguments_.has("features")) {
      names = csv_.list("columns");
      for (const auto &[name, role] : roles_) left_out.insert(name);
      const std::vector<std::string> header = csv_.list("header");
      for (std::size_t place = 0; place < names.size(); ++place) {
        if (header[place].empty() && arguments_.truth("header", true))
          unnamed_.insert(names[place]);
      }
    }
    for (const std::string &name : csv_.listed_by("drop")) left_out.insert(name);
    for (const std::string &name : names) {
      if (left_out.count(name) != 0) continue;
      features_.insert(name);
      kind_of(name);
    }
  }

  void choose_columns() {
    for (const std::string &name : csv_.list("columns")) first_names_.insert(name);
    csv_.require(target_, "--target names");
    roles_.emplace_back(target_, "target");
    for (const RowRole &role : kRowRoles) {
      if (!arguments_.has(role.flag)) continue;
      csv_.require(arguments_.value(role.flag), std::string("--") + role.flag + " names");
      roles_.emplace_back(arguments_.value(role.flag), role.role);
    }
    choose_features();
    kind_of(target_) = needs_numeric_target(request_.loss) ? VRS_CSV_NUMBERS : VRS_CSV_LABELS;
    for (const RowRole &role : kRowRoles) {
      if (!arguments_.has(role.flag)) continue;
      const std::string name = arguments_.value(role.flag);
      std::int32_t &kind = kind_of(name);
      if (!role.is_code) kind = VRS_CSV_NUMBERS;
      if (kind == VRS_CSV_AUTO && features_.count(name) == 0) kind = VRS_CSV_CODES;
    }
    for (const std::string &name : csv_.listed_by("categorical")) {
      if (kinds_.count(name) == 0) continue;
      if (kind_of(name) != VRS_CSV_NUMBERS) kind_of(name) = VRS_CSV_CODES;
      roles_.emplace_back(name, "categorical");
    }
    for (const std::string &name : columns_) csv_.select(name, kind_of(name));
  }

  void note_extra_columns(const std::string &file) const {
    std::vector<std::string> extra;
    for (const std::string &name : csv_.list("columns")) {
      if (first_names_.count(name) == 0) extra.push_back(name);
    }
    if (extra.empty() || arguments_.has("features")) return;
    tell("warning: " + shown_name(file) +
         ": left out what the first file lacks: " + joined(extra, kScreenWidth));
  }

  // For a column that is a feature only because --features was not given.
  [[nodiscard]] bool is_worth_keeping(const ReadColumn &read) const {
    const std::string name = read.info.name;
    const bool has_name = unnamed_.count(name) == 0;
    if (read.info.missing == read.rows) {
      if (has_name) tell("warning: left out column " + in_quotes(name) + ", which is empty");
      return false;
    }
    if (has_name) return true;
    if (read.found.labels_rows != 0) {
      note("left out the unnamed first column, which only labels the rows");
      return false;
    }
    tell("warning: a column has no name, and is fitted as " + name);
    return true;
  }

  // Declares it a feature or drops it, and chooses the loss if it is the target.
  void review_column(vrs_table *table, std::int64_t index, std::int64_t rows) {
    const ReadColumn read{csv_.column(index),
                          get_info<vrs_column_info>(vrs_table_column, table, index), rows};
    const std::string name = read.info.name;
    const bool is_listed = features_.count(name) != 0;
    const bool kept = is_listed && (arguments_.has("features") || is_worth_keeping(read));
    if (kept) warn_of_doubtful_text(read);
    if (name == target_ && request_.loss.empty()) {
      refuse_doubtful_classes(read);
      choose_loss(request_, table);
    }
    // Last, since a change to the table ends the life of the text in `read`.
    if (is_listed) call(vrs_table_declare, table, name.c_str(), kept ? "feature" : "dropped");
  }

  void tell_encoding(const vrs_data *data) const {
    std::vector<std::string> numeric;
    std::vector<std::string> categorical;
    std::vector<std::pair<std::string, std::int64_t>> missing;
    for (const vrs_column_info &column : get_columns(vrs_data_column, data)) {
      const std::string name = column.name;
      missing.emplace_back(name, column.missing);
      if (!is_feature(column)) continue;
      if (column.type == VRS_COLUMN_NUMERIC) {
        numeric.push_back(name);
      } else {
        categorical.push_back(name + " (" + std::to_string(column.levels) + ")");
      }
    }
    if (!numeric.empty()) note("numbers: " + joined(numeric, 2 * kScreenWidth));
    if (!categorical.empty()) note("categories: " + joined(categorical, 2 * kScreenWidth));
    if (const std::int64_t dropped = integer(data, "dropped_rows"); dropped > 0) {
      tell_wrapped("warning: left out " + counted(static_cast<std::size_t>(dropped), "row") +
                   " for missing values in " + list_missing(missing));
    }
  }

  CsvFiles &csv_;
  FitRequest &request_;
  const Arguments &arguments_;
  std::string target_;
  std::vector<std::string> columns_;  // those to read, in the table's order
  std::map<std::string, std::int32_t> kinds_;
  std::set<std::string> features_;
  std::set<std::string> unnamed_;  // in the first file's header
  std::set<std::string> first_names_;
  std::vector<std::pair<std::string, const char *>> roles_;  // all but "feature"
};

}  // namespace

FlagGroup table_flags() {
  return with_dialect_flags({
      {"target", "COLUMN",
       "Read the FILEs as CSV, and predict this column. Unless --loss is given, it decides the "
       "loss."},
      {"features", "COLUMN,...",
       "Predict from these. Default: every column that no other flag names."},
      {"drop", "COLUMN,...", "Leave these out."},
      {"categorical", "COLUMN,...", "Take the numbers in these as categories."},
      {"refuse-missing", "", "Fail at a missing value, and do not drop its row."},
      {"baselines", "", "Give each first level no coefficient, as a fit without a penalty does."},
      {"sort-rows", "", "Fit the same bits in whichever order the rows come."},
  });
}

std::vector<std::string> names_given(const Arguments &arguments) {
  std::vector<std::string> names = row_flag_values(arguments);
  for (const char *flag : {"features", "drop", "categorical"}) {
    for (const std::string &name : arguments.items(flag)) names.push_back(name);
  }
  names.push_back(arguments.value("target"));
  return names;
}

Owned<vrs_data> read_table_files(const std::vector<std::string> &files, CsvFiles &csv,
                                 FitRequest &request) {
  // The other flags may call for a loss, which decides how the target is read.
  const auto roles = create<vrs_table>(vrs_table_create, 1);
  for (const RowRole &role : kRowRoles) {
    if (request.arguments.has(role.flag))
      call(vrs_table_declare, roles.get(), role.flag, role.role);
  }
  choose_loss(request, roles.get());
  TableInput input(csv, request);
  for (const std::string &file : files) input.read(file);
  if (csv.integer("rows") == 0) refuse_no_rows(files);
  return input.encode();
}

}  // namespace vrs::cli
