// A table whose copies share their rows. A window merges the same rows into thousands of groups at
// once, so copying them would take memory in proportion to both.
#pragma once

#include "interfaces.hpp"

namespace extension {

// Several threads may copy one at the same time, as what is shared is never changed.
class SharedRows {
 public:
  // Where further rows go.
  vrs_table *open_table();
  void append(const SharedRows &other);

  // All rows in a table of their own.
  [[nodiscard]] Owned<vrs_table> gather() const;

 private:
  struct Node {
    Owned<vrs_table> table;  // null until it has rows of its own
    std::vector<std::shared_ptr<const Node>> parts;
  };

  Node &own_root();

  std::shared_ptr<Node> root_;
};

}  // namespace extension
