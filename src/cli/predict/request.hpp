// What the arguments of `predict` ask for.
#pragma once

#include "cli/arguments.hpp"
#include "cli/library.hpp"

namespace vrs::cli {

struct PredictRequest {
  Arguments arguments;
  Owned<vrs_model> model;
  std::string file;
  std::string output;  // empty if only the scores are wanted

  std::int32_t kind = 0;      // a VRS_PREDICT_ constant, or 0 for survival
  std::vector<double> times;  // of a survival curve
  bool score = false;
  bool quiet = false;

  // The number of predictions for each row.
  [[nodiscard]] std::int64_t width() const {
    if (!times.empty()) return static_cast<std::int64_t>(times.size());
    if (kind == VRS_PREDICT_CLASS) return 1;
    return integer(model.get(), kind == VRS_PREDICT_PROBABILITY ? "classes" : "outputs");
  }

  [[nodiscard]] std::vector<double> predict(const vrs_data *data) const {
    const std::int64_t count = integer(data, "rows") * width();
    if (times.empty()) return get_array(count, vrs_predict, model.get(), data, kind);
    return get_array(count, vrs_predict_survival, model.get(), data, times.data(), width());
  }

  // The input is taken in chunks that are bounded by its bytes and by the size of their results.
  static constexpr std::size_t kChunkBytes = std::size_t{1} << 21U;
  [[nodiscard]] std::int64_t chunk_rows() const {
    return 1 + static_cast<std::int64_t>(kChunkBytes / sizeof(double)) / (width() + 1);
  }
};

// Each writes the predictions, and prints the scores if they are asked for.
void predict_libsvm(const PredictRequest &request);
void predict_table(const PredictRequest &request);

// Every measure that the model's loss has, on standard output.
void print_scores(const PredictRequest &request, const vrs_data *data);

}  // namespace vrs::cli
