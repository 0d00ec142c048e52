// Which engines auto lines up for which kind of problem.
#include <string>

#include "methods/auto/plan.hpp"
#include "unit.hpp"

namespace {

using namespace vrs;

struct Kind {
  const char *name;
  double rows, cols, row_entries, outputs;
  Features features;
  double stiffness;
  double levels;  // of the largest factor
  double memory;
  const char *engines;
};

constexpr Features kLasso = kKinks | kNoRidge;
constexpr double kAny = kInfinity;

constexpr Kind kKinds[] = {
    {"tall and dense", 1e5, 50, 50, 1, 0, 10, 0, kAny, "newton,schur,sdca,coordinate,newton_cg"},
    {"tall, unpenalised", 1e5, 50, 50, 1, kNoRidge, 0, 0, kAny,
     "newton,schur,coordinate,newton_cg"},
    {"tall, lasso", 1e5, 50, 50, 1, kLasso, 0, 0, kAny, "newton,schur,coordinate,newton_cg"},
    {"few rows", 70, 7000, 7000, 1, 0, 1000, 0, kAny, "gram,schur,sdca,coordinate,newton_cg"},
    {"few rows, lasso", 70, 7000, 7000, 1, kLasso, 0, 0, kAny, "coordinate,schur,newton_cg"},
    {"text", 2e4, 1e5, 150, 1, 0, 0.25, 0, kAny, "sdca,newton_cg,schur,coordinate"},
    {"text, raw counts", 2e4, 1e5, 150, 1, 0, 300, 0, kAny, "sdca,newton_cg,schur,coordinate"},
    {"text, strong ridge", 2e4, 1e5, 150, 1, 0, 1e-3, 0, kAny, "newton_cg,sdca,schur,coordinate"},
    {"text, lasso", 2e4, 1e5, 150, 1, kLasso, 0, 0, kAny, "coordinate,schur,newton_cg"},
    {"text, many classes", 2e4, 1e5, 150, 20, kOutputs, 0.25, 0, kAny,
     "sdca,newton_cg,schur,coordinate"},
    {"text, sharded", 2e4, 1e5, 150, 1, kShards, 0, 0, kAny, "newton_cg,schur"},
    {"a large factor", 3e5, 4500, 9, 1, 0, 3, 4000, kAny, "schur,sdca,coordinate,newton_cg"},
    {"many factors, and raw numbers", 5e4, 1802, 20, 1, 0, 3e5, 0, kAny,
     "schur,newton,sdca,coordinate,newton_cg"},
    {"many small factors", 5e4, 4200, 42, 1, 0, 10, 0, kAny, "schur,sdca,coordinate,newton_cg"},
    {"embeddings", 1e4, 2048, 2048, 10, kOutputs, 5, 0, kAny,
     "sdca,newton,schur,coordinate,newton_cg"},
    {"little memory", 1e4, 1000, 1000, 1, kNoRidge, 0, 0, 2e6, "newton_cg,schur"},
};

Profile profile_for(const Kind &kind) {
  const double entries = kind.rows * kind.row_entries;
  Profile profile;
  profile.features = kind.features;
  profile.shape = {kind.rows,
                   kind.cols,
                   kind.outputs,
                   entries,
                   entries * (kind.row_entries + 1) / 2,
                   kind.row_entries,
                   1,
                   kind.row_entries == kind.cols};
  profile.own_rows = kind.rows;
  profile.memory = kind.memory;
  profile.unpenalised = kind.features == kNoRidge;
  profile.stiffness = kind.stiffness;
  profile.split = {kind.levels, kind.cols - kind.levels,
                   entries - (kind.levels > 0 ? kind.rows : 0)};
  return profile;
}

void each_kind_gets_its_engines(void ** /*state*/) {
  int wrong = 0;
  for (const Kind &kind : kKinds) {
    std::string engines;
    for (const Stage &stage : make_plan(profile_for(kind)))
      engines.append(engines.empty() ? "" : ",").append(stage.engine->name);
    if (engines == kind.engines) continue;
    print_error("%s: %s\n", kind.name, engines.c_str());
    ++wrong;
  }
  assert_int_equal(wrong, 0);
}

void many_unpenalised_columns_make_a_ridge_no_bargain(void ** /*state*/) {
  Profile profile = profile_for({"a panel", 8000, 5701, 3, 1, 0, 1e-3, 3000, kAny, ""});
  assert_string_equal(make_plan(profile).front().engine->name, "newton_cg");
  profile.free_columns = 5700;
  assert_string_equal(make_plan(profile).front().engine->name, "schur");
}

void every_stage_can_run_and_the_last_has_no_limit(void ** /*state*/) {
  for (Kind kind : kKinds) {
    for (kind.features = 0; kind.features < 2 * kGroups; ++kind.features) {
      const std::vector<Stage> plan = make_plan(profile_for(kind));
      for (const Stage &stage : plan) assert_int_equal(kind.features & ~stage.engine->accepts, 0);
      assert_true(plan.back().allowance == kInfinity);
    }
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(each_kind_gets_its_engines),
                              cmocka_unit_test(many_unpenalised_columns_make_a_ridge_no_bargain),
                              cmocka_unit_test(every_stage_can_run_and_the_last_has_no_limit)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
