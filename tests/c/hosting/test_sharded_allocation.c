/* Fails each allocation of a sharded fit in turn, once and then for good. Whichever rank it
 * strikes, from the first allocation to the last, all must end alike. */
#define _GNU_SOURCE /* for RTLD_NEXT */

#include "support/failing_heap.h"
#include "support/team.h"

static void sweep(const Problem *problem, bool persistent) {
  int failed_fits = 0;
  bool struck = true;
  for (int64_t failure = 0; struck; ++failure) {
    describe_case("failure %d", (int)failure);
    Team *team = team_for(problem, "12", NULL);
    team_start_threads(team);
    allocations = (Schedule){0, failure, persistent ? INT64_MAX : failure};
    team_run(team);
    struck = allocations.calls > failure;
    allocations.first_failure = INT64_MAX;

    const Fit *fit = team_outcome(team);
    if (fit->status != VRS_OK) {
      assert_that(struck, "an undisturbed fit failed: %s", fit->error.message);
      assert_status(fit->status, VRS_ERROR_MEMORY, &fit->error);
      assert_all_told(team, "rank |memory");
      ++failed_fits;
    }
    team_free(team);
  }
  assert_true(failed_fits > 0);
}

TEST(a_failed_allocation_on_one_rank_ends_all) {
  Problem problem = problem_random(LOGISTIC, 24, 4, 0.7, 0);
  sweep(&problem, false);
  sweep(&problem, true);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_failed_allocation_on_one_rank_ends_all)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
