#pragma once

namespace vrs {

enum class LabelKind { kReal, kCount, kBinary, kClasses };
enum class Link { kIdentity, kLogit, kLog, kSoftmax };

struct LossTraits {
  const char *name;
  LabelKind labels;
  Link link;               // from the margin to the mean response
  double curvature_bound;  // the largest second derivative; infinite if there is none
  bool attains_zero;       // whether a finite margin can make every row's loss 0
};

}  // namespace vrs
