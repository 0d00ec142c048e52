// The recurrences of RiskShares, against sums over each term's own probabilities.
#include <cmath>
#include <vector>

#include "algebra/vectors.hpp"
#include "losses/cox/risk_shares.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

constexpr Index kRows = 41;  // at a multiple of 4, GCC 12 warns wrongly of sum_over's last loop
constexpr Index kCols = 3;

// One softmax of the partial likelihood.
struct Term {
  double weight = 0;
  double offset = 0;  // its value is weight * (offset - the events' mean margin)
  Vector chances = Vector(kRows, 0);
  Vector events = Vector(kRows, 0);  // their shares of the time's weight
};

struct Sample {
  Sample(int trial, Ties ties) : margins(kRows), values(kRows) {
    data.matrix.rows = kRows;
    for (Index i = 0; i < kRows; ++i) {
      const auto wave = [&](double speed) {
        return std::sin(speed * static_cast<double>(i * i + trial));
      };
      data.labels.push_back(std::round((1 + wave(1.1)) * (1 + trial % 7)));
      data.events.push_back(wave(2.3) > -0.5 ? 1 : 0);
      data.strata.push_back(static_cast<std::int32_t>(i % (1 + trial % 3)));
      data.weights.push_back(std::max(0.8 + wave(3.7), 0.0));
      margins[i] = (trial % 5 == 0 ? 60 : 2) * wave(4.9);
      values[i] = wave(6.1);
    }
    const double total = sum_over(kRows, [&](Index i) { return data.weights[i]; });
    for (const double weight : data.weights) shares.push_back(weight / total);
    for (Index i = 0; i < kRows; ++i) {
      if (tied(i, i)) terms.push_back(term_of(i, ties));
    }
  }

  [[nodiscard]] bool tied(Index i, Index event) const {
    return shares[i] > 0 && data.events[i] != 0 && data.strata[i] == data.strata[event] &&
           data.labels[i] == data.labels[event];
  }

  [[nodiscard]] Term term_of(Index event, Ties ties) const {
    const auto count = [&](Index end) {
      return sum_over(end, [&](Index i) { return tied(i, event) ? 1.0 : 0.0; });
    };
    const double left = ties == Ties::kEfron ? 1 - count(event) / count(kRows) : 1;
    const double share = sum_over(kRows, [&](Index i) { return tied(i, event) ? shares[i] : 0; });
    Term term;
    for (Index i = 0; i < kRows; ++i) {
      if (data.strata[i] != data.strata[event] || data.labels[i] < data.labels[event]) continue;
      term.chances[i] = shares[i] * std::exp(margins[i]) * (tied(i, event) ? left : 1);
      term.events[i] = tied(i, event) ? shares[i] / share : 0;
    }
    const double risk = sum_over(kRows, [&](Index i) { return term.chances[i]; });
    scale(term.chances, 1 / risk);
    term.weight = share / count(kRows);
    term.offset = std::log(risk / (left * share));
    return term;
  }

  template <class Part>
  [[nodiscard]] double over_terms(const Part &part) const {
    return sum_over(length(terms), [&](Index t) { return terms[t].weight * part(terms[t]); });
  }

  Dataset data;
  Vector margins, values, shares;
  std::vector<Term> terms;
};

template <class Check>
void for_samples(const Check &check) {
  for (int trial = 0; trial < 105; ++trial) {
    for (const Ties ties : {Ties::kBreslow, Ties::kEfron}) {
      const Sample sample(trial, ties);
      const RiskSets sets(sample.data, sample.data.weights.data(), ties);
      check(sample,
            RiskShares(sets, trial % 2 == 0 ? baseline_kernels() : best_kernels(), sample.margins));
    }
  }
}

void the_loss_and_its_slopes_are_those_of_the_terms(void ** /*state*/) {
  for_samples([](const Sample &sample, const RiskShares &shares) {
    const double loss = sample.over_terms(
        [&](const Term &term) { return term.offset - dot(term.events, sample.margins); });
    assert_near(shares.loss(), loss, 1e-14 * loss);
    Vector first;
    Vector second;
    shares.find_slopes(first, second);
    for (Index i = 0; i < kRows; ++i) {
      const double mass = sample.over_terms([&](const Term &term) { return term.chances[i]; });
      assert_near(second[i], mass, 1e-13 * mass);
      assert_near(first[i], mass - sample.shares[i] * sample.data.events[i], 1e-14);
    }
  });
}

void products_scores_and_stretches_are_those_of_the_terms(void ** /*state*/) {
  for_samples([](const Sample &sample, const RiskShares &shares) {
    const Vector &v = sample.values;
    Vector product = v;
    Vector scores = v;
    Vector stretches = v;
    shares.multiply(product);
    shares.find_scores(scores);
    shares.find_lowest_stretches(stretches);
    assert_near(shares.curvature(v), dot(product, v), 1e-15);
    for (Index i = 0; i < kRows; ++i) {
      const auto stretch = [&](const Term &term) { return v[i] - dot(term.chances, v); };
      assert_near(product[i], sample.over_terms([&](const Term &term) {
        return term.chances[i] * stretch(term);
      }),
                  1e-14);
      assert_near(scores[i] + product[i], sample.over_terms([&](const Term &term) {
        return term.events[i] * stretch(term);
      }),
                  1e-14);
      double lowest = 0;
      for (const Term &term : sample.terms)
        lowest = std::min(lowest, term.chances[i] > 0 ? stretch(term) : 0);
      assert_near(stretches[i], lowest, 1e-13);
    }
  });
}

void the_formed_hessian_is_the_pinned_operator(void ** /*state*/) {
  for_samples([](const Sample & /*sample*/, const RiskShares &shares) {
    Vector x(kRows * kCols);
    std::vector<Vector> columns(kCols + 1, Vector(kRows, 1));
    for (Index e = 0; e < length(x); ++e)
      columns[e % kCols][e / kCols] = x[e] = 2 + std::cos(static_cast<double>(e * e));
    Collective alone;
    Context context(1, {}, alone);
    const MatrixView matrix{kRows, kCols, nullptr, nullptr, x.data(), kCols};
    Vector slopes;
    Vector bounds;
    shares.find_slopes(slopes, bounds);
    GramSum sum(context, best_kernels(), kCols + 2, 0);
    sum.add(matrix, bounds.data(), 1);
    shares.subtract_means(context, matrix, sum);
    const Triangle formed = sum.take();
    for (Index j = 0; j <= kCols; ++j) {
      Vector product = columns[j];
      shares.multiply(product, RiskShares::CommonShift::kPinned);
      for (Index k = j; k <= kCols; ++k)
        assert_near(formed.at(j, k), dot(product, columns[k]), 1e-13);
      assert_near(shares.curvature(columns[j], RiskShares::CommonShift::kPinned), formed.at(j, j),
                  1e-13);
    }
  });
}

// The Fenchel gap of other probabilities is at most the terms' Kullback-Leibler divergences.
template <class Moved>
double divergence(const Sample &sample, const Moved &moved) {
  return sample.over_terms([&](const Term &term) {
    return sum_over(kRows, [&](Index i) {
      const double chance = term.chances[i];
      return chance > 0 ? moved(term, i) * std::log(moved(term, i) / chance) : 0;
    });
  });
}

void a_shift_and_a_scaling_cost_no_more_than_declared(void ** /*state*/) {
  for_samples([](const Sample &sample, const RiskShares &shares) {
    Vector v = sample.values;
    scale(v, 0.25);  // no stretch is beyond the reach
    const double shifted = divergence(sample, [&](const Term &term, Index i) {
      return term.chances[i] * (1 + v[i] - dot(term.chances, v));
    });
    assert_true(shifted <= shares.curvature(v) + 1e-15);
    for (const double shrink : {0.5, 1e-2, 1e-4}) {
      const double scaled = divergence(sample, [&](const Term &term, Index i) {
        return (1 - shrink) * term.chances[i] + shrink * term.events[i];
      });
      assert_true(scaled <= square(shrink) * shares.scaling_cost());
    }
  });
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(the_loss_and_its_slopes_are_those_of_the_terms),
      cmocka_unit_test(products_scores_and_stretches_are_those_of_the_terms),
      cmocka_unit_test(the_formed_hessian_is_the_pinned_operator),
      cmocka_unit_test(a_shift_and_a_scaling_cost_no_more_than_declared)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
