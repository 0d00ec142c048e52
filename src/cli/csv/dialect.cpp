#include "dialect.hpp"

#include "cli/library.hpp"
#include "cli/text.hpp"

namespace vrs::cli {
namespace {

char separator_named(const std::string &name) {
  if (name == "tab" || name == "\\t" || name == "\t") return '\t';
  if (name == "space") return ' ';
  if (name.size() == 1 && name[0] >= ' ' && name[0] <= '~' && name[0] != '"') return name[0];
  throw Failure("--separator is " + in_quotes(name) +
                "; it must be tab, space, or one ASCII character other than a quote");
}

}  // namespace

std::vector<Flag> dialect_flags() {
  using Takes = Flag::Takes;
  return {
      {"separator", Takes::kValue, "CHARACTER",
       "What stands between cells: a character, tab or space. Default: found from the file."},
      {"decimal", Takes::kValue, "point|comma", "The decimal mark. Default: found from the file."},
      {"encoding", Takes::kValue, "NAME",
       "Such as windows-1252 or shift_jis. UTF-8, UTF-16 and UTF-32 need no flag."},
      {"missing", Takes::kValue, "TEXT,...",
       "What marks a missing value, beside an empty cell. Default: NA, NULL and the like."},
      {"header", Takes::kBoolean, "",
       "Whether a line names the columns; if not, they are column1, column2, ... Default: true."},
  };
}

Dialect dialect_of(const Arguments &arguments) {
  Dialect dialect;
  if (arguments.has("separator")) dialect.separator = separator_named(arguments.value("separator"));
  if (const auto mark = arguments.choice("decimal", {"point", "comma"})) {
    dialect.decimal_mark = *mark == 0 ? '.' : ',';
  }
  dialect.encoding = arguments.value("encoding");
  dialect.missing_is_usual = !arguments.has("missing");
  if (!dialect.missing_is_usual) dialect.missing = arguments.items("missing");
  dialect.header = arguments.truth("header", true);
  return dialect;
}

}  // namespace vrs::cli
