/* How much work the methods may take, in counts. Lower a number when a change earns it. */
#ifndef VRS_TESTS_EXPECTED_WORK_H
#define VRS_TESTS_EXPECTED_WORK_H

#include "support/problem.h"

enum { PATH = -1 }; /* in place of l1: an automatic lasso path, with its passes summed */

typedef struct {
  const char *data; /* a real set, or one that test_passes.c makes */
  Loss loss;
  double l2_times_rows;
  double l1;
  const char *method;
  const char *engines; /* the report's "method"; for a path, that of its last fit */
  int most_passes;
} PassCeiling;

/* `build/tests/test_passes --print | grep {` writes these rows anew, with 30% to spare. */
static const PassCeiling pass_ceilings[] = {
    {"made_tall", LOGISTIC, 30, 0, "svrg", "svrg", 114},
    {"made_tall", LOGISTIC, 30, 0, "sarah", "sarah", 38},
    {"made_tall", LOGISTIC, 30, 0, "bb_svrg", "bb_svrg", 131},
    {"made_tall", LOGISTIC, 30, 0, "bb_sarah", "bb_sarah", 43},
    {"made_tall", LOGISTIC, 30, 0, "adaptive_svrg", "adaptive_svrg", 20},
    {"made_tall", LOGISTIC, 1, 0, "auto", "newton", 10},
    {"made_tall", LOGISTIC, 1, 0, "newton", "newton", 10},
    {"made_tall", LOGISTIC, 1, 0, "newton_cg", "newton_cg", 23},
    {"made_tall", LOGISTIC, 1, 0, "sdca", "sdca", 64},
    {"made_tall", LOGISTIC, 1, 0, "coordinate", "coordinate", 19},
    {"made_tall", SQUARED_HINGE, 1, 0, "auto", "newton", 11},
    {"made_tall", SQUARED, 1, 0, "auto", "newton", 3},
    {"made_tall", HUBER, 1, 0, "auto", "newton", 9},
    {"made_tall", POISSON, 1, 0, "auto", "newton", 12},
    {"made_tall", BINOMIAL, 1, 0, "auto", "newton", 11},
    {"made_tall", GAMMA, 1, 0, "auto", "newton", 12},
    {"made_tall", TWEEDIE, 1, 0, "auto", "newton", 10},
    {"made_tall", NEGATIVE_BINOMIAL, 1, 0, "auto", "newton", 10},
    {"made_tall", COX, 1, 0, "auto", "newton", 10},
    {"made_tall", COX, 0, PATH, "auto", "newton", 94},
    {"made_tall", COX, 0, 0, "schur", "schur", 17},
    {"made_tall", COX, 1, 0, "newton_cg", "newton_cg", 24},
    {"made_tall", MULTINOMIAL, 1, 0, "auto", "newton", 17},
    {"made_tall", MULTINOMIAL, 1, 0, "newton_cg", "newton_cg", 30},
    {"made_tall", LOGISTIC, 1, 0, "schur", "schur", 11},
    {"made_tall", MULTINOMIAL, 0, 0.01, "newton", "newton", 15},
    {"made_tall", LOGISTIC, 0, 0, "auto", "newton", 13},
    {"made_tall", LOGISTIC, 0, 0.01, "auto", "newton", 10},
    {"made_tall", LOGISTIC, 0, 0.01, "newton", "newton", 10},
    {"made_tall", LOGISTIC, 0, 0.01, "coordinate", "coordinate", 15},
    {"made_tall", SQUARED, 0, PATH, "auto", "newton", 43},
    {"made_tall", LOGISTIC, 0, PATH, "auto", "newton", 114},
    {"made_raw", LOGISTIC, 1, 0, "auto", "newton", 14},
    {"made_raw", LOGISTIC, 1, 0, "newton", "newton", 14},
    {"made_raw", LOGISTIC, 1, 0, "newton_cg", "newton_cg", 79},
    {"made_raw", POISSON, 0, 0, "auto", "newton", 13},
    {"made_wide", COX, 1, 0, "auto", "gram", 4},
    {"made_wide", COX, 0, PATH, "auto", "coordinate", 67},
    {"made_wide", LOGISTIC, 1, 0, "auto", "gram", 4},
    {"made_wide", LOGISTIC, 1, 0, "gram", "gram", 4},
    {"made_wide", LOGISTIC, 1, 0, "newton_cg", "newton_cg", 38},
    {"made_wide", SQUARED, 1, 0, "auto", "gram", 4},
    {"made_wide", LOGISTIC, 0, 0.05, "auto", "coordinate", 7},
    {"made_wide", LOGISTIC, 0, 0.05, "coordinate", "coordinate", 7},
    {"made_wide", SQUARED, 0, PATH, "auto", "coordinate", 67},
    {"made_sparse", LOGISTIC, 1, 0, "auto", "sdca", 23},
    {"made_sparse", LOGISTIC, 1, 0, "sdca", "sdca", 23},
    {"made_sparse", LOGISTIC, 1, 0, "newton_cg", "newton_cg", 40},
    {"made_sparse", SQUARED_HINGE, 1, 0, "auto", "sdca", 146},
    {"made_sparse", SQUARED_HINGE, 1, 0, "sdca", "sdca", 146},
    {"made_sparse", MULTINOMIAL, 1, 0, "auto", "sdca", 25},
    {"made_sparse", LOGISTIC, 0, 0.002, "auto", "coordinate", 16},
    {"made_sparse", LOGISTIC, 0, 0.002, "coordinate", "coordinate", 16},
    {"a9a", LOGISTIC, 30, 0, "svrg", "svrg", 91},
    {"a9a", LOGISTIC, 30, 0, "sarah", "sarah", 55},
    {"a9a", LOGISTIC, 30, 0, "bb_svrg", "bb_svrg", 172},
    {"a9a", LOGISTIC, 30, 0, "bb_sarah", "bb_sarah", 119},
    {"a9a", LOGISTIC, 30, 0, "adaptive_svrg", "adaptive_svrg", 16},
    {"a9a", LOGISTIC, 1, 0, "auto", "newton", 13},
    {"a9a", LOGISTIC, 1, 0, "newton", "newton", 13},
    {"a9a", LOGISTIC, 1, 0, "newton_cg", "newton_cg", 155},
    {"a9a", LOGISTIC, 1, 0, "sdca", "sdca", 45},
    {"a9a", LOGISTIC, 0.01, 0, "auto", "newton", 16},
    {"a9a", SQUARED_HINGE, 1, 0, "auto", "newton", 12},
    {"a9a", LOGISTIC, 0, 0.001, "auto", "newton", 15},
    {"a9a", LOGISTIC, 0, 0.001, "newton", "newton", 15},
    {"a9a", LOGISTIC, 0, 0.001, "coordinate", "coordinate", 47},
    {"a9a", LOGISTIC, 0, PATH, "auto", "newton", 117},
    {"abalone_scale", SQUARED, 1, 0, "auto", "newton", 3},
    {"abalone_scale", HUBER, 1, 0, "auto", "newton", 10},
    {"abalone_scale", SQUARED, 0, PATH, "auto", "newton", 39},
    {"australian", LOGISTIC, 1, 0, "auto", "newton", 14},
    {"australian", LOGISTIC, 1, 0, "newton_cg", "newton_cg", 49},
    {"banking77", MULTINOMIAL, 1, 0, "auto", "sdca", 17},
    {"dna", MULTINOMIAL, 1, 0, "auto", "newton", 24},
    {"dna", MULTINOMIAL, 1, 0, "newton", "newton", 24},
    {"dna", MULTINOMIAL, 1, 0, "newton_cg", "newton_cg", 84},
    {"dna", MULTINOMIAL, 0, 0.005, "auto", "coordinate", 33},
    {"grants", LOGISTIC, 1, 0, "auto", "schur", 182},
    {"insteval", SQUARED, 1, 0, "auto", "schur", 6},
    {"ijcnn1", LOGISTIC, 1, 0, "auto", "newton", 10},
    {"leu", LOGISTIC, 1, 0, "auto", "gram", 4},
    {"leu", LOGISTIC, 1, 0, "gram", "gram", 4},
    {"leu", LOGISTIC, 0, 0.02, "auto", "coordinate", 9},
    {"leu", LOGISTIC, 0, 0.02, "coordinate", "coordinate", 9},
    {"leu", LOGISTIC, 0, PATH, "auto", "coordinate", 57},
    {"news20_tfidf", LOGISTIC, 1, 0, "auto", "sdca", 14},
    {"news20_tfidf", LOGISTIC, 1, 0, "sdca", "sdca", 14},
    {"news20_tfidf", LOGISTIC, 1, 0, "newton_cg", "newton_cg", 36},
    {"news20_tfidf", LOGISTIC, 0.01, 0, "auto", "sdca", 28},
    {"news20_tfidf", LOGISTIC, 0, 0.0001, "auto", "coordinate", 15},
    {"news20_tfidf", LOGISTIC, 0, 0.0001, "coordinate", "coordinate", 15},
    {"pd_speech", LOGISTIC, 1, 0, "auto", "gram,schur", 466},
    {"pg17", POISSON, 1, 0, "auto", "schur", 42},
    {"randhie", POISSON, 0, 0, "auto", "newton", 11},
    {"randhie", POISSON, 0, 0.05, "auto", "newton", 10},
    {"w7a", LOGISTIC, 1, 0, "auto", "newton", 18},
};

/* The fewest fits that converge in each test of test_methods.c, which prints its counts: about a
 * tenth below them. Without a floor, a method that never converged would pass as honest. */
enum {
  CONVERGED_ON_PLAIN_DATA = 78,
  CONVERGED_ON_WIDE_DATA = 57,
  CONVERGED_ON_SCALED_DATA = 55,
  CONVERGED_WITH_L1 = 63,
  CONVERGED_WITH_L1_ALONE = 31,
  CONVERGED_WITH_PENALTY_FACTORS = 74,
  CONVERGED_WITH_NO_PENALTY = 67,
  CONVERGED_WITH_NO_PENALTY_ON_SCALED_DATA = 43,
  CONVERGED_LOOSELY_BY_SDCA = 120,
  CONVERGED_LOOSELY_BY_AUTO = 176 /* all of them */
};

#endif
