// Predicts the rows of LIBSVM text, a chunk at a time.
#include <algorithm>
#include <set>

#include "cli/input/row_values.hpp"
#include "cli/output.hpp"
#include "libsvm_chunks.hpp"
#include "request.hpp"

namespace vrs::cli {
namespace {

constexpr std::size_t kMostLabelsShown = 10;

void note_width(const vrs_model *model, std::int64_t found) {
  const std::int64_t known = integer(model, "cols");
  if (known == found) return;
  tell("note: the data has " + std::to_string(found) + " columns and the model " +
       std::to_string(known) +
       (found > known ? "; columns that the model has not seen" : "; the missing columns") +
       " count as 0");
}

// The first `most` labels, with a space before each.
std::string listed(const std::vector<double> &labels, std::size_t most) {
  std::string list;
  for (std::size_t k = 0; k < std::min(labels.size(), most); ++k) list += " " + exact(labels[k]);
  return labels.size() > most ? list + " ..." : list;
}

// How the predictions so far compare with their labels.
class Agreement {
 public:
  explicit Agreement(const PredictRequest &request)
      : classes_(classes_of(request.model.get())),
        of_classes_(request.kind == VRS_PREDICT_CLASS),
        // A Cox model predicts risks, and its labels are times.
        of_means_(request.kind == VRS_PREDICT_RESPONSE && classes_.empty() &&
                  loss_of(request.model.get()) != "cox") {}

  void add(const vrs_data *data, const std::vector<double> &predictions) {
    const std::vector<double> labels = get_array(integer(data, "rows"), vrs_data_labels, data);
    rows_ += static_cast<double>(labels.size());
    for (std::size_t row = 0; (of_classes_ || of_means_) && row < labels.size(); ++row) {
      const double error = predictions[row] - labels[row];
      squared_errors_ += error * error;
      if (error == 0) ++right_;
      if (of_means_ || std::binary_search(classes_.begin(), classes_.end(), labels[row])) continue;
      ++unknown_rows_;
      unknown_.insert(labels[row]);
      if (unknown_.size() > kMostLabelsShown + 1) unknown_.erase(std::prev(unknown_.end()));
    }
  }

  void tell_outcome() const {
    if (of_means_) {
      tell("mean squared error " + rounded(squared_errors_ / rows_, 6) + " (" + exact(rows_) +
           " rows)");
    }
    if (!unknown_.empty()) warn_of_unknown_labels();
    const double scored = rows_ - unknown_rows_;
    if (!of_classes_ || scored == 0) return;
    tell(std::string(unknown_.empty() ? "" : "on the other rows alone, ") + "accuracy " +
         fixed(100 * right_ / scored, 2) + "% (" + exact(right_) + " of " + exact(scored) +
         " rows)");
  }

 private:
  // Such labels may be placeholders, rare classes, or the same classes under other numbers.
  void warn_of_unknown_labels() const {
    const std::string labels = listed({unknown_.begin(), unknown_.end()}, kMostLabelsShown);
    tell((unknown_.size() == 1 ? "warning: the label" + labels + " is not a class"
                               : "warning: the labels" + labels + " are not classes") +
         " of the model, whose classes are" + listed(classes_, kMostLabelsShown) + "; " +
         exact(unknown_rows_) + " of " + exact(rows_) + " rows cannot be scored");
  }

  std::vector<double> classes_;
  bool of_classes_;
  bool of_means_;
  double rows_ = 0;
  double right_ = 0;
  double squared_errors_ = 0;
  double unknown_rows_ = 0;
  std::set<double> unknown_;  // the lowest few
};

// Scores rank all rows together, and lists are matched with all rows.
bool needs_all_rows(const PredictRequest &request) {
  const std::vector<std::string> lists = row_flag_values(request.arguments);
  return request.score ||
         std::any_of(lists.begin(), lists.end(), [](const auto &list) { return !list.empty(); });
}

}  // namespace

void predict_libsvm(const PredictRequest &request) {
  const vrs_model *model = request.model.get();
  const IndexBase base(index_base_of(request.arguments), model);
  LibsvmChunks chunks(request.file, base);
  const bool whole = needs_all_rows(request) || !chunks.can_be_cut();
  const std::int64_t width = request.width();
  Output out(request.output.empty() ? "-" : request.output);
  Agreement agreement(request);
  TextData chunk;
  std::int64_t rows = 0;
  std::int64_t cols = 0;
  for (bool warned = false; chunks.has_more();) {
    chunk = whole ? chunks.next(INT64_MAX, SIZE_MAX)
                  : chunks.next(request.chunk_rows(), request.kChunkBytes);
    vrs_data *data = chunk.data.get();
    for (const std::string &warning : chunk.warnings) {
      if (!warned) tell("warning: " + warning);
    }
    warned = warned || !chunk.warnings.empty();
    if (rows == 0 || integer(data, "stated_index_base") == 1 - integer(data, "index_base")) {
      warn_of_index_base(data, base);
    }
    if (request.score && !chunks.is_labelled()) {
      throw Failure(shown_name(request.file) + ": its rows have no labels to score");
    }
    set_row_lists(data, request.arguments);
    rows += integer(data, "rows");
    cols = std::max(cols, integer(data, "cols"));
    if (request.output.empty()) continue;
    const std::vector<double> predictions = request.predict(data);
    std::int64_t written = 0;
    for (const double value : predictions)
      out << exact(value) << (++written % width == 0 ? "\n" : " ");
    agreement.add(data, predictions);
  }
  out.finish();
  if (const std::int64_t line = chunks.doubtful_blank_line(); line != 0) {
    tell("warning: " + shown_name(request.file) + ": line " + std::to_string(line) +
         " is blank, and gets no prediction; write 0 for a row without entries");
  }
  if (request.score) print_scores(request, chunk.data.get());

  if (request.quiet || rows == 0) return;
  note_width(model, cols);
  if (request.score) return;
  const std::vector<double> classes = classes_of(model);
  if (width > 1 && !classes.empty()) {
    tell("the columns are the classes" + listed(classes, classes.size()));
  }
  if (chunks.is_labelled()) return agreement.tell_outcome();
  tell("note: the rows have no labels");
}

}  // namespace vrs::cli
