// Writes JSON as it goes, since an array may hold millions of numbers.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "output.hpp"

namespace vrs::cli {

class JsonObject {
 public:
  // An object that `fill(object)` fills.
  template <class Fill>
  static void write_object(Output &out, Fill fill) {
    JsonObject object(out << "{");
    fill(object);
    out << "}";
  }

  // Text, a number, or a vector of either. A number that is not finite becomes null.
  template <class Value>
  void add(std::string_view name, const Value &value) {
    begin_member(name);
    write(value);
  }

  template <class Fill>
  void add_object(std::string_view name, Fill fill) {
    begin_member(name);
    write_object(out_, fill);
  }

  // An array of `count` objects, each filled by `fill(object, index)`.
  template <class Fill>
  void add_objects(std::string_view name, std::size_t count, Fill fill) {
    begin_member(name);
    write_array(count, [&](std::size_t index) {
      write_object(out_, [&](JsonObject &element) { fill(element, index); });
    });
  }

 private:
  explicit JsonObject(Output &out) : out_(out) {}

  void begin_member(std::string_view name) {
    if (!std::exchange(empty_, false)) out_ << ", ";
    write(name);
    out_ << ": ";
  }

  void write(double number) { out_ << (std::isfinite(number) ? exact(number) : "null"); }

  void write(std::string_view text) {
    std::string quoted = "\"";
    for (const char letter : text) {
      const auto code = static_cast<unsigned char>(letter);
      if (code < ' ') {
        quoted += code < 16 ? "\\u000" : "\\u001";
        quoted += "0123456789abcdef"[code % 16];
      } else {
        if (letter == '"' || letter == '\\') quoted += '\\';
        quoted += letter;
      }
    }
    out_ << quoted << "\"";
  }

  template <class Element>
  void write(const std::vector<Element> &elements) {
    write_array(elements.size(), [&](std::size_t index) { write(elements[index]); });
  }

  template <class WriteElement>
  void write_array(std::size_t count, WriteElement write_element) {
    out_ << "[";
    for (std::size_t index = 0; index < count; ++index) {
      if (index > 0) out_ << ", ";
      write_element(index);
    }
    out_ << "]";
  }

  Output &out_;
  bool empty_ = true;
};

// One object, on a line of its own.
template <class Fill>
void print_json(Output &out, Fill fill) {
  JsonObject::write_object(out, fill);
  out << "\n";
}

}  // namespace vrs::cli
