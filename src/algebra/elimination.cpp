#include "algebra/elimination.hpp"

#include <bitset>
#include <numeric>

#include "algebra/costs.hpp"
#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// Which indices meet, as a bit for each pair.
class Graph {
 public:
  Graph(const SparseSymmetric &matrix, Index size)
      : words_((size + 63) / 64), bits_(size * words_, 0) {
    for (Index j = 0; j < size; ++j) {
      for (Index at = matrix.offsets[j]; at < matrix.offsets[j + 1]; ++at)
        bits_[j * words_ + matrix.indices[at] / 64] |= bit(matrix.indices[at]);
    }
  }

  [[nodiscard]] Index degree(Index j) const {
    Index count = 0;
    for (Index w = j * words_; w < (j + 1) * words_; ++w)
      count += bits_[w] != 0 ? static_cast<Index>(std::bitset<64>(bits_[w]).count()) : 0;
    return count;
  }

  // Appends the neighbours of j, which from now on all meet each other instead.
  void eliminate(Index j, Buffer<std::int32_t> &neighbours) {
    const Index first = length(neighbours);
    const std::uint64_t *own = &bits_[j * words_];
    for (Index w = 0; w < words_; ++w) {
      for (std::uint64_t left = own[w]; left != 0; left &= left - 1)
        neighbours.push_back(static_cast<std::int32_t>(64 * w + __builtin_ctzll(left)));
    }
    for (Index at = first; at < length(neighbours); ++at) {
      const Index k = neighbours[at];
      std::uint64_t *other = &bits_[k * words_];
      for (Index w = 0, words = words_; w < words; ++w) other[w] |= own[w];
      other[j / 64] &= ~bit(j);
      other[k / 64] &= ~bit(k);
    }
  }

 private:
  static std::uint64_t bit(Index j) { return std::uint64_t{1} << static_cast<unsigned>(j % 64); }

  Index words_;
  Buffer<std::uint64_t> bits_;
};

}  // namespace

// Each round takes indices of nearly the least degree that do not meet, so degrees are counted
// seldom.
Elimination::Elimination(Context &context, const SparseSymmetric &matrix, Index size)
    : places(size, -1), offsets(1, 0) {
  // An index that meets this share of those left costs as much as it would in the dense tail.
  constexpr double kDenseShare = 0.3;
  constexpr double kNearlyLeast = 1.2;
  Graph graph(matrix, size);
  Buffer<Index> left(size);
  std::iota(left.begin(), left.end(), 0);
  Buffer<Index> degrees(size, -1);  // -1 once it has changed
  while (!left.empty()) {
    context.for_each(length(left), [&](Index k) {
      if (degrees[left[k]] < 0) degrees[left[k]] = graph.degree(left[k]);
    });
    std::sort(left.begin(), left.end(), [&](Index a, Index b) {
      return std::pair(degrees[a], a) < std::pair(degrees[b], b);
    });
    const auto least = static_cast<double>(degrees[left.front()]);
    if (least > kDenseShare * static_cast<double>(left.size())) break;
    context.for_each(length(left), [&](Index k) {
      const Index j = left[k];
      if (degrees[j] < 0 || static_cast<double>(degrees[j]) > kNearlyLeast * least + 2) return;
      graph.eliminate(j, rows);
      for (Index at = offsets.back(); at < length(rows); ++at) degrees[rows[at]] = -1;
      offsets.push_back(length(rows));
      places[j] = length(order);
      order.push_back(j);
    });
    left.erase(std::remove_if(left.begin(), left.end(), [&](Index j) { return places[j] >= 0; }),
               left.end());
  }
  for (const Index j : left) {
    places[j] = length(order);
    order.push_back(j);
  }
  for (std::int32_t &row : rows) row = static_cast<std::int32_t>(places[row]);
  context.for_each(leading(), [&](Index p) {
    std::sort(rows.begin() + offsets[p], rows.begin() + offsets[p + 1]);
  });
}

double Elimination::search_cost(const SparseSymmetric &matrix, Index size) {
  return static_cast<double>(size) * static_cast<double>(length(matrix.indices) + 30 * size) / 50;
}

double Elimination::search_bytes(Index size) {
  return square(static_cast<double>(size + 64)) * 0.8;
}

double Elimination::factor_cost() const {
  const auto side = static_cast<double>(tail());
  return Costs::cholesky(side) + sum_over(leading(), [&](Index p) {
           return Costs::scattered(side,
                                   square(static_cast<double>(offsets[p + 1] - offsets[p])) / 2);
         });
}

double Elimination::solve_cost() const {
  return 1.5 * static_cast<double>(rows.size()) + 20 * static_cast<double>(leading()) +
         0.25 * square(static_cast<double>(tail()));
}

}  // namespace vrs
