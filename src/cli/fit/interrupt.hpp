#pragma once

#include "vrsolver.h"

namespace vrs::cli {

// From now on SIGINT and SIGTERM cancel fits with these options. Another one, seconds later, ends
// the program.
void cancel_on_interrupt(vrs_options *options);

}  // namespace vrs::cli
