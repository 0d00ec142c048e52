/* Sharded fits with threads for ranks. */
#ifndef VRS_TESTS_TEAM_H
#define VRS_TESTS_TEAM_H

#include <pthread.h>

#include "fit.h"

enum { MOST_RANKS = 100 };

typedef struct Team Team;

typedef struct {
  Team *team;
  pthread_t thread;
  vrs_data *data;
  int32_t *starts;
  vrs_options *options;
  Fit fit;
  vrs_model **model; /* where its fit puts the model */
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
  double drift;          /* a faulty transport scales the last rank's long sums by 1 + drift */
  bool broken;
  Rank ranks[MOST_RANKS];
};

/* Each digit of `shares` is a rank, and says how many parts of the rows it has. NULL options are
 * the problem's own. */
Team *team_for(const Problem *problem, const char *shares, const vrs_options *options);
void team_free(Team *team);

/* A vrs_allreduce_fn, whose `user` is a Rank. */
int32_t team_allreduce(void *user, double *values, int64_t count, int32_t operation);

/* Fits on every rank, checks that they all end alike, and returns rank 0's fit. */
const Fit *team_fit(Team *team);

/* The same in three steps. In the second, only the library allocates. */
void team_start_threads(Team *team);
void team_run(Team *team);
const Fit *team_outcome(Team *team);

void assert_all_told(const Team *team, const char *words);

#endif
