// A plan has three parts.
//
// 1. Trials of the iterative engines that are cheap on well-conditioned data, the cheapest first.
// 2. The cheapest engine whose forecast is reliable, since conditioning barely affects it. Each
//    trial may spend as much as this would, so a failed trial at most doubles the fit.
// 3. The fallbacks: every other engine that can run. schur is first, since it makes no
//    approximation, and newton_cg is last, since it is the slowest to give up.
#include "methods/auto/plan.hpp"

#include "methods/auto/catalog.hpp"

namespace vrs {
namespace {

// After so many passes a stochastic method has met a conditioning that it will not overcome.
constexpr double kLongestTrialOnSum = 300;
// With no reliable engine, the next trial's forecast sets the budget, taken so many times over.
constexpr double kOverrunOfATrial = 2;

bool can_run(const Engine &engine, const Profile &profile) {
  return unmet_need(engine, profile) == nullptr && engine.bytes(profile) <= profile.memory;
}

}  // namespace

std::vector<Stage> make_plan(const Profile &profile) {
  std::vector<std::pair<const Engine *, Forecast>> trials;
  const Engine *reliable_engine = nullptr;
  Forecast reliable;
  for (const Engine *engine : kEngines) {
    if (engine->forecast == nullptr || !can_run(*engine, profile)) continue;
    const Forecast forecast = engine->forecast(profile);
    if (!forecast.reliable) {
      trials.emplace_back(engine, forecast);
    } else if (forecast.passes < reliable.passes) {
      reliable_engine = engine;
      reliable = forecast;
    }
  }
  std::sort(trials.begin(), trials.end(), [](const auto &left, const auto &right) {
    return left.second.passes < right.second.passes;
  });

  std::vector<Stage> plan;
  for (Index k = 0; k < length(trials) && trials[k].second.passes < reliable.passes; ++k) {
    const auto &[engine, forecast] = trials[k];
    double budget = profile.has(kFiniteSum) ? kLongestTrialOnSum : reliable.passes;
    if (budget == kInfinity && k + 1 < length(trials))
      budget = kOverrunOfATrial * trials[k + 1].second.passes;
    // Along a path the reliable engine's start is paid once, and a trial only gets dearer.
    const double repeat_budget = std::min(budget, reliable.repeat);
    plan.push_back(
        {engine, forecast.passes, budget / forecast.pass_time, repeat_budget / forecast.pass_time});
  }
  if (reliable_engine != nullptr)
    plan.push_back({reliable_engine, reliable.passes, kInfinity, kInfinity, true});

  const auto add_fallback = [&](const Engine *engine) {
    const auto same = [&](const Stage &stage) { return stage.engine == engine; };
    if (can_run(*engine, profile) && std::none_of(plan.begin(), plan.end(), same))
      plan.push_back({engine, kInfinity, kInfinity});
  };
  add_fallback(&kSchur);
  for (const Engine *engine : kEngines) {
    // One that cannot hold aliased columns would let them drift.
    const bool suits = engine->holds_columns || profile.has(kFiniteSum);
    if (engine->forecast != nullptr && suits && engine != &kNewtonCg) add_fallback(engine);
  }
  add_fallback(&kNewtonCg);
  // The leanest engine is listed even without the memory, so that the error says what it needs.
  if (plan.empty()) plan.push_back({&kNewtonCg, kInfinity, kInfinity});
  plan.back().allowance = plan.back().repeat_allowance = kInfinity;
  return plan;
}

bool worth_surveying(const Profile &profile, const std::vector<Stage> &plan) {
  constexpr double kPassesWithFactor = 25;  // the least that the survey and method schur take
  const bool applies = (profile.features & (kFiniteSum | kShards | kKinks)) == 0;
  const Shape &shape = profile.shape;
  const bool table = (!shape.dense && shape.tall()) || shape.even_sparse_rows();
  return applies && table && plan.front().forecast > kPassesWithFactor;
}

}  // namespace vrs
