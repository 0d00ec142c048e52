// The steps of dual coordinate ascent for the softmax: each solves for all of a row's classes at
// once.
#include "kernels/isa/functions.hpp"
#include "kernels/isa/simd.hpp"

namespace vrs::VRS_ISA {
namespace {

// One row's arrays, padded to whole vectors. The padding's margins are so low that its
// probabilities (`chances`) are 0.
struct ClassRow {
  Index width;
  double *margins;
  double *aims;  // the right-hand side: margins + stiffness * chances, up to a constant
  double *chances;
  double *moves;
};

constexpr double kAbsentMargin = -1e30;

template <class Work>
[[gnu::always_inline]] inline void for_packs(Index width, const Work &work) {
  for (Index k = 0; k < width; k += kLanes) work(k);
}

inline double largest_lane(Pack x) {
  double largest = x[0];
  for (int lane = 1; lane < kLanes; ++lane) largest = at_least(largest, x[lane]);
  return largest;
}

// The softmax. Also shifts the margins so that the largest is 0, and `aims` with them.
inline void find_chances(const ClassRow &row) {
  Pack tops = load(row.margins);
  for_packs(row.width, [&](Index k) { tops = at_least(tops, load(row.margins + k)); });
  const double top = largest_lane(tops);
  Pack sum{};
  for_packs(row.width, [&](Index k) {
    const Pack margin = load(row.margins + k) - top;
    const Pack chance = margin > -400 ? exp(margin) : Pack{};
    store(row.margins + k, margin);
    store(row.aims + k, load(row.aims + k) - top);
    store(row.chances + k, chance);
    sum += chance;
  });
  const double normaliser = 1 / total(sum);
  for_packs(row.width,
            [&](Index k) { store(row.chances + k, load(row.chances + k) * normaliser); });
}

// Newton's step for margins + stiffness * chances = aims, whose Jacobian is a diagonal less a
// matrix of rank one. The step has mean 0 under the probabilities. Returns its largest entry.
inline double find_moves(const ClassRow &row, double stiffness) {
  Pack pulls{};
  Pack gives{};
  for_packs(row.width, [&](Index k) {
    const Pack chance = load(row.chances + k);
    const Pack give = 1.0 / (1.0 + stiffness * chance);
    const Pack pull = (load(row.aims + k) - load(row.margins + k)) - stiffness * chance;
    store(row.moves + k, give);
    pulls += chance * give * pull;
    gives += chance * give;
  });
  const double shift = total(pulls) / total(gives);
  Pack longest{};
  for_packs(row.width, [&](Index k) {
    const Pack chance = load(row.chances + k);
    const Pack margin = load(row.margins + k);
    const Pack pull = (load(row.aims + k) - margin) - stiffness * chance;
    const Pack move = margin > kAbsentMargin / 2 ? load(row.moves + k) * (pull - shift) : Pack{};
    store(row.moves + k, move);
    // A class whose probability is negligible before and after the step is left out of its norm.
    constexpr double kNoChance = -20;
    longest = at_least(longest, at_least(margin, margin + move) > kNoChance ? abs(move) : Pack{});
  });
  return largest_lane(longest);
}

// The exact dual step. It leaves the new probabilities in `chances`; false if it did not converge.
inline bool solve_row(const ClassRow &row, double stiffness) {
  for (int iteration = 0; iteration < kMostDualIterations; ++iteration) {
    if (find_moves(row, stiffness) <= kLinearReach) {
      for_packs(row.width, [&](Index k) {
        store(row.chances + k, load(row.chances + k) * (1.0 + load(row.moves + k)));
      });
      return true;
    }
    // Newton's method overshoots on an exponential, so margins are capped at the largest plus 1.
    for_packs(row.width, [&](Index k) {
      store(row.margins + k, at_most(load(row.margins + k) + load(row.moves + k), splat(1)));
    });
    find_chances(row);
  }
  return false;
}

}  // namespace

ClassResidual class_step(const ClassStep &step) {
  const Index width = step.width;
  const ClassRow row{width, step.margins, step.margins + width, step.margins + 2 * width,
                     step.margins + 3 * width};
  double *duals = step.duals;
  for (Index k = step.classes; k < width; ++k) row.margins[k] = kAbsentMargin;
  for_packs(width, [&](Index k) {
    store(row.aims + k, load(row.margins + k) + step.stiffness * load(duals + k));
  });
  find_chances(row);
  Pack squares{};
  Pack fenchel{};
  for_packs(width, [&](Index k) {
    const Pack residual = load(row.chances + k) - load(duals + k);
    squares += residual * residual;
    fenchel += residual * residual / (load(row.chances + k) + abs(residual) + 1e-300);
  });
  const double *solved = solve_row(row, step.stiffness) ? row.chances : duals;
  for_packs(width, [&](Index k) {
    store(step.change + k, step.gain * (load(duals + k) - load(solved + k)));
    store(duals + k, load(solved + k));
  });
  return {total(squares), total(fenchel)};
}

}  // namespace vrs::VRS_ISA
