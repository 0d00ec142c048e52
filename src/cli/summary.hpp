// A model for people to read, within the width of a screen.
#pragma once

#include "library.hpp"
#include "output.hpp"

namespace vrs::cli {

// Lines of a name and its value.
class Summary {
 public:
  explicit Summary(Output &out, std::size_t indent = 16) : out_(out), indent_(indent) {}

  void add(const std::string &name, const std::string &value);
  // The target, the loss and the other roles that the model's columns had.
  void add_problem(const vrs_model *model);
  void add_rows(const vrs_data *data);
  // The penalty, the number of coefficients that it left, and any baselines.
  void add_penalty(const vrs_model *model);

 private:
  Output &out_;
  std::size_t indent_;
};

// The names of a model's coefficients and classes, which without a table are numbers.
class ModelNames {
 public:
  explicit ModelNames(const vrs_model *model);

  [[nodiscard]] std::string coefficient(std::int64_t column) const;
  [[nodiscard]] const std::vector<std::string> &classes() const { return classes_; }
  [[nodiscard]] bool classes_are_text() const { return classes_are_text_; }

 private:
  std::vector<std::string> coefficients_;
  std::vector<std::string> classes_;
  bool classes_are_text_;
  std::int64_t index_base_;
};

inline constexpr const char *kInterceptName = "(intercept)";

// Whether it was fitted with offsets that came from a list or an array, and not from a column.
bool has_unnamed_offsets(const vrs_model *model);

}  // namespace vrs::cli
