// A table whose copies share their rows. A window merges the same rows into thousands of groups at
// once, so copying them would take memory in proportion to both.
#pragma once

#include <utility>

#include "interfaces.hpp"

namespace extension {

// Several threads may copy one at the same time, as what is shared is never changed.
class SharedRows {
 public:
  // Where further rows go.
  vrs_table *open_table() {
    Node &root = own_root();
    if (!root.table) root.table = create<vrs_table>(vrs_table_create, 1);
    return root.table.get();
  }

  void append(const SharedRows &other) {
    if (other.root_) own_root().parts.push_back(other.root_);
  }

  // All rows in a table of their own.
  [[nodiscard]] Owned<vrs_table> gather() const {
    auto all = create<vrs_table>(vrs_table_create, 1);
    std::vector<const Node *> waiting;
    if (root_) waiting.push_back(root_.get());
    while (!waiting.empty()) {
      const Node &node = *waiting.back();
      waiting.pop_back();
      if (node.table) call(vrs_table_append_table, all.get(), node.table.get());
      for (const auto &part : node.parts) waiting.push_back(part.get());
    }
    return all;
  }

 private:
  struct Node {
    Owned<vrs_table> table;  // null until it has rows of its own
    std::vector<std::shared_ptr<const Node>> parts;
  };

  Node &own_root() {
    if (root_.use_count() == 1) return *root_;
    auto node = std::make_shared<Node>();
    if (root_) node->parts.push_back(root_);
    root_ = std::move(node);
    return *root_;
  }

  std::shared_ptr<Node> root_;
};

}  // namespace extension
