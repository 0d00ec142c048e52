#include "scores/measures.hpp"

#include <algorithm>
#include <vector>

#include "base/names.hpp"
#include "base/text.hpp"

namespace vrs {

Measure find_measure(std::string_view name) {
  return static_cast<Measure>(std::find(kMeasureNames.begin(), kMeasureNames.end(), name) -
                              kMeasureNames.begin());
}

const char *what_is_needed(Measure measure) {
  if (measure == kAuc) return "rows of both classes";
  return measure == kConcordance ? "an event that another row of its stratum outlasts" : "an event";
}

bool has_classes(const LossTraits *loss) {
  return loss != nullptr &&
         (loss->labels == LabelKind::kBinary || loss->labels == LabelKind::kClasses);
}

bool is_survival(const LossTraits *loss) {
  return loss != nullptr && loss->labels == LabelKind::kTime;
}

bool has_measure(const LossTraits *loss, Measure measure) {
  const bool two_kinds =
      loss != nullptr && (loss->labels == LabelKind::kBinary || loss->link == Link::kLogit);
  switch (measure) {
    case kErrorRate:
      return two_kinds || has_classes(loss);
    case kSquaredError:
    case kAbsoluteError:
      return !is_survival(loss);
    case kAuc:
      return two_kinds;
    case kConcordance:
      return is_survival(loss);
    case kDeviance:
    case kMeasures:
      break;
  }
  return true;
}

std::string explain_missing_measure(const LossTraits *loss, Measure measure) {
  std::vector<std::string_view> names;
  for (int other = 0; other < kMeasures; ++other) {
    if (has_measure(loss, static_cast<Measure>(other))) names.emplace_back(kMeasureNames[other]);
  }
  return text("loss ", loss != nullptr ? loss->name : "custom", " has no ", kMeasureNames[measure],
              "; use ", list_names(names));
}

}  // namespace vrs
