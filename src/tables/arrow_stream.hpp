#pragma once

#include "tables/arrow_abi.hpp"
#include "tables/table.hpp"

namespace vrs {

// Appends all batches or, after a failure, none. With a `name` the stream is that one column, and
// otherwise record batches. The caller releases the stream.
void append_arrow(Table &table, const char *name, ArrowArrayStream &stream);

}  // namespace vrs
