#pragma once

#include <string_view>
#include <vector>

#include "output.hpp"

namespace vrs::cli {

// Writes one object as it goes, since an array may hold millions of numbers. A number that is not
// finite becomes null.
class JsonObject {
 public:
  explicit JsonObject(Output &out);

  void add(std::string_view name, std::string_view text);
  void add(std::string_view name, double number);
  void add(std::string_view name, const std::vector<double> &numbers);
  void add(std::string_view name, const std::vector<std::string> &texts);

  // An object that `fill(object)` fills.
  template <class Fill>
  void add_object(std::string_view name, Fill fill) {
    JsonObject member(begin_member(name));
    fill(member);
    member.close();
  }

  // An array of `count` objects, each filled by `fill(object, index)`.
  template <class Fill>
  void add_objects(std::string_view name, std::size_t count, Fill fill) {
    begin_member(name) << "[";
    for (std::size_t index = 0; index < count; ++index) {
      if (index > 0) out_ << ", ";
      JsonObject element(out_);
      fill(element, index);
      element.close();
    }
    out_ << "]";
  }

  void close();

 private:
  Output &begin_member(std::string_view name);

  Output &out_;
  bool empty_ = true;
};

}  // namespace vrs::cli
