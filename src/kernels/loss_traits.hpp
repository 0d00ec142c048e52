// What a loss declares of itself. The certificate relies on these and infers nothing from a loss's
// name, link or labels. There are no defaults: a loss that leaves one out does not compile.
#pragma once

namespace vrs {

// losses/labels.cpp has their rules. A count need not be whole.
enum class LabelKind { kReal, kCount, kPositive, kProportion, kTime, kBinary, kClasses };
enum class Link { kIdentity, kLogit, kLog, kSoftmax };

enum class Curvature {
  kConstant,   // a parabola
  kPositive,   // never 0, and equal to the room
  kVanishing,  // 0 over a range of margins, so that Newton's model can be flat where the loss
               // slopes
};

enum class Infimum {
  kAttained,    // each row's loss is 0 at some margin, so every fit has a minimum
  kApproached,  // it falls for ever on a row's flat side, so the data may be separable
  kUnknown,     // a callback's, which may even be negative
};

// Which margins share a term of the loss.
enum class Coupling {
  kNone,
  kSoftmax,   // those of a row; adding one number to all of them changes nothing
  kRiskSets,  // those of all rows at risk together, so that rows are not independent
};

struct LossTraits {
  const char *name;
  LabelKind labels;       // its domain
  Link link;              // from the margin to the mean response
  const char *parameter;  // the option that sets it; null if there is none
  Curvature curvature;
  double curvature_bound;  // the largest second derivative; infinite if there is none
  Infimum infimum;
  Coupling coupling;
  double
      margin_unit;  // the loss's own arithmetic rounds a margin as if it were at least this large
};

}  // namespace vrs
