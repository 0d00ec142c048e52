#pragma once

#include "model/model.hpp"

namespace vrs {

// A failure or a crash leaves any previous file whole.
void save_model(const Model &model, const char *path);

Model load_model(const char *path);

}  // namespace vrs
