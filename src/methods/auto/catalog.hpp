// The list of methods.
#pragma once

#include <array>
#include <string>

#include "methods/driver/engine.hpp"

namespace vrs {

inline constexpr std::array kEngines = {&kAuto, &kSvrg,         &kSarah,  &kBbSvrg,     &kBbSarah,
                                        &kSgd,  &kAdaptiveSvrg, &kNewton, &kNewtonCg,   &kSdca,
                                        &kGram, &kCoordinate,   &kSchur,  &kQuasiNewton};

// Their names, separated by commas. Static.
const char *method_names();
const Engine &engine_named(std::string_view name);

// Whether `method` reads the tuning option `option`: averaging, step_size, inner_length, theta,
// length_factor, lipschitz, strong_convexity or batch_size.
bool method_reads(std::string_view method, std::string_view option);

// What the engine needs and the problem lacks, or null.
const char *unmet_need(const Engine &engine, const Profile &profile);
// The most that the engine would reserve, or any that auto has the memory to run in its place.
double most_bytes(const Engine &engine, const Profile &profile);
// Fails if the named method cannot solve this problem.
void check_method(Problem &problem, std::string_view name);

}  // namespace vrs
