// The loss for a table, when the user has named none.
#pragma once

#include "options/options.hpp"
#include "tables/table.hpp"

namespace vrs {

// Static texts, as vrs_table_choose_loss() gives them.
struct LossChoice {
  const char *loss = "";
  const char *reason = "";
};

LossChoice loss_for_table(const Table &table, const Options &options);

}  // namespace vrs
