#pragma once

#include <string_view>

#include "interfaces.hpp"

namespace extension {

// The third argument of vrs_fit: the library's options, and those of the extension.
struct Settings {
  struct Declaration {
    std::string column;
    std::string role;
  };

  explicit Settings(std::string_view source);

  [[nodiscard]] bool drops(const std::string &column) const;
  [[nodiscard]] bool is_feature(const std::string &column) const;

  std::string text;  // as given
  Owned<vrs_options> options;
  std::vector<Declaration> declarations;
  std::string target;  // the name that the model keeps for it; empty if none was given
  std::string group;   // what errors call the group
  std::string cv_measure = "deviance";
  int64_t folds = 0;  // 0 unless they are dealt
  bool chooses_loss = false;
  bool cross_validates = false;
  bool one_standard_error = false;
  bool refuses_missing = false;
  bool null_on_error = false;

 private:
  void apply(const std::string &name, const std::vector<std::string> &values);
};

}  // namespace extension
