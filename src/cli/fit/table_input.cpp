#include "table_input.hpp"

#include <map>
#include <set>

#include "cli/csv/messages.hpp"
#include "cli/csv/reader.hpp"
#include "cli/csv/table_filler.hpp"
#include "cli/input/row_values.hpp"
#include "cli/output.hpp"
#include "cli/text.hpp"
#include "column_checks.hpp"
#include "loss_choice.hpp"

namespace vrs::cli {
namespace {

using Kind = SheetColumn::Kind;

// The names that the header must have, by which it is told from a title.
std::vector<std::string> names_given(const Arguments &arguments) {
  std::vector<std::string> names = row_flag_values(arguments);
  for (const char *flag : {"features", "drop", "categorical"}) {
    for (const std::string &name : arguments.items(flag)) names.push_back(name);
  }
  names.push_back(arguments.value("target"));
  return names;
}

class TableInput {
 public:
  explicit TableInput(FitRequest &request)
      : request_(request),
        arguments_(request.arguments),
        target_(arguments_.value("target")),
        dialect_(dialect_of(arguments_)) {}

  void read(const std::string &file) {
    const bool is_first = sheet_.columns.empty();
    CsvReader reader(file, dialect_, names_given(arguments_));
    if (is_first) {
      choose_columns(reader);
    } else {
      note_extra_columns(file, reader);
    }
    reader.read(sheet_);
    reader.tell_findings(request_.quiet);
  }

  [[nodiscard]] std::int64_t rows() const { return sheet_.rows(); }

  TableData encode() && {
    const bool mark_was_given = dialect_.decimal_mark.has_value();
    TableFiller filler(sheet_, dialect_);
    if (!mark_was_given && dialect_.decimal_mark == ',') note("the decimal mark is a comma");
    for (SheetColumn &column : sheet_.columns) {
      unify_line_breaks(column.cells);
      add_column(filler, column);
      column.cells = Cells();
    }
    for (const auto &[name, role] : roles_) filler.declare(name, role);
    const std::int32_t flags = (arguments_.has("refuse-missing") ? VRS_TABLE_REFUSE_MISSING : 0) +
                               (arguments_.has("sort-rows") ? VRS_TABLE_SORT_ROWS : 0) +
                               (arguments_.has("baselines") ? VRS_TABLE_BASELINES : 0);
    Owned<vrs_data> data = about_table(sheet_.places, nullptr, [&] {
      return create<vrs_data>(vrs_data_from_table, filler.table(), request_.options.get(), flags);
    });
    tell_encoding(data.get());
    for (const std::string &warning : get_names(vrs_data_names, data.get(), "warnings")) {
      tell("warning: " + warning);
    }
    return {std::move(data), std::move(sheet_.places)};
  }

 private:
  void note(const std::string &finding) const {
    if (!request_.quiet) tell_wrapped("note: " + finding);
  }

  SheetColumn &column_named(const std::string &name) {
    const auto [entry, is_new] = places_.emplace(name, sheet_.columns.size());
    if (is_new) sheet_.columns.push_back({name, Kind::kEither, {}});
    return sheet_.columns[entry->second];
  }

  void choose_features(CsvReader &reader) {
    std::vector<std::string> names = reader.listed_by(arguments_, "features");
    std::set<std::string> left_out;
    if (!arguments_.has("features")) {
      names = reader.names();
      for (const auto &[name, role] : roles_) left_out.insert(name);
      for (std::size_t place = 0; place < names.size(); ++place) {
        if (reader.is_unnamed(place) && dialect_.header) unnamed_.emplace(names[place], place);
      }
    }
    for (const std::string &name : reader.listed_by(arguments_, "drop")) left_out.insert(name);
    for (const std::string &name : names) {
      if (left_out.count(name) != 0) continue;
      features_.insert(name);
      column_named(name);
    }
  }

  void choose_columns(CsvReader &reader) {
    first_names_.insert(reader.names().begin(), reader.names().end());
    reader.require(target_, "--target names");
    roles_.emplace_back(target_, "target");
    for (const RowRole &role : kRowRoles) {
      if (!arguments_.has(role.flag)) continue;
      reader.require(arguments_.value(role.flag), std::string("--") + role.flag + " names");
      roles_.emplace_back(arguments_.value(role.flag), role.role);
    }
    choose_features(reader);
    column_named(target_).kind = needs_numeric_target(request_) ? Kind::kNumbers : Kind::kEither;
    for (const RowRole &role : kRowRoles) {
      if (!arguments_.has(role.flag)) continue;
      SheetColumn &column = column_named(arguments_.value(role.flag));
      if (!role.is_code) column.kind = Kind::kNumbers;
      if (role.is_code && features_.count(column.name) == 0 && column.name != target_ &&
          column.kind == Kind::kEither) {
        column.kind = Kind::kCodes;
      }
    }
    for (const std::string &name : reader.listed_by(arguments_, "categorical")) {
      if (places_.count(name) == 0) continue;
      if (column_named(name).kind == Kind::kEither) column_named(name).kind = Kind::kCodes;
      roles_.emplace_back(name, "categorical");
    }
  }

  void note_extra_columns(const std::string &file, const CsvReader &reader) const {
    std::vector<std::string> extra;
    for (const std::string &name : reader.names()) {
      if (first_names_.count(name) == 0) extra.push_back(name);
    }
    if (extra.empty() || arguments_.has("features")) return;
    tell("warning: " + shown_name(file) +
         ": left out what the first file lacks: " + joined(extra, kScreenWidth));
  }

  // Of a column that is a feature only because every column is.
  [[nodiscard]] bool is_worth_keeping(const SheetColumn &column, const ColumnValues &values) const {
    const auto unnamed = unnamed_.find(column.name);
    const bool has_name = unnamed == unnamed_.end();
    if (column.cells.bytes().size() == static_cast<std::size_t>(rows())) {
      if (has_name) tell("warning: left out column " + in_quotes(column.name) + ", which is empty");
      return false;
    }
    if (has_name) return true;
    if (unnamed->second == 0 && names_rows(column, values, rows())) {
      note("left out the unnamed first column, which only labels the rows");
      return false;
    }
    tell("warning: a column has no name, and is fitted as " + column.name);
    return true;
  }

  void add_column(TableFiller &filler, const SheetColumn &column) {
    ColumnValues values = filler.values_of(column);
    const bool feature = features_.count(column.name) != 0;
    if (feature && !arguments_.has("features") && !is_worth_keeping(column, values)) return;
    const bool is_target = column.name == target_;
    // Classes keep their spelling.
    if (is_target && values.has_truths && column.kind == Kind::kEither) values.is_text = true;
    filler.append(column, values);
    if (feature) filler.declare(column.name, "feature");
    if (!feature && !is_target) return;

    const std::int64_t last = get<std::int64_t>(vrs_table_get_int, filler.table(), "columns") - 1;
    const ReadColumn read{column, values, filler,
                          get_column(vrs_table_column, filler.table(), last), rows()};
    if (feature) warn_of_doubtful_text(read);
    if (is_target && request_.loss.empty()) {
      const LossChoice choice = loss_for_target(read);
      set_loss(request_, choice.loss);
      note("the loss is " + choice.loss + ", as " + choice.reason);
    }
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

  FitRequest &request_;
  const Arguments &arguments_;
  std::string target_;
  Dialect dialect_;
  Sheet sheet_;
  std::map<std::string, std::size_t> places_;  // in the sheet
  std::set<std::string> features_;
  std::map<std::string, std::size_t> unnamed_;  // with their places in the first file
  std::set<std::string> first_names_;
  std::vector<std::pair<std::string, const char *>> roles_;  // all but "feature"
};

}  // namespace

std::vector<Flag> table_flags() {
  using Takes = Flag::Takes;
  return {
      {"target", Takes::kValue, "COLUMN",
       "Read the FILEs as CSV, and predict this column. Unless --loss is given, it decides the "
       "loss."},
      {"features", Takes::kValue, "COLUMN,...",
       "Predict from these. Default: every column that no other flag names."},
      {"drop", Takes::kValue, "COLUMN,...", "Leave these out."},
      {"categorical", Takes::kValue, "COLUMN,...", "Take the numbers in these as categories."},
      {"refuse-missing", Takes::kNothing, "", "Fail at a missing value, and do not drop its row."},
      {"baselines", Takes::kNothing, "",
       "Give each first level no coefficient, as a fit without a penalty does."},
      {"sort-rows", Takes::kNothing, "", "Fit the same bits in whichever order the rows come."},
  };
}

TableData read_table_files(const std::vector<std::string> &files, FitRequest &request) {
  if (const LossChoice choice = loss_for_flags(request); !choice.loss.empty()) {
    set_loss(request, choice.loss);
    if (!request.quiet) tell("note: the loss is " + choice.loss + ", as " + choice.reason);
  }
  TableInput input(request);
  for (const std::string &file : files) input.read(file);
  if (input.rows() == 0) refuse_no_rows(files);
  return std::move(input).encode();
}

}  // namespace vrs::cli
