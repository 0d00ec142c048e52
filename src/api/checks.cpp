// Derivative checks and convergence rates.
#include <cmath>

#include "api/handles.hpp"
#include "methods/stochastic/rates.hpp"
#include "sums/derivative_check.hpp"

namespace {

using namespace vrs;

template <class Check>
void run_check(vrs_mismatch *out, const Check &check) {
  if (out != nullptr) check_struct_size("vrs_mismatch", out->size, sizeof *out);
  const std::optional<Mismatch> found = check();
  if (!found) return;
  if (out != nullptr) write_struct("vrs_mismatch", found->place, *out);
  throw Error(VRS_ERROR_MISMATCH, found->message);
}

}  // namespace

vrs_status vrs_check_sum(int64_t terms, int64_t dimension, vrs_sum_fn sum, void *user,
                         const double *x, vrs_mismatch *mismatch, vrs_error *error) {
  return guard(error, [&] {
    check_sum_arguments(terms, dimension, sum, x);
    run_check(mismatch, [&] { return check_sum(terms, dimension, sum, user, x); });
  });
}

vrs_status vrs_check_loss(const vrs_data *data, vrs_loss_fn loss, void *user, int32_t flags,
                          const double *margins, vrs_mismatch *mismatch, vrs_error *error) {
  return guard(error, [&] {
    const Dataset &dataset = held(data);
    required(loss, "loss");
    const bool has_second = has_second_derivative(flags);
    for (Index row = 0; margins != nullptr && row < dataset.matrix.rows; ++row) {
      if (std::isfinite(margins[row])) continue;
      fail(VRS_ERROR_ARGUMENT, "the margin of row ", row + dataset.position_base, " is ",
           margins[row], "; it must be finite");
    }
    run_check(mismatch, [&] { return check_loss(dataset, loss, user, has_second, margins); });
  });
}

vrs_status vrs_convergence_rate(const char *method, const char *averaging, double lipschitz,
                                double strong_convexity, double step_size, double inner_length,
                                double *out, vrs_error *error) {
  return answer(out, error, [&] {
    return convergence_rate(required(method, "method"), required(averaging, "averaging"),
                            {lipschitz, strong_convexity, step_size, inner_length});
  });
}
