#include "curvature/split/pivot_resolver.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// Below this share of its cancelled terms a pivot may be all rounding, which confirms a suspect.
constexpr double kVanishedPivot = 1e-10;
// Rounding v to doubles leaves up to half an epsilon of each term of X v.
constexpr double kDirectionRounding = 2 * kEpsilon;
// The root mean square error of entries that were written with 15 digits, as R and Excel do.
constexpr double kEntryRounding = 3e-15;
// Each refinement of v gains at least the four digits of the pivots before it.
constexpr int kMostRefinements = 5;

}  // namespace

PivotResolver::PivotResolver(HessianFactor &factor, const RowHessian &hessian, ColumnFacts &facts,
                             bool guess, double trusted)
    : factor_(factor),
      hessian_(hessian),
      facts_(facts),
      guess_(guess),
      trusted_(trusted),
      norms_((hessian.passes.cols() + 1) * factor.outputs_, 0),
      cancelled_(factor.squares_) {
  for (Index p = 0; p < length(cancelled_); ++p)
    norms_[factor.coordinates_[p]] = std::sqrt(factor.squares_[p]);
  const Vector &bound = hessian.rows.bound();
  const auto flat = std::count(bound.begin(), bound.end(), 0.0);
  rank_left_ = static_cast<Index>(factor.context_->collective().sum(
      static_cast<double>(length(bound) - flat + length(factor.gauges_))));
  for (Index b = 0; b < length(factor.level_squares_); ++b) {
    const Index j = factor.level_coordinate(b);
    if (factor.level_inverses_[b] > 0) {
      norms_[j] = std::sqrt(factor.level_squares_[b]);
      rank_left_ -= Index{hessian.penalty.l2_at(j) == 0};
    } else if (factor.level_squares_[b] >= 0) {
      found_.nulls.push_back({j, {{j}, {1}}});
    }
  }
}

std::optional<Resolution> PivotResolver::run() {
  const Vector floors(cancelled_.size(), kInfinity);
  factor_cholesky(*factor_.context_, *factor_.kernels_, factor_.matrix_, floors.data(),
                  [this](Index place) {
                    mend(place);
                    return true;
                  });
  Vector changes;
  if (!guesses_.empty() && !is_rounding(guesses_, curvature_along(guesses_, changes)))
    return std::nullopt;
  return std::move(found_);
}

void PivotResolver::mend(Index place) {
  const Triangle &matrix = factor_.matrix_;
  const Index coordinate = factor_.coordinates_[place];
  const bool ridged = hessian_.penalty.l2_at(coordinate) > 0;
  const bool beyond_rank =
      rank_left_ <= 0 && hessian_.penalty.l2() == 0 && hessian_.groups == nullptr;
  const double pivot = matrix.row(place)[place];
  if (pivot > trusted_ * cancelled_[place] && std::isnormal(pivot) && !beyond_rank)
    return keep(place, pivot, factor_.squares_[place]);
  const bool confirmed =
      place >= factor_.first_suspect_ && !(pivot > kVanishedPivot * cancelled_[place]);
  if (confirmed || !std::isnormal(factor_.squares_[place])) {
    finish_column(factor_.matrix_, place, kInfinity);
    found_.nulls.push_back({coordinate, {{coordinate}, {1}}});
    return;
  }

  Vector shares(matrix.size(), 0);
  for (Index p = 0; p < place; ++p) shares[p] = -matrix.row(p)[place];
  shares[place] = 1;
  Vector v = direction_of(std::move(shares), place, nullptr);
  // While every pivot has four digits as formed, passes in plain doubles measure it to twelve.
  const double terms = std::max(cancelled_[place], square(size_of(v)));
  precise_ = precise_ || !std::isnormal(pivot) || !(pivot > kFourDigits * terms);
  if (beyond_rank || (guess_ && !ridged && guess_null(place, v))) return drop(place, v);
  resolve(place, std::move(v));
}

bool PivotResolver::guess_null(Index place, Vector &v) {
  constexpr double kNearlyWhole = 1e-9;  // of the column's own size
  const double allowed = kNearlyWhole * norms_[factor_.coordinates_[place]];
  for (Index j = 0; j < length(v); ++j) {
    if (!(std::abs(v[j] - std::round(v[j])) * norms_[j] <= allowed)) return false;
  }
  for (double &weight : v) weight = std::round(weight);
  guesses_.resize(v.size(), 0);
  add_scaled((1 + random_.uniform()) / size_of(v), v, guesses_);
  return true;
}

void PivotResolver::resolve(Index place, Vector v) {
  const Triangle &matrix = factor_.matrix_;
  Vector changes;
  Vector product;
  for (int refinements = 0; refinements < kMostRefinements; ++refinements) {
    const double curvature = curvature_along(v, changes);
    if (is_rounding(v, curvature)) break;
    product_with(v, changes, product);
    Vector products = factor_.reduce(product);
    factor_.kernels_->solve_lower(matrix.row(0), place, matrix.stride(), products.data());
    // The part of the curvature that the earlier coordinates could still cancel.
    const double shared =
        sum_over(place, [&](Index p) { return square(products[p]); }) +
        sum_over(length(factor_.level_inverses_), [&](Index b) {
          return square(product[factor_.level_coordinate(b)]) * factor_.level_inverses_[b];
        });
    if (shared <= curvature / 4) return replace(place, v, product, products, curvature - shared);
    std::fill(products.begin() + place, products.end(), 0);
    add_scaled(-1, direction_of(std::move(products), place, &product), v);
  }
  drop(place, v);
}

void PivotResolver::keep(Index place, double pivot, double own_square) {
  finish_column(factor_.matrix_, place, pivot);
  const double *column = factor_.matrix_.row(place);
  const double growth = own_square / pivot;
  for (Index p = place + 1; p < length(cancelled_); ++p)
    cancelled_[p] += growth * square(column[p]);
  --rank_left_;
}

void PivotResolver::drop(Index place, const Vector &v) {
  constexpr double kNoiseShare = 1e-12;  // of the terms of X v, below which one is left out
  finish_column(factor_.matrix_, place, kInfinity);
  NullDirection &null = found_.nulls.emplace_back(NullDirection{factor_.coordinates_[place], {}});
  const double noise = kNoiseShare * size_of(v);
  for (Index j = 0; j < length(v); ++j) {
    if (j != null.coordinate && !(std::abs(v[j]) * norms_[j] > noise)) continue;
    null.direction.coordinates.push_back(j);
    null.direction.weights.push_back(v[j]);
  }
}

// `product` is H v. `products` holds v's row of L before `place`, and its entries of the Schur
// complement after it.
void PivotResolver::replace(Index place, const Vector &v, const Vector &product,
                            const Vector &products, double pivot) {
  Triangle &matrix = factor_.matrix_;
  double *column = matrix.row(place);
  const Index later = matrix.size() - place - 1;
  std::copy_n(products.begin() + place + 1, later, column + place + 1);
  Vector weights(place);
  for (Index p = 0; p < place; ++p) {
    weights[p] = v[factor_.coordinates_[p]];
    matrix.row(p)[place] = products[p];
    factor_.kernels_->add_scaled(-products[p], matrix.row(p) + place + 1, column + place + 1,
                                 later);
  }
  Vector level_weights(factor_.level_inverses_.size());
  for (Index b = 0; b < length(level_weights); ++b) {
    const Index j = factor_.level_coordinate(b);
    level_weights[b] = v[j] - product[j] * factor_.level_inverses_[b];
  }
  factor_.replacements_.push_back({place, std::move(weights), std::move(level_weights)});
  found_.ill_conditioned = precise_;
  keep(place, pivot, pivot);
}

Vector PivotResolver::direction_of(Vector shares, Index end, const Vector *in) const {
  const Triangle &matrix = factor_.matrix_;
  for (Index p = end - 1; p >= 0; --p) {
    const double *column = matrix.row(p);
    shares[p] =
        column[p] == kInfinity
            ? 0
            : (shares[p] - factor_.kernels_->dot(column + p + 1, &shares[p + 1], end - p - 1)) /
                  column[p];
  }
  factor_.undo_replacements(shares);
  Vector direction(norms_.size(), 0);
  factor_.expand(shares, in, direction);
  factor_.context_->poll();
  return direction;
}

// v.Hv, as a sum of squares. Leaves the changes of the rows' slopes.
double PivotResolver::curvature_along(const Vector &v, Vector &changes) {
  RowPasses &passes = hessian_.passes;
  passes.context().spend_passes(0.5);
  if (Vector low; precise_) {
    passes.multiply_precisely(v, nullptr, changes, low);
  } else {
    changes.resize(passes.rows() * passes.outputs());
    passes.for_blocks([&](int /*part*/, Index begin, Index end) {
      passes.multiply(begin, end, v.data(), &changes[begin * passes.outputs()]);
    });
  }
  double curvature = passes.context().collective().sum(hessian_.rows.along(changes));
  hessian_.rows.multiply(changes);
  for (const auto &[start, gauge] : factor_.gauges_) {
    const double *run = &v[start];
    curvature += gauge * square(sum_over(factor_.outputs_, [=](Index k) { return run[k]; }));
  }
  if (hessian_.groups != nullptr) curvature += hessian_.groups->along(v);
  return curvature +
         sum_over(length(v), [&](Index j) { return hessian_.penalty.l2_at(j) * square(v[j]); });
}

void PivotResolver::product_with(const Vector &v, const Vector &changes, Vector &out) {
  hessian_.passes.context().spend_passes(0.5);
  if (precise_) {
    hessian_.passes.weighted_sum_precisely(changes.data(), out);
  } else {
    hessian_.passes.weighted_sum(changes.data(), out);
  }
  hessian_.penalty.add_l2_gradient(v, out);
  if (hessian_.groups != nullptr) hessian_.groups->add_product(v, out);
  for (const auto &[start, gauge] : factor_.gauges_) {
    const double *run = &v[start];
    const double push = gauge * sum_over(factor_.outputs_, [=](Index k) { return run[k]; });
    for (Index k = 0; k < factor_.outputs_; ++k) out[start + k] += push;
  }
}

double PivotResolver::size_of(const Vector &v) const {
  return sum_over(length(v), [&](Index j) { return std::abs(v[j]) * norms_[j]; });
}

bool PivotResolver::is_rounding(const Vector &v, double curvature) {
  const double left = std::sqrt(curvature) - kDirectionRounding * size_of(v);
  if (left <= 0 || left > kEntryRounding * size_of(v)) return left <= 0;
  return left <=
         kEntryRounding * sum_over(length(v), [&](Index j) {
           return v[j] == 0 || facts_.whole(j / factor_.outputs_) ? 0 : std::abs(v[j]) * norms_[j];
         });
}

}  // namespace vrs
