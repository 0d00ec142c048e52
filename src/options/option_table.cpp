#include "options/option_table.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/quote.hpp"
#include "losses/loss_catalog.hpp"
#include "methods/auto/catalog.hpp"

namespace vrs {
namespace {

constexpr OptionDomain from(double minimum, double maximum = kInfinity) {
  return {minimum, maximum, false, false, nullptr};
}
constexpr OptionDomain above(double minimum, double maximum = kInfinity) {
  return {minimum, maximum, true, false, nullptr};
}
constexpr OptionDomain one_of(const char *(*choices)()) { return {0, 0, false, false, choices}; }
constexpr OptionDomain kBoolean = from(0, 1);
constexpr OptionDomain kLimit = {0, kInfinity, true, true, nullptr};

const char *averaging_names() { return "weighted,uniform,last"; }
const char *instruction_set_names() { return "auto,baseline,avx2,avx512"; }
const char *measure_names() {
  return "deviance,error_rate,squared_error,absolute_error,auc,concordance";
}
const char *tie_names() { return "efron,breslow"; }
const char *class_weight_names() { return "equal,balanced"; }

// A field inherited from a base of Options, as a field of Options.
template <class T, class Base>
constexpr T Options::*inherited(T Base::*field) {
  return field;
}

using Scope = OptionScope;

constexpr std::array kRows = {
    OptionRow{"loss", &Options::loss, one_of(loss_names), Scope::kLinearModels, "logistic",
              "The loss of a linear model."},
    OptionRow{"huber_delta", inherited(&Options::huber_delta), above(0, kLargestPenalty),
              Scope::kLinearModels, "1",
              "The residual at which the huber loss turns from quadratic to linear."},
    OptionRow{"tweedie_power", inherited(&Options::tweedie_power), from(1, 2), Scope::kLinearModels,
              "1.5", "The tweedie loss has a variance in proportion to this power of the mean."},
    OptionRow{"nb_size", inherited(&Options::nb_size), above(0, kLargestPenalty),
              Scope::kLinearModels, "1",
              "The negative_binomial loss has the variance mean + mean^2 / nb_size."},
    OptionRow{"ties", inherited(&Options::ties), one_of(tie_names), Scope::kLinearModels, "efron",
              "How the cox loss treats events at the same time."},
    OptionRow{"class_weight", &Options::class_weight, one_of(class_weight_names),
              Scope::kLinearModels, "equal",
              "balanced weighs a classifier's rows so that each class has the same total."},
    OptionRow{"l2", &Options::l2, from(0, kLargestPenalty), Scope::kSingleFits,
              "1 / (sum of weights); 0 for a finite sum",
              "The ridge penalty: adds l2 / 2 times the sum of squared coefficients."},
    OptionRow{"l1", &Options::l1, from(0, kLargestPenalty), Scope::kSingleFits, "0",
              "The lasso penalty: adds l1 times the sum of absolute coefficients. For a pure "
              "lasso, also set l2 to 0."},
    OptionRow{"intercept", &Options::intercept, kBoolean, Scope::kLinearModels, "true",
              "Whether to fit an unpenalised intercept."},
    OptionRow{"standardize", &Options::standardize, kBoolean, Scope::kLinearModels, "false",
              "Whether to penalise as if each column had variance 1. Coefficients stay on the "
              "original scale."},
    OptionRow{"least_norm", &Options::least_norm, kBoolean, Scope::kLinearModels, "false",
              "Whether, of many minimisers, to return the one whose coefficients have the least "
              "Euclidean norm. Otherwise aliased columns get 0."},
    OptionRow{"group_classes", &Options::group_classes, kBoolean, Scope::kLinearModels, "false",
              "Whether l1 keeps or drops a column in all classes of a multinomial model at once."},
    OptionRow{"group_factors", &Options::group_factors, kBoolean, Scope::kLinearModels, "false",
              "Whether l1 keeps or drops all levels of a table's categorical column at once."},
    OptionRow{"method", inherited(&Options::method), one_of(method_names), Scope::kEveryCall,
              "auto", "The algorithm. auto chooses from the problem and has nothing to tune."},
    OptionRow{"averaging", inherited(&Options::averaging), one_of(averaging_names), Scope::kTuning,
              "weighted", "How SVRG and SARAH draw the next snapshot from an inner loop."},
    OptionRow{"step_size", inherited(&Options::step_size), above(0), Scope::kTuning,
              "1 / (8 L) for SVRG, 1 / (2 L) for SARAH",
              "The step of svrg and sarah; the first step of bb_svrg, bb_sarah and sgd."},
    OptionRow{"inner_length", inherited(&Options::inner_length), from(1), Scope::kTuning,
              "from the condition number", "A fixed length m for every inner loop."},
    OptionRow{"theta", inherited(&Options::theta), above(0), Scope::kTuning,
              "4 kappa for bb_svrg; kappa for bb_sarah, or 1.5 kappa with last averaging",
              "What the Barzilai-Borwein quotient is divided by to give the step."},
    OptionRow{"length_factor", inherited(&Options::length_factor), above(0), Scope::kTuning,
              "1 for bb_svrg and bb_sarah",
              "The c in the inner length m = c / (mu step). Excludes inner_length."},
    OptionRow{"lipschitz", inherited(&Options::lipschitz), above(0), Scope::kTuning,
              "computed from the data", "L, the largest Lipschitz constant of a term's gradient."},
    OptionRow{"strong_convexity", inherited(&Options::strong_convexity), above(0), Scope::kTuning,
              "computed from the penalty", "mu, the objective's constant of strong convexity."},
    OptionRow{"batch_size", inherited(&Options::batch_size), from(1), Scope::kSumTuning, "1",
              "The terms of a finite sum that each inner step draws."},
    OptionRow{"tolerance", inherited(&Options::tolerance), from(0, 1), Scope::kEveryCall, "1e-8",
              "A fit has converged when F - F* is at most tolerance times F."},
    OptionRow{"max_passes", inherited(&Options::max_passes), kLimit, Scope::kEveryCall, "10000",
              "The most work for one fit, in passes over the data."},
    OptionRow{"max_seconds", &Options::max_seconds, kLimit, Scope::kEveryCall, "none",
              "The most wall-clock time for the call."},
    OptionRow{"max_memory", &Options::max_memory, kLimit, Scope::kEveryCall, "none",
              "The most working memory in bytes, beside the data."},
    OptionRow{"seed", inherited(&Options::seed), from(0), Scope::kEveryCall, "0",
              "Seeds the sampling of rows and the dealing of folds."},
    OptionRow{"threads", &Options::threads, from(0, 4096), Scope::kEveryCall, "1",
              "The most threads to use; 0 means one for each core."},
    OptionRow{"instruction_set", &Options::instruction_set, one_of(instruction_set_names),
              Scope::kEveryCall, "auto",
              "Which build of the hot loops runs. auto takes the best that the processor has."},
    OptionRow{"l1_ratio", &Options::l1_ratio, from(0, 1), Scope::kPaths, "1",
              "The share of a path's penalty that is l1: 1 is the lasso and 0 is ridge."},
    OptionRow{"path_length", &Options::path_length, from(1, 100000), Scope::kPaths, "100",
              "The number of penalties on an automatic path."},
    OptionRow{"path_min_ratio", &Options::path_min_ratio, above(0, 1), Scope::kPaths,
              "1e-4, or 1e-2 with fewer rows than columns",
              "The last penalty of an automatic path, as a fraction of its first."},
    OptionRow{"path_max_columns", &Options::path_max_columns, from(0), Scope::kPaths, "no limit",
              "A path ends with the first fit that uses more columns than this."},
    OptionRow{"path_max_entered", &Options::path_max_entered, from(0), Scope::kPaths, "no limit",
              "A path ends before its fits have used more columns than this in all."},
    OptionRow{"folds", &Options::folds, from(2, 2147483647), Scope::kCrossValidation, "5",
              "The number of folds in cross-validation."},
    OptionRow{"cv_measure", &Options::cv_measure, one_of(measure_names), Scope::kCrossValidation,
              "deviance", "The score by which cross-validation chooses a penalty."},
    OptionRow{"keep_predictions", &Options::keep_predictions, kBoolean, Scope::kCrossValidation,
              "false", "Whether cross-validation keeps each row's held-out margins."},
};
static_assert(kRows.size() <= 64, "Options::given has one bit a row");

// Other packages' keywords. The nearest spelling is seldom the nearest meaning.
struct Hint {
  const char *keywords;
  const char *advice;
};

constexpr std::array kHints = {
    Hint{"family,distribution,link", "use loss, which fixes the link too"},
    Hint{"power", "use tweedie_power"},
    Hint{"cox_ties", "use ties"},
    Hint{"lambda,λ,alphas,penalty",
         "use l1 and l2 for one fit, with l2 = 0 for a pure lasso, or give a path its penalties"},
    Hint{"alpha,α",
         "glmnet's alpha is l1_ratio; scikit-learn's and linfa's is a penalty, which is l1 or l2 "
         "on the mean loss"},
    Hint{"C,c,cost", "use l2, which is 1 / (C * sum of weights)"},
    Hint{"fit_intercept,with_intercept,bias", "use intercept"},
    Hint{"normalize,standardise,scale", "use standardize"},
    Hint{"type_multinomial", "use group_classes"},
    Hint{"solver,algorithm", "use method"},
    Hint{"tol,eps,epsilon,reltol,rtol,atol,gtol,thresh,gradient_tolerance", "use tolerance"},
    Hint{"maxit,maxiter,max_iter,max_iters,max_iterations,iter_max", "use max_passes"},
    Hint{"random_state,rng", "use seed"},
    Hint{"n_jobs,nthread,nthreads,n_threads,ncores,mc_cores,parallel", "use threads"},
    Hint{"nlambda,nλ,n_lambda,n_alphas", "use path_length"},
    Hint{"lambda_min_ratio,λminratio", "use path_min_ratio"},
    Hint{"dfmax", "use path_max_columns"},
    Hint{"pmax", "use path_max_entered"},
    Hint{"nfolds,cv", "use folds"},
    Hint{"type_measure,scoring", "use cv_measure"},
    Hint{"keep", "use keep_predictions"},
};

// R's dots count as underscores.
bool is_listed(std::string_view name, std::string_view comma_separated) {
  const auto alike = [](char given, char listed) { return (given == '.' ? '_' : given) == listed; };
  for (std::string_view rest = comma_separated; !rest.empty();) {
    const std::string_view first = rest.substr(0, rest.find(','));
    if (std::equal(name.begin(), name.end(), first.begin(), first.end(), alike)) return true;
    rest.remove_prefix(std::min(first.size() + 1, rest.size()));
  }
  return false;
}

}  // namespace

const char *option_hint(std::string_view keyword) {
  for (const Hint &hint : kHints) {
    if (is_listed(keyword, hint.keywords)) return hint.advice;
  }
  return nullptr;
}

Index option_count() { return length(kRows); }

const OptionRow &option_row(Index index) { return kRows[index]; }

Index option_index(std::string_view name) {
  for (Index index = 0; index < option_count(); ++index) {
    if (name == kRows[index].name) return index;
  }
  if (const char *hint = option_hint(name))
    fail(VRS_ERROR_OPTION, "unknown option ", quote_field(name), "; ", hint);
  std::vector<std::string_view> known;
  known.reserve(kRows.size());
  for (const OptionRow &row : kRows) known.emplace_back(row.name);
  fail(VRS_ERROR_OPTION, "unknown option ", quote_field(name), "; the nearest is ",
       quote_field(nearest_name(name, known)));
}

std::int32_t option_type(const OptionRow &row) {
  if (std::holds_alternative<std::string Options::*>(row.field)) return VRS_OPTION_CHOICE;
  if (std::holds_alternative<bool Options::*>(row.field)) return VRS_OPTION_BOOLEAN;
  const bool whole = std::holds_alternative<Index Options::*>(row.field) ||
                     std::holds_alternative<std::optional<Index> Options::*>(row.field);
  return whole ? VRS_OPTION_INTEGER : VRS_OPTION_REAL;
}

}  // namespace vrs
