// What inference must know of each loss. A loss with a likelihood is half its unit deviance.
#pragma once

#include <string_view>

namespace vrs {

enum class Dispersion {
  kNone,     // the loss is no likelihood, and has only the sandwich
  kOne,      // known
  kPearson,  // estimated, so that the statistics follow a t distribution
};

// The dispersion at which the log-likelihood is taken, as R takes it. Unless it is 1, AIC counts
// it.
enum class LikelihoodScale { kOne, kDeviancePerRow, kDeviancePerWeight };

struct Observation {
  double label;
  double weight;
  double trials;     // of a proportion; the weight counts them, and may repeat the row too
  double scale;      // see LikelihoodScale
  double parameter;  // of the loss
};

struct Family {
  const char *loss;
  Dispersion dispersion;
  // The expected curvature in the margin z: (d mean / dz)^2 over the variance function. Null to
  // take the loss's own curvature, which under a canonical link is the same.
  double (*information)(double margin, double parameter);
  // The row's log-likelihood if its mean were its label. Null where there is no closed form.
  double (*saturated)(const Observation &);
  LikelihoodScale scale;
  // Whether the clustered covariance has the factor (rows - 1) / (rows - rank), as for R's lm.
  bool corrects_for_rank;
};

// Null for a loss that has not declared one.
const Family *find_family(std::string_view loss);

}  // namespace vrs
