// A C++ host with an Eigen of its own, built with another storage order, alignment and index type.
#include <Eigen/Cholesky>

#include "known_fit.h"

namespace {

bool solves_own_system() {
  Eigen::MatrixXd matrix(2, 2);
  matrix << 4, 1, 1, 3;
  const Eigen::VectorXd right_side = Eigen::Vector2d(6, 7);
  const Eigen::VectorXd solution = matrix.llt().solve(right_side);
  return is_within(solution[0], 1, 1e-12) != 0 && is_within(solution[1], 2, 1e-12) != 0;
}

}  // namespace

int main() { return solves_own_system() ? run_known_fit() : 1; }
