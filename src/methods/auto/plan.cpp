// A plan has three parts.
//
// 1. Gambles: engines that are cheap on well-conditioned data, the most hopeful first.
// 2. The cheapest engine whose forecast is firm. Each gamble may spend as much as this would, so a
//    lost gamble at most doubles the fit.
// 3. The rescue: every other engine that can run. schur is first, since it makes no approximation,
//    and newton_cg is last, since it is the slowest to give up.
#include "methods/auto/plan.hpp"

#include "methods/auto/catalog.hpp"

namespace vrs {
namespace {

// After so many passes a stochastic method has met a conditioning that it will not overcome.
constexpr double kLongestGambleOnSum = 300;
// With no firm engine, the next gamble's forecast sets the stake, taken so many times over.
constexpr double kDoubtOfAGamble = 2;

bool can_run(const Engine &engine, const Profile &profile) {
  return unmet_need(engine, profile) == nullptr && engine.bytes(profile) <= profile.memory;
}

}  // namespace

std::vector<Stage> make_plan(const Profile &profile) {
  std::vector<std::pair<const Engine *, Forecast>> gambles;
  const Engine *firm_engine = nullptr;
  Forecast firm;
  for (const Engine *engine : kEngines) {
    if (engine->forecast == nullptr || !can_run(*engine, profile)) continue;
    const Forecast forecast = engine->forecast(profile);
    if (!forecast.firm) {
      gambles.emplace_back(engine, forecast);
    } else if (forecast.passes < firm.passes) {
      firm_engine = engine;
      firm = forecast;
    }
  }
  std::sort(gambles.begin(), gambles.end(), [](const auto &left, const auto &right) {
    return left.second.passes < right.second.passes;
  });

  std::vector<Stage> plan;
  for (Index k = 0; k < length(gambles) && gambles[k].second.passes < firm.passes; ++k) {
    const auto &[engine, forecast] = gambles[k];
    double stake = profile.has(kFiniteSum) ? kLongestGambleOnSum : firm.passes;
    if (stake == kInfinity && k + 1 < length(gambles))
      stake = kDoubtOfAGamble * gambles[k + 1].second.passes;
    // Along a path the firm engine's start is paid once, and a gamble only gets dearer.
    const double repeat_stake = std::min(stake, firm.repeat);
    plan.push_back(
        {engine, forecast.passes, stake / forecast.pass_time, repeat_stake / forecast.pass_time});
  }
  if (firm_engine != nullptr)
    plan.push_back({firm_engine, firm.passes, kInfinity, kInfinity, true});

  const auto add_rescue = [&](const Engine *engine) {
    const auto same = [&](const Stage &stage) { return stage.engine == engine; };
    if (can_run(*engine, profile) && std::none_of(plan.begin(), plan.end(), same))
      plan.push_back({engine, kInfinity, kInfinity});
  };
  add_rescue(&kSchur);
  for (const Engine *engine : kEngines) {
    // One that cannot hold aliased columns would let them drift.
    const bool suits = engine->holds_columns || profile.has(kFiniteSum);
    if (engine->forecast != nullptr && suits && engine != &kNewtonCg) add_rescue(engine);
  }
  add_rescue(&kNewtonCg);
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
