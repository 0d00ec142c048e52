// The measures that count pairs of rows. A pair weighs the product of its rows' weights, and one
// whose margins are equal is half right. Each takes O(n log n), and is NaN if there is no pair.
#pragma once

#include "data/dataset.hpp"

namespace vrs {

// Over the pairs of a positive and a negative row. A row may weigh something as each.
double area_under_curve(const Vector &margins, const Vector &positives, const Vector &negatives);

// That curve, from the largest margin down. Rates are NaN if no row is of their kind.
struct RocCurve {
  Vector false_positive_rates, true_positive_rates;
};
RocCurve roc_curve(const Vector &margins, const Vector &positives, const Vector &negatives);

// Harrell's C: over the pairs in one stratum of which one row is known to have had its event first.
// That row should have the larger margin.
class Concordance {
 public:
  Concordance(const Dataset &data, const Buffer<Index> &rows);

  // `margins` has one for each of the rows.
  double operator()(const Vector &margins) const;

 private:
  struct Subject {
    std::int32_t stratum;
    bool event;
    double time;
    double weight;
    Index place;  // among the margins
  };

  // By stratum and then from the latest time; at one time the censored come first.
  std::vector<Subject> subjects_;
};

}  // namespace vrs
