// The rows that one call of an aggregate has gathered, and their fit.
#pragma once

#include <cmath>

#include "input.hpp"
#include "settings.hpp"
#include "shared_rows.hpp"
#include "target_copies.hpp"

namespace extension {

// Numbers that do not apply are NaN.
struct Outcome {
  std::string model;  // its bytes; empty if there is none
  vrs_status status = VRS_OK;
  std::string message;
  std::vector<std::string> warnings;
  int64_t rows = 0;
  int64_t dropped_rows = 0;
  double objective = NAN;
  double l1 = NAN;
  double l2 = NAN;
  double cv_score = NAN;
  double cv_standard_error = NAN;

  [[nodiscard]] std::string message_and_warnings() const;
};

class Group {
 public:
  Group(std::shared_ptr<const Settings> settings, const std::vector<Field> &fields,
        TargetCopies copies);

  [[nodiscard]] const std::shared_ptr<const Settings> &settings() const { return settings_; }
  [[nodiscard]] const TargetCopies &target_copies() const { return copies_; }
  // Fails unless `text` is the group's own.
  void check_settings(std::string_view text) const;

  void append(InputColumn &target, std::vector<Field> &fields, const Rows &rows,
              const TargetCopies &copies);
  void append(const Group &other);

  // What the rows are to blame for is in the outcome. Anything else throws.
  [[nodiscard]] Outcome fit() const;
  // An error message that says which group it is.
  [[nodiscard]] std::string explain(const Outcome &outcome) const;

 private:
  [[nodiscard]] bool reads(const Field &field) const;
  // Gives `options` the loss that suits these rows, if the settings leave it open.
  [[nodiscard]] Owned<vrs_data> encode(vrs_options *options, Outcome &outcome) const;
  void cross_validate(const vrs_data *data, const vrs_options *options, Outcome &outcome) const;

  std::shared_ptr<const Settings> settings_;
  std::string target_;
  SharedRows rows_;
  TargetCopies copies_;
  // Rows that came with only NULLs for a LIST, so that its columns were unknown. They are dropped.
  int64_t listless_rows_ = 0;
  std::string lacking_list_;
};

}  // namespace extension
