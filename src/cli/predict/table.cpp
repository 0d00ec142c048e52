// Predicts the rows of a CSV file, a chunk at a time.
#include <algorithm>
#include <map>

#include "cli/csv/messages.hpp"
#include "cli/csv/writer.hpp"
#include "cli/input/row_values.hpp"
#include "cli/output.hpp"
#include "cli/summary.hpp"
#include "cli/text.hpp"
#include "common/decimal.hpp"
#include "request.hpp"

namespace vrs::cli {
namespace {

// The model's columns, and those that the flags name.
std::vector<std::string> expected_names(const PredictRequest &request) {
  std::vector<std::string> names = row_flag_values(request.arguments);
  names.push_back(request.arguments.value("target"));
  for (const vrs_column_info &column : get_columns(vrs_model_column, request.model.get())) {
    names.emplace_back(column.name);
  }
  return names;
}

class TablePredictor {
 public:
  explicit TablePredictor(const PredictRequest &request)
      : request_(request),
        model_(request.model.get()),
        names_(model_),
        classes_(classes_of(model_)),
        csv_(request.arguments, expected_names(request), "keep") {
    csv_.open(request.file);
    for (const vrs_column_info &column : get_columns(vrs_model_column, model_)) {
      if (is_feature(column))
        use(column.name, column.type != VRS_COLUMN_NUMERIC, "the model needs");
    }
    dropped_ = request.arguments.items("drop");
    if (request.score) choose({"target", "target", names_.classes_are_text(), ""});
    for (const RowRole &role : kRowRoles) choose(role);
    for (const std::string &name : dropped_) {
      if (name == text(model_, "offset") || name == text(model_, "exposure") ||
          name == text(model_, "weight")) {
        roles_.emplace_back(name, "dropped");
      } else {
        throw Failure("--drop: " + in_quotes(name) +
                      " is not the model's offset, exposure or weight");
      }
    }
    copied_ = csv_.listed_by("keep");
    for (const std::string &name : copied_) csv_.select(name, VRS_CSV_VERBATIM);
  }

  void run() {
    const bool writes = !request_.output.empty();
    Output out(writes ? request_.output : "-");
    if (writes) write_header(out);
    while (csv_.integer("ended") == 0) {
      // A measure such as the AUC ranks all rows together.
      request_.score ? csv_.read() : csv_.read(request_.chunk_rows(), request_.kChunkBytes);
      const std::int64_t rows = csv_.integer("rows");
      const Owned<vrs_table> table = take_table(rows);
      if (writes) {
        const Owned<vrs_data> data = encode(table.get(), 0);
        if (!request_.score) count_gaps(data.get(), rows);
        write_rows(out, data.get());
      }
      if (csv_.integer("ended") != 0) out.finish();
      if (request_.score) {
        const Owned<vrs_data> data = encode(table.get(), VRS_TABLE_LABELS);
        count_gaps(data.get(), rows);
        about_table(csv_, data.get(), [&] { print_scores(request_, data.get()); });
      }
    }
    tell_findings();
  }

 private:
  struct Gaps {
    std::int64_t missing = 0;
    std::int64_t unseen = 0;
    std::string first_unseen;
  };

  void use(const std::string &name, bool is_text, const std::string &purpose) {
    csv_.require(name, purpose);
    if (gaps_.emplace(name, Gaps()).second)
      csv_.select(name, is_text ? VRS_CSV_TEXT : VRS_CSV_NUMBERS);
  }

  // The column that a flag gives this role, or else the one that had it in the fit.
  void choose(const RowRole &entry) {
    const std::string role = entry.role;
    const bool shifts_margins = role == "offset" || role == "exposure" || role == "stratum";
    if (role == "fold" || role == "cluster" || !(shifts_margins || request_.score)) return;
    if (const std::string given = request_.arguments.value(entry.flag); !given.empty()) {
      use(given, entry.is_code, std::string("--") + entry.flag + " names");
      roles_.emplace_back(given, entry.role);
      return;
    }
    const std::string name = text(model_, entry.role);
    if (name.empty() || std::count(dropped_.begin(), dropped_.end(), name) > 0) return;
    if (role == "weight" && !csv_.has(name)) return;
    use(name, entry.is_code, "the model needs as its " + role);
  }

  Owned<vrs_table> take_table(std::int64_t rows) {
    Owned<vrs_table> table = csv_.take_table();
    // A model of an intercept alone needs no column, but the table must still have its rows.
    const std::vector<double> zeros(gaps_.empty() ? static_cast<std::size_t>(rows) : 0);
    if (gaps_.empty()) call(vrs_table_append_numbers, table.get(), "", zeros.data(), rows);
    for (const auto &[name, role] : roles_)
      call(vrs_table_declare, table.get(), name.c_str(), role);
    return table;
  }

  [[nodiscard]] Owned<vrs_data> encode(const vrs_table *table, std::int32_t flags) const {
    if (request_.arguments.has("refuse-missing")) flags += VRS_TABLE_REFUSE_MISSING;
    return about_table(csv_, nullptr,
                       [&] { return create<vrs_data>(vrs_data_for_model, table, model_, flags); });
  }

  void count_gaps(const vrs_data *data, std::int64_t rows) {
    rows_ += rows;
    incomplete_rows_ += integer(data, "dropped_rows");
    if (warnings_.empty()) warnings_ = get_names(vrs_data_names, data, "warnings");
    for (const vrs_column_info &column : get_columns(vrs_data_column, data)) {
      if (column.missing == 0 && column.unseen == 0) continue;
      Gaps &gaps = gaps_[column.name];
      if (gaps.unseen == 0 && column.unseen > 0) gaps.first_unseen = column.first_unseen;
      gaps.missing += column.missing;
      gaps.unseen += column.unseen;
    }
  }

  void write_header(Output &out) const {
    for (const std::string &name : copied_) out << text_cell(name) << ",";
    std::vector<std::string> headings{request_.kind == VRS_PREDICT_MARGIN ? "margin"
                                                                          : "prediction"};
    if (request_.width() > 1) headings = names_.classes();
    if (!request_.times.empty()) headings.clear();
    for (const double time : request_.times) headings.push_back("survival_" + exact(time));
    for (const std::string &heading : headings) {
      out << text_cell(heading) << (&heading == &headings.back() ? "\n" : ",");
    }
  }

  [[nodiscard]] std::string cell_for(double prediction) const {
    if (request_.kind != VRS_PREDICT_CLASS || !names_.classes_are_text()) {
      return number_cell(prediction);
    }
    const auto place = std::lower_bound(classes_.begin(), classes_.end(), prediction);
    return text_cell(names_.classes().at(static_cast<std::size_t>(place - classes_.begin())));
  }

  // One line for each row of the file, so that the output can be put beside the input.
  void write_rows(Output &out, const vrs_data *data) const {
    const std::vector<double> predictions =
        about_table(csv_, data, [&] { return request_.predict(data); });
    std::vector<const char *> copied;
    for (std::size_t k = 0; k < copied_.size(); ++k)
      copied.push_back(csv_.column(static_cast<std::int64_t>(gaps_.size() + k)).cells);
    const std::int64_t width = request_.width();
    for (const std::int64_t row : rows_in_data(data)) {
      for (const char *&at : copied) {
        const std::string_view cell(at);
        const bool bare = cell.empty() || parse_decimal(cell).has_value();
        out << (bare ? std::string(cell) : text_cell(cell)) << ",";
        at += cell.size() + 1;
      }
      for (std::int64_t k = 0; k < width; ++k) {
        out << (row < 0 ? "NA" : cell_for(predictions[row * width + k]))
            << (k + 1 < width ? "," : "\n");
      }
    }
  }

  void tell_findings() const {
    csv_.tell_findings(request_.quiet);
    std::vector<std::pair<std::string, std::int64_t>> missing;
    for (const auto &[name, gaps] : gaps_) {
      missing.emplace_back(name, gaps.missing);
      if (gaps.unseen == 0) continue;
      tell("warning: in " + counted(static_cast<std::size_t>(gaps.unseen), "row") + ", column " +
           in_quotes(name) + " has a level that the model has not seen, such as " +
           in_quotes(gaps.first_unseen) + "; it counts as none");
    }
    for (const std::string &warning : warnings_) tell("warning: " + warning);
    if (incomplete_rows_ > 0) {
      tell_wrapped(std::string("warning: no ") + (request_.score ? "score" : "prediction") +
                   " for " + std::to_string(incomplete_rows_) + " of " +
                   counted(static_cast<std::size_t>(rows_), "row") + ", for missing values in " +
                   list_missing(missing));
    }
    if (!request_.quiet && !request_.score && csv_.has(text(model_, "target"))) {
      tell("note: the file has the target, and --score would score the model on it");
    }
  }

  const PredictRequest &request_;
  const vrs_model *model_;
  ModelNames names_;
  std::vector<double> classes_;
  CsvFiles csv_;
  std::vector<std::string> copied_;  // selected after the columns that the model reads
  std::vector<std::string> dropped_;
  std::vector<std::pair<std::string, const char *>> roles_;
  std::map<std::string, Gaps> gaps_;   // of each column that the model reads
  std::vector<std::string> warnings_;  // of the first chunk that has any
  std::int64_t rows_ = 0;
  std::int64_t incomplete_rows_ = 0;
};

}  // namespace

void predict_table(const PredictRequest &request) { TablePredictor(request).run(); }

}  // namespace vrs::cli
