// An aggregate sees values and not expressions, so a field that holds y is known by its values.
#pragma once

#include <strings.h>

#include "input.hpp"
#include "settings.hpp"
#include "warnings.hpp"

namespace extension {

// The features that equal y in whole chunks. A chunk has the rows of many groups, so a small group
// in which the two agree by chance is not blamed.
class TargetCopies {
 public:
  TargetCopies(InputColumn &target, std::vector<Field> &fields, const Settings &settings,
               idx_t rows) {
    constexpr idx_t kFewestRows = 3;
    for (Field &field : fields) {
      if (settings.is_feature(field.name) && field.column.equals(target))
        names_.push_back(field.name);
    }
    is_telling_ = !names_.empty() && rows >= kFewestRows && target.varies();
  }

  // Keeps those that are copies in the other's chunks too.
  void merge(const TargetCopies &other) {
    const auto is_cleared = [&](const std::string &name) {
      return std::find(other.names_.begin(), other.names_.end(), name) == other.names_.end();
    };
    names_.erase(std::remove_if(names_.begin(), names_.end(), is_cleared), names_.end());
    is_telling_ = is_telling_ || other.is_telling_;
  }

  // Throws if there is one. If the options name another target, it only warns.
  void check(const Settings &settings) const {
    if (names_.empty() || !is_telling_) return;
    const std::string &name = names_.front();
    const std::string finding =
        "the field '" + name + "' equals y in every row, so y is its own feature";
    const std::string word =
        name.find_first_of(" ,") == std::string::npos ? name : '"' + name + '"';
    // SQL ignores the case of a name, but the options do not.
    if (settings.target.empty() || strcasecmp(settings.target.c_str(), name.c_str()) == 0)
      throw Failure(finding + "; leave it out with the option target=" + word +
                    ", or if they agree by chance, give target= another name");
    warn(finding + "; drop=" + word + " would leave it out");
  }

 private:
  std::vector<std::string> names_;
  bool is_telling_ = false;  // a chunk had enough rows, and y was not constant in it
};

}  // namespace extension
