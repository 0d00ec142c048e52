#pragma once

#include <type_traits>

#include "base/buffer.hpp"

namespace vrs {

template <class Model, class = void>
inline constexpr bool kFindsGradients = false;
template <class Model>
inline constexpr bool kFindsGradients<Model, std::void_t<decltype(&Model::find_gradients)>> = true;

// The whole gradient of a LassoSolver's Model: at once, if it has a way to.
template <class Model>
void find_gradients(Model &model, Vector &out) {
  if constexpr (kFindsGradients<Model>) {
    model.find_gradients(out);
  } else {
    for (Index j = 0; j < length(out); ++j) out[j] = model.gradient(j);
  }
}

}  // namespace vrs
