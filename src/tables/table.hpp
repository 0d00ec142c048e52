#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "data/schema.hpp"
#include "tables/column.hpp"

namespace vrs {

// What the caller has said of columns, by name. They need not exist until the table is encoded.
struct Declarations {
  Dictionary features;
  Dictionary dropped;
  Dictionary categorical;
  std::array<std::optional<std::string>, kRoles> single;
  std::map<std::string, std::shared_ptr<const Levels>> levels;  // of the features that fix theirs

  void declare(std::string_view name, std::string_view role);
  void set_levels(std::string_view name, Dictionary names);
  [[nodiscard]] const std::optional<std::string> &column_with(Role role) const {
    return single[static_cast<int>(role)];
  }
  // The first, if it has several.
  [[nodiscard]] std::optional<Role> single_role_of(std::string_view name) const;
  [[nodiscard]] bool is_feature(std::string_view name) const;
};

class Table {
 public:
  // Undoes what was appended through it, unless it is committed.
  class Edit {
   public:
    explicit Edit(Table &table) : table_(table), columns_(length(table.columns_)) {}
    Edit(const Edit &) = delete;
    Edit &operator=(const Edit &) = delete;
    ~Edit();

    // The column's place, which is at the end if it is new. Call it before changing a column.
    Index open(std::string_view name);
    Column &column(Index place) { return table_.columns_[place]; }
    void commit() { committed_ = true; }

   private:
    Table &table_;
    Index columns_;
    std::vector<std::pair<Index, Column::Mark>> marks_;
    bool committed_ = false;
  };

  explicit Table(int index_base) : index_base_(index_base), first_row_(index_base) {}

  [[nodiscard]] const std::vector<Column> &columns() const { return columns_; }
  [[nodiscard]] const Column *find(std::string_view name) const;  // null if there is none
  [[nodiscard]] Index rows() const;                               // of the longest column
  [[nodiscard]] int index_base() const { return index_base_; }
  [[nodiscard]] Index first_row() const { return first_row_; }  // what messages call it

  // Calls `fill` with the column `name`, which is made if it is new. A failure changes nothing.
  template <class Fill>
  void append(std::string_view name, const Fill &fill) {
    Edit edit(*this);
    fill(edit.column(edit.open(name)));
    edit.commit();
  }
  void clear() noexcept;

  Declarations declared;

 private:
  std::vector<Column> columns_;
  Dictionary names_;
  int index_base_;
  Index first_row_;
};

}  // namespace vrs
