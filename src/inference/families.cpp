#include "inference/families.hpp"

#include <array>
#include <cmath>

#include "inference/distributions.hpp"

namespace vrs {
namespace {

// The log of the Poisson chance of a count that is its own mean.
double poisson_peak(double count) {
  return count > 0 ? -std::log(kTwoPi * count) / 2 - stirling_remainder(count) : 0;
}

double certain(const Observation & /*row*/) { return 0; }

double normal_saturated(const Observation &row) {
  return std::log(row.weight / (kTwoPi * row.scale)) / 2;
}

double poisson_saturated(const Observation &row) { return row.weight * poisson_peak(row.label); }

double binomial_saturated(const Observation &row) {
  return row.weight / row.trials *
         (poisson_peak(row.trials * row.label) + poisson_peak(row.trials * (1 - row.label)) -
          poisson_peak(row.trials));
}

double gamma_saturated(const Observation &row) {
  return -row.weight * (std::log(kTwoPi * row.scale) / 2 + stirling_remainder(1 / row.scale) +
                        std::log(row.label));
}

double negative_binomial_saturated(const Observation &row) {
  const double size = row.parameter;
  return row.weight * (poisson_peak(row.label) - std::log1p(row.label / size) / 2 +
                       stirling_remainder(row.label + size) - stirling_remainder(size));
}

// The variance functions are mean^2, mean^power and mean + mean^2 / size.
double gamma_information(double /*margin*/, double /*parameter*/) { return 1; }
double tweedie_information(double margin, double power) { return std::exp((2 - power) * margin); }
double negative_binomial_information(double margin, double size) {
  return 1 / (std::exp(-margin) + 1 / size);
}

constexpr Family without_likelihood(const char *loss) {
  return {loss, Dispersion::kNone, nullptr, nullptr, LikelihoodScale::kOne, false};
}

constexpr Family canonical(const char *loss, double (*saturated)(const Observation &)) {
  return {loss, Dispersion::kOne, nullptr, saturated, LikelihoodScale::kOne, false};
}

constexpr std::array kFamilies = {
    Family{"squared", Dispersion::kPearson, nullptr, normal_saturated,
           LikelihoodScale::kDeviancePerRow, true},
    canonical("logistic", certain),
    canonical("multinomial", certain),
    canonical("binomial", binomial_saturated),
    canonical("poisson", poisson_saturated),
    Family{"gamma", Dispersion::kPearson, gamma_information, gamma_saturated,
           LikelihoodScale::kDeviancePerWeight, false},
    Family{"tweedie", Dispersion::kPearson, tweedie_information, nullptr, LikelihoodScale::kOne,
           false},
    Family{"negative_binomial", Dispersion::kPearson, negative_binomial_information,
           negative_binomial_saturated, LikelihoodScale::kOne, false},
    canonical("cox", nullptr),  // its partial likelihood is no sum over rows
    without_likelihood("huber"),
    without_likelihood("squared_hinge"),
    without_likelihood("custom"),
};

}  // namespace

const Family *find_family(std::string_view loss) {
  for (const Family &family : kFamilies) {
    if (loss == family.loss) return &family;
  }
  return nullptr;
}

}  // namespace vrs
