#include "csv_files.hpp"

#include "cli/input/iconv.hpp"
#include "cli/output.hpp"
#include "cli/text.hpp"
#include "common/line_breaks.hpp"

namespace vrs::cli {

FlagGroup with_dialect_flags(std::vector<Flag> flags) {
  const std::vector<Flag> dialect{
      {"separator", "CHARACTER",
       "What stands between cells: a character, tab or space. Default: found from the file."},
      {"decimal", "point|comma", "The decimal mark. Default: found from the file."},
      {"encoding", "NAME",
       "Such as windows-1252 or shift_jis. UTF-8, UTF-16 and UTF-32 need no flag."},
      {"missing", "TEXT,...",
       "What marks a missing value, beside an empty cell. Default: NA, NULL and the like."},
      {"header", Flag::kBoolean,
       "Whether a line names the columns; if not, they are column1, column2, ... Default: true."},
  };
  flags.insert(flags.end(), dialect.begin(), dialect.end());
  return {"Tables", flags};
}

std::string with_flags(std::string message) {
  static constexpr std::array<std::pair<std::string_view, const char *>, 7> kAdvice{{
      {"set \"header\" to false", "give --no-header"},
      {"set \"decimal\" to point or comma", "give --decimal point or --decimal comma"},
      {"the setting \"decimal\"", "--decimal"},
      {"the setting \"missing\"", "--missing"},
      {"convert it to UTF-8", "give --encoding"},
      {"needs converting to UTF-8", "needs an --encoding"},
      {"another encoding, or is cut off", "another --encoding, or is cut off"},
  }};
  for (const auto &[setting, flag] : kAdvice) {
    const std::size_t start = message.size() - std::min(setting.size(), message.size());
    if (message.substr(start) == setting) return message.substr(0, start) + flag;
  }
  return message;
}

CsvFiles::CsvFiles(const Arguments &arguments, const std::vector<std::string> &expected,
                   const char *empty_rows)
    : arguments_(arguments), csv_(create<vrs_csv>(vrs_csv_create)) {
  const auto set = [&](const char *name, const std::string &value) {
    vrs_error error{};
    if (vrs_csv_set(csv_.get(), name, value.c_str(), &error) < 0)
      throw Failure(std::string("--") + error.message);
  };
  if (arguments.has("separator")) set("separator", arguments.value("separator"));
  if (arguments.choice("decimal", {"point", "comma"})) set("decimal", arguments.value("decimal"));
  if (arguments.has("missing")) set("missing", "");
  for (const std::string &spelling : arguments.items("missing")) set("missing", spelling);
  set("header", arguments.truth("header", true) ? "true" : "false");
  for (const std::string &name : expected) set("expect", name);
  set("empty_rows", empty_rows);
}

// A failure to read, or damage to a compressed file, is told in place of what the library made of
// it.
template <class... Values>
void CsvFiles::call_on_file(Values... function_and_arguments) try {
  call(function_and_arguments...);
} catch (const Failure &failure) {
  if (reader_.failure) std::rethrow_exception(reader_.failure);
  if (input_) input_->rule_out_damage();
  throw Failure(with_flags(failure.what()));
}

void CsvFiles::open(const std::string &path) {
  input_.emplace(path, "a CSV table", [&](ByteStream bytes) {
    return from_encoding(std::move(bytes), arguments_.value("encoding"));
  });
  reader_.reader = std::ref(input_->text());
  call_on_file(vrs_csv_open_stream, csv_.get(), shown_name(path).c_str(), LibraryReader::read,
               &reader_);
  const std::vector<std::string> names = list("columns");
  names_ = {names.begin(), names.end()};
}

std::vector<std::string> CsvFiles::list(const char *name) const {
  return get_names(vrs_csv_names, csv_.get(), name);
}

std::int64_t CsvFiles::integer(const char *name) const {
  return get<std::int64_t>(vrs_csv_get_int, csv_.get(), name);
}

bool CsvFiles::has(const std::string &name) const {
  return names_.count(with_line_breaks(name, "\n")) != 0;
}

// The library's refusal suggests other columns, and lacks only the purpose.
void CsvFiles::require(const std::string &name, const std::string &purpose) try {
  if (!has(name)) select(name, VRS_CSV_AUTO);
} catch (const Failure &failure) {
  std::string message = failure.what();
  const std::string start = "there is no column " + in_quotes(name);
  if (const std::size_t at = message.find(start); at != message.npos)
    message.insert(at + start.size(), ", which " + purpose);
  throw Failure(message);
}

std::vector<std::string> CsvFiles::listed_by(const std::string &flag) {
  std::vector<std::string> names;
  for (const std::string &value : arguments_.values(flag)) {
    for (const std::string &name : has(value) ? std::vector{value} : list_items(value)) {
      require(name, "--" + flag + " names");
      names.push_back(name);
    }
  }
  return names;
}

void CsvFiles::select(const std::string &name, std::int32_t kind) {
  call_on_file(vrs_csv_select, csv_.get(), name.c_str(), kind);
}

void CsvFiles::read(std::int64_t most_rows, std::int64_t most_bytes) {
  call_on_file(vrs_csv_read, csv_.get(), most_rows, most_bytes);
  if (integer("ended") != 0) input_.reset();
}

void CsvFiles::tell_findings(bool quiet) const {
  for (const std::string &warning : list("warnings")) tell("warning: " + warning);
  if (quiet) return;
  for (const std::string &note : list("notes")) tell("note: " + with_flags(note));
}

Owned<vrs_table> CsvFiles::take_table() try {
  return create<vrs_table>(vrs_csv_table, csv_.get());
} catch (const Failure &failure) {
  throw Failure(with_flags(failure.what()));
}

vrs_csv_column_info CsvFiles::column(std::int64_t index) const {
  return get_info<vrs_csv_column_info>(vrs_csv_column, csv_.get(), index);
}

std::optional<std::string> CsvFiles::place_of(std::int64_t row) const {
  const char *file = nullptr;
  std::int64_t line = 0;
  if (vrs_csv_locate(csv_.get(), row, &file, &line, nullptr) < 0) return std::nullopt;
  return "line " + std::to_string(line) + " of " + file;
}

}  // namespace vrs::cli
