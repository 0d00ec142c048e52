// The model format, which docs/reference/formats.md specifies.
#pragma once

#include <string>
#include <string_view>

#include "model/model.hpp"

namespace vrs {

inline constexpr std::size_t kModelHeaderBytes = 20;

std::string serialize_model(const Model &model);

// VRS_ERROR_FORMAT for damaged bytes; VRS_ERROR_UNSUPPORTED for a sound model that is too new.
Model deserialize_model(std::string_view bytes);

// The whole model's length as its first kModelHeaderBytes state it. Fails unless they are a
// model's.
std::uint64_t stated_model_length(std::string_view header);

}  // namespace vrs
