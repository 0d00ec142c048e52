// An aggregate sees values and not expressions, so a field that holds y is known by its values.
#pragma once

#include "input.hpp"
#include "settings.hpp"

namespace extension {

// The features that equal y in whole chunks. A chunk has the rows of many groups, so a small group
// in which the two agree by chance is not blamed.
class TargetCopies {
 public:
  TargetCopies(InputColumn &target, std::vector<Field> &fields, const Settings &settings,
               idx_t rows);

  // Keeps those that are copies in the other's chunks too.
  void merge(const TargetCopies &other);
  // Throws if there is one. If the options name another target, it only warns.
  void check(const Settings &settings) const;

 private:
  std::vector<std::string> names_;
  bool is_telling_ = false;  // a chunk had enough rows, and y was not constant in it
};

}  // namespace extension
