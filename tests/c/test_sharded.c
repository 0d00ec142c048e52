/* vrs_options_set_collective(), with threads for ranks. */
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "support/awkward.h"
#include "support/fit.h"
#include "support/oracle.h"

enum { MOST_RANKS = 4 };

typedef struct Team Team;

typedef struct {
  Team *team;
  vrs_data *data;
  int32_t *starts;
  vrs_options *options;
  Fit fit;
  int64_t rounds;
  int64_t bytes;
  /* Its current all-reduce. */
  double *values;
  int64_t count;
  int32_t operation;
} Rank;

/* A call that some rank will never join fails at once, so a deadlock shows as `broken`. */
struct Team {
  pthread_mutex_t lock;
  pthread_cond_t changed;
  int size;
  int waiting;
  int returned;
  int64_t round;
  int64_t failing_round; /* in which the transport fails; -1 for none */
  bool broken;
  Rank ranks[MOST_RANKS];
};

static void combine(Team *team) {
  const Rank *first = &team->ranks[0];
  for (int k = 1; k < team->size; ++k) {
    const Rank *other = &team->ranks[k];
    if (other->count != first->count || other->operation != first->operation) team->broken = true;
  }
  for (int64_t j = 0; j < first->count && !team->broken; ++j) {
    double total = first->values[j];
    for (int k = 1; k < team->size; ++k) {
      const double value = team->ranks[k].values[j];
      total = first->operation == VRS_REDUCE_SUM ? total + value : fmax(total, value);
    }
    for (int k = 0; k < team->size; ++k) team->ranks[k].values[j] = total;
  }
}

static int32_t allreduce(void *user, double *values, int64_t count, int32_t operation) {
  Rank *rank = user;
  Team *team = rank->team;
  pthread_mutex_lock(&team->lock);
  const int64_t round = team->round;
  rank->values = values;
  rank->count = count;
  rank->operation = operation;
  rank->rounds += 1;
  rank->bytes += count * (int64_t)sizeof *values;
  if (!team->broken && ++team->waiting == team->size) {
    combine(team);
    team->waiting = 0;
    team->round += 1;
    pthread_cond_broadcast(&team->changed);
  }
  while (team->round == round && team->returned == 0 && !team->broken) {
    pthread_cond_wait(&team->changed, &team->lock);
  }
  if (team->round == round) team->broken = true;
  const bool failed = team->broken || round == team->failing_round;
  pthread_mutex_unlock(&team->lock);
  return failed;
}

static void *run_rank(void *user) {
  Rank *rank = user;
  Fit *fit = &rank->fit;
  fit->status = vrs_fit(rank->data, rank->options, &fit->model, &fit->report, &fit->error);
  pthread_mutex_lock(&rank->team->lock);
  rank->team->returned += 1;
  pthread_cond_broadcast(&rank->team->changed);
  pthread_mutex_unlock(&rank->team->lock);
  return NULL;
}

/* Rows `begin` to `end - 1`, only as wide as they need to be, as if read from text. */
static void give_rows(Rank *rank, const Problem *problem, int begin, int end, bool full_width) {
  const int rows = end - begin;
  const int32_t first = problem->starts[begin];
  int cols = full_width ? problem->cols : 0;
  for (int32_t k = first; k < problem->starts[end]; ++k) {
    if (problem->indices[k] >= cols) cols = problem->indices[k] + 1;
  }
  rank->starts = allocate(rows + 1, sizeof *rank->starts);
  for (int i = 0; i <= rows; ++i) rank->starts[i] = problem->starts[begin + i] - first;
  assert_ok(vrs_data_from_csr(rows, cols, rank->starts, problem->indices + first,
                              problem->values + first, problem->labels + begin, &rank->data, NULL));
  if (problem->weights) {
    assert_ok(vrs_data_set_weights(rank->data, problem->weights + begin, rows, NULL));
  }
  if (problem->offsets) {
    const int64_t width = problem_outputs(problem);
    assert_ok(
        vrs_data_set_offsets(rank->data, problem->offsets + begin * width, rows * width, NULL));
  }
}

/* Each digit of `shares` is a rank, and says how many parts of the rows it has. */
static Team *team_for(const Problem *problem, const char *shares, const vrs_options *options) {
  Team *team = allocate(1, sizeof *team);
  pthread_mutex_init(&team->lock, NULL);
  pthread_cond_init(&team->changed, NULL);
  team->size = (int)strlen(shares);
  team->failing_round = -1;
  int parts = 0;
  for (int k = 0; k < team->size; ++k) parts += shares[k] - '0';
  for (int k = 0, dealt = 0; k < team->size; ++k) {
    Rank *rank = &team->ranks[k];
    const int begin = problem->rows * dealt / parts;
    dealt += shares[k] - '0';
    give_rows(rank, problem, begin, problem->rows * dealt / parts, k == team->size - 1);
    rank->team = team;
    if (options) {
      assert_ok(vrs_options_copy(options, &rank->options, NULL));
    } else {
      rank->options = problem_options(problem);
    }
    assert_ok(vrs_options_set_collective(rank->options, k, team->size, allreduce, rank, NULL));
  }
  return team;
}

/* Fits on every rank, checks that they all end alike, and returns rank 0's fit. */
static const Fit *team_fit(Team *team) {
  pthread_t threads[MOST_RANKS];
  for (int k = 0; k < team->size; ++k) {
    assert_int_equal(pthread_create(&threads[k], NULL, run_rank, &team->ranks[k]), 0);
  }
  for (int k = 0; k < team->size; ++k) pthread_join(threads[k], NULL);
  const Fit *first = &team->ranks[0].fit;
  assert_that(!team->broken, "the ranks' calls did not match: %s", first->error.message);
  for (int k = 0; k < team->size; ++k) {
    Fit *fit = &team->ranks[k].fit;
    assert_status(fit->status, first->status, &fit->error);
    if (fit->status < 0) {
      assert_that(!fit->model && !fit->report, "a failed fit returned a handle");
      continue;
    }
    int64_t cols = 0;
    int64_t outputs = 0;
    assert_ok(vrs_model_get_int(fit->model, "cols", &cols, NULL));
    assert_ok(vrs_model_get_int(fit->model, "outputs", &outputs, NULL));
    fit->point = model_point(fit->model);
    fit->size = (int)(outputs * (cols + 1));
    assert_same_bits(first, fit);
    assert_near(report_real(fit->report, "objective"), report_real(first->report, "objective"), 0);
    assert_true(report_real(fit->report, "gap") == report_real(first->report, "gap"));
  }
  return first;
}

static void team_free(Team *team) {
  for (int k = 0; k < team->size; ++k) {
    Rank *rank = &team->ranks[k];
    fit_free(&rank->fit);
    vrs_options_free(rank->options);
    vrs_data_free(rank->data);
    free(rank->starts);
  }
  pthread_mutex_destroy(&team->lock);
  pthread_cond_destroy(&team->changed);
  free(team);
}

static void assert_all_told(const Team *team, const char *words) {
  for (int k = 0; k < team->size; ++k) assert_mentions(team->ranks[k].fit.error.message, words);
}

static void assert_ends_with(Team *team, vrs_status status, const char *words) {
  const Fit *fit = team_fit(team);
  assert_status(fit->status, status, &fit->error);
  assert_all_told(team, words);
  team_free(team);
}

static void assert_sharded_solves(const Problem *problem, const char *shares, const char *method) {
  Team *team = team_for(problem, shares, NULL);
  for (int k = 0; k < team->size; ++k) options_apply(team->ranks[k].options, "method=%s", method);
  assert_solved(problem, team_fit(team), oracle_optimum(problem));
  team_free(team);
}

static Problem small_problem(void) { return problem_random(LOGISTIC, 90, 6, 0.6, 1); }

TEST(each_loss_reaches_the_optimum_on_any_shards) {
  const char *const shares[] = {"1", "11", "181", "0310"};
  const char *const methods[] = {"auto", "newton", "newton_cg"};
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    Problem problem = problem_random(loss, 60, 5, 0.5, 3);
    for (int k = 0; k < COUNT(shares); ++k) {
      problem.l1 = 0;
      for (int m = 0; m < COUNT(methods); ++m) {
        describe_case("%s, shares %s, %s", loss_name(loss), shares[k], methods[m]);
        assert_sharded_solves(&problem, shares[k], methods[m]);
      }
      problem.l1 = 0.02;
      describe_case("%s, shares %s, with l1", loss_name(loss), shares[k]);
      assert_sharded_solves(&problem, shares[k], "auto");
    }
    problem_free(&problem);
  }
}

TEST(awkward_problems_reach_the_optimum) {
  const unsigned traits[] = {WIDE,  SCALED,  SHIFTED,     COLLINEAR,   WEIGHTED | ROW_OFFSETS,
                             LASSO, FACTORS, STANDARDIZE, UNPENALISED, WIDE | ELASTIC_NET};
  for (int seed = 0; seed < 3 * COUNT(traits); ++seed) {
    Problem problem = awkward_problem(traits[seed % COUNT(traits)], seed);
    describe_awkward(&problem, traits[seed % COUNT(traits)], seed, "auto on 3 ranks");
    assert_sharded_solves(&problem, seed % 2 ? "123" : "201", "auto");
    problem_free(&problem);
  }
}

TEST(a_rank_may_see_one_class_or_only_weightless_rows) {
  const double x[] = {1, 3, 2, 5, 1, 4, 0, 2, 6};
  const double labels[] = {7, 7, 7, 2, 2, 2, 4, 4, 4};
  Problem problem = problem_from_dense(MULTINOMIAL, 9, 1, x, labels);
  assert_sharded_solves(&problem, "111", "auto");
  problem_free(&problem);

  const double binary[] = {1, 1, 1, 0, 0, 0, 1, 0, 1};
  const double weights[] = {1, 2, 3, 1, 2, 3, 0, 0, 0};
  problem = problem_from_dense(LOGISTIC, 9, 1, x, binary);
  problem.weights = copy_doubles(weights, 9);
  assert_sharded_solves(&problem, "111", "auto");
  problem_free(&problem);
}

TEST(the_default_penalty_counts_all_rows_and_the_report_counts_the_traffic) {
  Problem problem = small_problem();
  vrs_options *defaults = options_from(" ");
  Team *team = team_for(&problem, "12", defaults);
  assert_solved(&problem, team_fit(team), oracle_optimum(&problem));
  for (int k = 0; k < team->size; ++k) {
    const Rank *rank = &team->ranks[k];
    assert_near(report_real(rank->fit.report, "rounds"), (double)rank->rounds, 0);
    assert_near(report_real(rank->fit.report, "bytes"), (double)rank->bytes, 0);
  }
  team_free(team);
  vrs_options_free(defaults);
  problem_free(&problem);
}

TEST(ranks_may_differ_in_threads_but_not_in_the_problem) {
  Problem problem = small_problem();
  Team *team = team_for(&problem, "111", NULL);
  options_apply(team->ranks[1].options, "threads=2");
  assert_solved(&problem, team_fit(team), oracle_optimum(&problem));
  team_free(team);

  const char *const changes[] = {"l2=0.5",           "l1=0.1",         "loss=squared",
                                 "intercept=false",  "tolerance=0.01", "method=newton_cg",
                                 "standardize=true", "huber_delta=2"};
  for (int k = 0; k < COUNT(changes); ++k) {
    describe_case("%s on rank 2", changes[k]);
    team = team_for(&problem, "111", NULL);
    options_apply(team->ranks[2].options, "%s", changes[k]);
    assert_ends_with(team, VRS_ERROR_OPTION, "rank");
  }
  problem_free(&problem);
}

TEST(what_cannot_be_sharded_is_refused_by_name) {
  Problem problem = small_problem();
  const char *const methods[] = {"svrg", "bb_sarah", "sgd", "sdca", "gram"};
  for (int k = 0; k < COUNT(methods); ++k) {
    vrs_options *options = options_from("method=%s", methods[k]);
    Team *team = team_for(&problem, "11", options);
    assert_that(was_refused(team_fit(team), methods[k]), "%s was not refused", methods[k]);
    team_free(team);
    vrs_options_free(options);
  }
  Team *team = team_for(&problem, "1", NULL);
  vrs_path *path = NULL;
  vrs_error error;
  assert_true(vrs_fit_path(team->ranks[0].data, team->ranks[0].options, NULL, 0, &path, &error) <
              0);
  assert_null(path);
  team_free(team);
  problem_free(&problem);
}

TEST(bad_data_on_one_rank_ends_all_and_is_named) {
  Problem problem = problem_random(POISSON, 90, 6, 0.6, 1);
  problem.labels[89] = -3;
  assert_ends_with(team_for(&problem, "111", NULL), VRS_ERROR_DATA, "rank 2|-3");
  problem_free(&problem);

  const double x[] = {1, 2, 3, 4, 5, 6};
  const double three_classes[] = {0, 1, 0, 1, 2, 1};
  problem = problem_from_dense(LOGISTIC, 6, 1, x, three_classes);
  assert_ends_with(team_for(&problem, "111", NULL), VRS_ERROR_DATA, "multinomial");
  problem_free(&problem);
}

TEST(running_out_of_memory_at_any_point_ends_all_ranks) {
  Problem problem = problem_random(LOGISTIC, 400, 40, 0.3, 2);
  int failures = 0;
  for (int64_t bytes = 64;; bytes += bytes / 2, ++failures) {
    describe_case("max_memory = %lld on rank 1", (long long)bytes);
    Team *team = team_for(&problem, "111", NULL);
    options_apply(team->ranks[1].options, "max_memory=%lld", (long long)bytes);
    const Fit *fit = team_fit(team);
    const bool solved = fit->status == VRS_OK;
    if (!solved) {
      assert_status(fit->status, VRS_ERROR_MEMORY, &fit->error);
      assert_all_told(team, "rank 1");
    }
    team_free(team);
    if (solved) break;
  }
  assert_true(failures > 0);
  problem_free(&problem);
}

static int32_t count_down(void *user) { return (*(int *)user)-- <= 0; }

TEST(a_cancel_or_a_time_limit_on_one_rank_stops_all_at_one_point) {
  Problem problem = small_problem();
  const double optimum = oracle_optimum(&problem);
  for (int polls = 0;; ++polls) {
    describe_case("cancel after %d polls", polls);
    int left = polls;
    Team *team = team_for(&problem, "111", NULL);
    assert_ok(vrs_options_set_cancel(team->ranks[2].options, count_down, &left, NULL));
    const Fit *fit = team_fit(team);
    assert_honest(&problem, fit, optimum, 1e-8);
    const bool solved = fit->status == VRS_OK && polls > 0;
    if (!solved) {
      assert_status(fit->status, VRS_STOPPED_CANCELLED, &fit->error);
      assert_all_told(team, "rank 2");
    }
    team_free(team);
    if (solved) break;
  }
  Team *team = team_for(&problem, "111", NULL);
  options_apply(team->ranks[1].options, "max_seconds=1e-9");
  assert_ends_with(team, VRS_STOPPED_MAX_SECONDS, "max_seconds");
  problem_free(&problem);
}

TEST(no_call_follows_a_failure_of_the_transport) {
  Problem problem = small_problem();
  for (int64_t round = 0;; ++round) {
    describe_case("round %lld fails", (long long)round);
    Team *team = team_for(&problem, "11", NULL);
    team->failing_round = round;
    const Fit *fit = team_fit(team);
    const bool reached = team->round > round;
    assert_status(fit->status, reached ? VRS_ERROR_CALLBACK : VRS_OK, &fit->error);
    assert_true(team->round <= round + 1);
    team_free(team);
    if (!reached) break;
  }
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_loss_reaches_the_optimum_on_any_shards),
      cmocka_unit_test(awkward_problems_reach_the_optimum),
      cmocka_unit_test(a_rank_may_see_one_class_or_only_weightless_rows),
      cmocka_unit_test(the_default_penalty_counts_all_rows_and_the_report_counts_the_traffic),
      cmocka_unit_test(ranks_may_differ_in_threads_but_not_in_the_problem),
      cmocka_unit_test(what_cannot_be_sharded_is_refused_by_name),
      cmocka_unit_test(bad_data_on_one_rank_ends_all_and_is_named),
      cmocka_unit_test(running_out_of_memory_at_any_point_ends_all_ranks),
      cmocka_unit_test(a_cancel_or_a_time_limit_on_one_rank_stops_all_at_one_point),
      cmocka_unit_test(no_call_follows_a_failure_of_the_transport),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
