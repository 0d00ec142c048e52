#include "scores/measures.hpp"

#include <algorithm>
#include <cstring>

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

const char *measures_of(const LossTraits *loss) {
  if (is_survival(loss)) return "deviance,concordance";
  if (loss != nullptr && (loss->labels == LabelKind::kBinary || loss->link == Link::kLogit))
    return "deviance,error_rate,squared_error,absolute_error,auc";
  return has_classes(loss) ? "deviance,error_rate,squared_error,absolute_error"
                           : "deviance,squared_error,absolute_error";
}

// No measure's name is part of another's.
bool has_measure(const LossTraits *loss, Measure measure) {
  return std::strstr(measures_of(loss), kMeasureNames[measure]) != nullptr;
}

std::string explain_missing_measure(const LossTraits *loss, Measure measure) {
  return text("loss ", loss != nullptr ? loss->name : "custom", " has no ", kMeasureNames[measure],
              "; use ", list_names(split_names(measures_of(loss))));
}

}  // namespace vrs
