#include "methods/auto/catalog.hpp"

#include "base/name_list.hpp"

namespace vrs {

const char *method_names() {
  static const NameList kNames = [] {
    NameList names;
    for (const Engine *engine : kEngines) names.add(engine->name);
    return names;
  }();
  return kNames.text();
}

const Engine &engine_named(std::string_view name) {
  for (const Engine *engine : kEngines) {
    if (engine->name == name) return *engine;
  }
  fail(VRS_ERROR_OPTION, "method ", name, " is unknown");
}

bool method_reads(std::string_view method, std::string_view option) {
  return engine_named(method).options.find(text(" ", option, " ")) != std::string_view::npos;
}

const char *unmet_need(const Engine &engine, const Profile &profile) {
  const Features refused = profile.features & ~engine.accepts;
  if (refused == 0) return engine.obstacle(profile);
  return need_against((refused & kShards) != 0 ? kShards
                                               : static_cast<Feature>(refused & -refused));
}

double most_bytes(const Engine &engine, const Profile &profile) {
  if (&engine != &kAuto) return engine.bytes(profile);
  double most = 0;
  for (const Engine *candidate : kEngines) {
    const double bytes = candidate->forecast != nullptr ? candidate->bytes(profile) : 0;
    if (bytes <= profile.memory) most = std::max(most, bytes);
  }
  return most;
}

void check_method(Problem &problem, std::string_view name) {
  const Engine &engine = engine_named(name);
  if (&engine == &kAuto) return;  // its plan is checked when it is made
  if (const char *need = unmet_need(engine, profile_of(problem)))
    fail(VRS_ERROR_UNSUPPORTED, "method ", name, " needs ", need, "; use method auto");
}

}  // namespace vrs
