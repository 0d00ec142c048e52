/* vrs_options_set_collective(), with threads for ranks. */
#include <string.h>

#include "support/awkward.h"
#include "support/files.h"
#include "support/oracle.h"
#include "support/team.h"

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

/* Large enough that the metric comes from a sample of the rows. */
TEST(ranks_with_few_rows_or_none_keep_step_with_a_sampled_metric) {
  const Loss losses[] = {LOGISTIC, SQUARED_HINGE, MULTINOMIAL};
  for (int k = 0; k < 2 * COUNT(losses); ++k) {
    Problem problem = problem_random(losses[k / 2], 1500, k / 2 == 2 ? 24 : 48, 0.5, k);
    problem.l1 = k % 2 ? 1e-3 : 0;
    describe_case("%s, l1 = %g", loss_name(problem.loss), problem.l1);
    assert_sharded_solves(&problem, k % 2 ? "0991" : "9910", "auto");
    problem_free(&problem);
  }
}

TEST(a_hundred_ranks_may_share_ninety_rows) {
  char shares[MOST_RANKS + 1] = {0};
  memset(shares, '1', MOST_RANKS);
  Problem problem = small_problem();
  assert_sharded_solves(&problem, shares, "auto");
  problem_free(&problem);
}

static int32_t logistic_loss(void *user, int64_t count, const int64_t *rows, const double *labels,
                             const double *margins, double *values, double *first, double *second) {
  (void)user, (void)rows;
  for (int64_t i = 0; i < count; ++i) {
    double out[3];
    loss_at(LOGISTIC, 0, 2 * labels[i] - 1, margins[i], out);
    values[i] = out[0];
    first[i] = out[1];
    if (second) second[i] = out[2];
  }
  return 0;
}

TEST(a_loss_callback_and_a_start_model_work_sharded) {
  Problem problem = small_problem();
  const double optimum = oracle_optimum(&problem);
  for (int32_t flags = 0; flags <= VRS_LOSS_HAS_SECOND; ++flags) {
    vrs_options *options = options_from(" ");
    assert_ok(vrs_options_set_loss(options, logistic_loss, NULL, flags, NULL));
    Team *team = team_for(&problem, "102", options);
    assert_solved(&problem, team_fit(team), optimum);
    team_free(team);
    vrs_options_free(options);
  }

  Fit start = fit_problem(&problem, "tolerance=1e-12");
  vrs_options *options = problem_options(&problem);
  assert_ok(vrs_options_set_start(options, start.model, NULL));
  Team *team = team_for(&problem, "102", options);
  const Fit *fit = team_fit(team);
  assert_solved(&problem, fit, optimum);
  assert_int_equal(report_snapshots(fit->report), 1);
  team_free(team);
  vrs_options_free(options);
  fit_free(&start);
  problem_free(&problem);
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

TEST(ranks_must_agree_on_the_parameter_of_the_loss) {
  for (Loss loss = TWEEDIE; loss <= NEGATIVE_BINOMIAL; ++loss) {
    const char *name = loss == TWEEDIE ? "tweedie_power" : "nb_size";
    Problem problem = problem_random(loss, 30, 2, 1, 0);
    Team *team = team_for(&problem, "11", NULL);
    options_apply(team->ranks[1].options, "%s=1.25", name);
    assert_ends_with(team, VRS_ERROR_OPTION, name);
    problem_free(&problem);
  }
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

static Team *team_reading(const char *first, const char *second, int32_t index_base) {
  Problem problem = small_problem();
  vrs_options *defaults = options_from(" ");
  Team *team = team_for(&problem, "11", defaults);
  for (int k = 0; k < 2; ++k) {
    vrs_data_free(team->ranks[k].data);
    team->ranks[k].data = data_from_text(k == 0 ? first : second, index_base);
  }
  vrs_options_free(defaults);
  problem_free(&problem);
  return team;
}

TEST(shards_of_text_must_agree_on_the_index_base) {
  const char *with_0 = "1 0:1 1:2\n0 0:2 2:1\n";
  const char *without_0 = "0 1:1 2:3\n1 1:4\n";
  assert_ends_with(team_reading(with_0, without_0, VRS_INDEX_BASE_AUTO), VRS_ERROR_DATA,
                   "index|base");
  assert_ends_with(team_reading(without_0, with_0, VRS_INDEX_BASE_AUTO), VRS_ERROR_DATA,
                   "index|base");
  assert_ends_with(team_reading(with_0, with_0, VRS_INDEX_BASE_AUTO), VRS_OK, "");
  assert_ends_with(team_reading(without_0, without_0, VRS_INDEX_BASE_AUTO), VRS_OK, "");

  const double x[] = {1, 2, 0, 2, 0, 1, 0, 1, 3, 0, 4, 0};
  Problem whole = problem_from_dense(LOGISTIC, 4, 3, x, (double[]){1, 0, 0, 1});
  Team *team = team_reading(with_0, without_0, 0);
  assert_solved(&whole, team_fit(team), oracle_optimum(&whole));
  team_free(team);
  problem_free(&whole);
}

/* Each rank derives a seed of its own; the sanitizer sees an overflow there. */
TEST(the_largest_seed_serves_every_rank) {
  Problem problem = problem_random(LOGISTIC, 1500, 48, 0.5, 0);
  const char *const methods[] = {"auto", "newton", "newton_cg"};
  const double optimum = oracle_optimum(&problem);
  for (int m = 0; m < COUNT(methods); ++m) {
    vrs_options *options = options_from("method=%s", methods[m]);
    assert_ok(vrs_options_set_int(options, "seed", INT64_MAX, NULL));
    Team *team = team_for(&problem, "11", options);
    assert_solved(&problem, team_fit(team), optimum);
    team_free(team);
    vrs_options_free(options);
  }
  problem_free(&problem);
}

TEST(raw_tables_reach_the_optimum) {
  const unsigned columns = CONSTANT | DUPLICATE | DAYS | ONE_HOT | RARE_LEVELS;
  const unsigned models[] = {UNPENALISED, STANDARDIZE, LASSO | FACTORS};
  for (int seed = 0; seed < LOSS_COUNT * COUNT(models); ++seed) {
    const unsigned traits = columns | models[seed / LOSS_COUNT];
    Problem problem = awkward_problem(traits, seed);
    describe_awkward(&problem, traits, seed, "auto on 3 ranks");
    assert_sharded_solves(&problem, seed % 2 ? "123" : "201", "auto");
    problem_free(&problem);
  }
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

TEST(a_null_argument_on_one_rank_ends_all) {
  Problem problem = small_problem();
  Team *team = team_for(&problem, "111", NULL);
  team->ranks[1].model = NULL;
  assert_ends_with(team, VRS_ERROR_ARGUMENT, "rank 1|model");

  team = team_for(&problem, "111", NULL);
  vrs_data_free(team->ranks[2].data);
  team->ranks[2].data = NULL;
  assert_ends_with(team, VRS_ERROR_ARGUMENT, "rank 2|data");
  problem_free(&problem);
}

TEST(a_wrong_rank_or_count_of_ranks_is_an_error) {
  Problem problem = small_problem();
  const int32_t claims[][2] = {{0, 3}, {1, 3}, {2, 4}, {3, 4}};
  for (int k = 0; k < COUNT(claims); ++k) {
    Team *team = team_for(&problem, "111", NULL);
    Rank *last = &team->ranks[2];
    assert_ok(vrs_options_set_collective(last->options, claims[k][0], claims[k][1], team_allreduce,
                                         last, NULL));
    assert_ends_with(team, VRS_ERROR_CALLBACK, "each once");
  }
  problem_free(&problem);
}

TEST(a_transport_that_gives_ranks_different_sums_is_an_error) {
  Problem problem = problem_random(LOGISTIC, 200, 30, 0.5, 1);
  Team *team = team_for(&problem, "11", NULL);
  team->drift = 1e-12;
  assert_ends_with(team, VRS_ERROR_CALLBACK, "same bits");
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
      cmocka_unit_test(ranks_with_few_rows_or_none_keep_step_with_a_sampled_metric),
      cmocka_unit_test(a_hundred_ranks_may_share_ninety_rows),
      cmocka_unit_test(a_loss_callback_and_a_start_model_work_sharded),
      cmocka_unit_test(a_rank_may_see_one_class_or_only_weightless_rows),
      cmocka_unit_test(the_default_penalty_counts_all_rows_and_the_report_counts_the_traffic),
      cmocka_unit_test(ranks_may_differ_in_threads_but_not_in_the_problem),
      cmocka_unit_test(what_cannot_be_sharded_is_refused_by_name),
      cmocka_unit_test(ranks_must_agree_on_the_parameter_of_the_loss),
      cmocka_unit_test(bad_data_on_one_rank_ends_all_and_is_named),
      cmocka_unit_test(shards_of_text_must_agree_on_the_index_base),
      cmocka_unit_test(the_largest_seed_serves_every_rank),
      cmocka_unit_test(raw_tables_reach_the_optimum),
      cmocka_unit_test(running_out_of_memory_at_any_point_ends_all_ranks),
      cmocka_unit_test(a_cancel_or_a_time_limit_on_one_rank_stops_all_at_one_point),
      cmocka_unit_test(a_null_argument_on_one_rank_ends_all),
      cmocka_unit_test(a_wrong_rank_or_count_of_ranks_is_an_error),
      cmocka_unit_test(a_transport_that_gives_ranks_different_sums_is_an_error),
      cmocka_unit_test(no_call_follows_a_failure_of_the_transport),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
