#include "team.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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
    if (first->count > 256) team->ranks[team->size - 1].values[j] *= 1 + team->drift;
  }
}

int32_t team_allreduce(void *user, double *values, int64_t count, int32_t operation) {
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
  pthread_mutex_lock(&rank->team->lock); /* held until team_run() */
  pthread_mutex_unlock(&rank->team->lock);
  fit->status = vrs_fit(rank->data, rank->options, rank->model, &fit->report, &fit->error);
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

Team *team_for(const Problem *problem, const char *shares, const vrs_options *options) {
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
    rank->model = &rank->fit.model;
    if (options) {
      assert_ok(vrs_options_copy(options, &rank->options, NULL));
    } else {
      rank->options = problem_options(problem);
    }
    assert_ok(vrs_options_set_collective(rank->options, k, team->size, team_allreduce, rank, NULL));
  }
  return team;
}

void team_start_threads(Team *team) {
  pthread_mutex_lock(&team->lock);
  for (Rank *rank = team->ranks; rank < team->ranks + team->size; ++rank) {
    assert_int_equal(pthread_create(&rank->thread, NULL, run_rank, rank), 0);
  }
}

void team_run(Team *team) {
  pthread_mutex_unlock(&team->lock);
  for (int k = 0; k < team->size; ++k) pthread_join(team->ranks[k].thread, NULL);
}

const Fit *team_outcome(Team *team) {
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

const Fit *team_fit(Team *team) {
  team_start_threads(team);
  team_run(team);
  return team_outcome(team);
}

void team_free(Team *team) {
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

void assert_all_told(const Team *team, const char *words) {
  for (int k = 0; k < team->size; ++k) assert_mentions(team->ranks[k].fit.error.message, words);
}
