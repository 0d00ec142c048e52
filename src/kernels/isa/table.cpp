#include "kernels/isa/functions.hpp"
#include "kernels/losses/binomial.hpp"
#include "kernels/losses/cox.hpp"
#include "kernels/losses/gamma.hpp"
#include "kernels/losses/huber.hpp"
#include "kernels/losses/logistic.hpp"
#include "kernels/losses/multinomial.hpp"
#include "kernels/losses/negative_binomial.hpp"
#include "kernels/losses/poisson.hpp"
#include "kernels/losses/squared.hpp"
#include "kernels/losses/squared_hinge.hpp"
#include "kernels/losses/tweedie.hpp"

#define VRS_QUOTE_TOKEN(token) #token
#define VRS_QUOTE(macro) VRS_QUOTE_TOKEN(macro)

namespace vrs::VRS_ISA {
namespace {

constexpr LossKernels kLosses[] = {
    kernels_of<Logistic>(), kernels_of<SquaredHinge>(),
    kernels_of<Squared>(),  kernels_of<Huber>(),
    kernels_of<Poisson>(),  kernels_of<Multinomial>(),
    kernels_of<Binomial>(), kernels_of<Gamma>(),
    kernels_of<Tweedie>(),  kernels_of<NegativeBinomial>(),
    kernels_of<Cox>(),
};

}  // namespace

extern const Kernels kTable;
const Kernels kTable = {
    VRS_QUOTE(VRS_ISA),
    kLanes,
    kLosses,
    sizeof kLosses / sizeof kLosses[0],
    inspect,
    multiply,
    accumulate,
    accumulate_mapped,
    multiply_packed,
    accumulate_packed,
    add_sliced,
    multiply_spread,
    multiply_precisely,
    accumulate_precisely,
    row_squares,
    select,
    scatter_outer,
    pack_floats,
    pack_doubles,
    pack_columns,
    rank_update_floats,
    rank_update_doubles,
    factor_panel,
    solve_lower,
    solve_transposed,
    dot,
    add_scaled,
    exponentiate,
    sum_log1p,
    svrg_steps,
    sarah_steps,
    sdca_steps,
    batch_products,
    batch_update,
    class_step,
};

}  // namespace vrs::VRS_ISA
