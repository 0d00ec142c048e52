// The section of a saved model that holds its names and levels.
#pragma once

#include <memory>

#include "data/schema.hpp"

namespace vrs {

void put_schema(std::string &out, const Schema &schema);

std::shared_ptr<const Schema> take_schema(std::string_view bytes);

}  // namespace vrs
