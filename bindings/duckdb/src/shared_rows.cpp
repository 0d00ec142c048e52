#include "shared_rows.hpp"

#include <utility>

namespace extension {

SharedRows::Node &SharedRows::own_root() {
  if (root_.use_count() == 1) return *root_;
  auto node = std::make_shared<Node>();
  if (root_) node->parts.push_back(root_);
  root_ = std::move(node);
  return *root_;
}

vrs_table *SharedRows::open_table() {
  Node &root = own_root();
  if (!root.table) root.table = create<vrs_table>(vrs_table_create, 1);
  return root.table.get();
}

void SharedRows::append(const SharedRows &other) {
  if (other.root_) own_root().parts.push_back(other.root_);
}

Owned<vrs_table> SharedRows::gather() const {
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

}  // namespace extension
