#include "json.hpp"

#include <cmath>
#include <utility>

namespace vrs::cli {
namespace {

std::string json_number(double number) { return std::isfinite(number) ? exact(number) : "null"; }

std::string json_string(std::string_view text) {
  std::string out = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < ' ') {
      out += code < 16 ? "\\u000" : "\\u001";
      out += "0123456789abcdef"[code % 16];
    } else {
      if (letter == '"' || letter == '\\') out += '\\';
      out += letter;
    }
  }
  return out + "\"";
}

}  // namespace

JsonObject::JsonObject(Output &out) : out_(out) { out_ << "{"; }

void JsonObject::add(std::string_view name, std::string_view text) {
  begin_member(name) << json_string(text);
}

void JsonObject::add(std::string_view name, double number) {
  begin_member(name) << json_number(number);
}

void JsonObject::add(std::string_view name, const std::vector<double> &numbers) {
  begin_member(name) << "[";
  std::string_view separator;
  for (const double number : numbers) {
    if (!separator.empty()) out_ << separator;
    out_ << json_number(number);
    separator = ", ";
  }
  out_ << "]";
}

void JsonObject::add(std::string_view name, const std::vector<std::string> &texts) {
  begin_member(name) << "[";
  for (const std::string &text : texts)
    out_ << (&text == texts.data() ? "" : ", ") << json_string(text);
  out_ << "]";
}

void JsonObject::close() { out_ << "}"; }

Output &JsonObject::begin_member(std::string_view name) {
  return out_ << (std::exchange(empty_, false) ? "" : ", ") << json_string(name) << ": ";
}

}  // namespace vrs::cli
