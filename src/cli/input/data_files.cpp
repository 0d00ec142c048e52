#include "data_files.hpp"

#include <charconv>
#include <filesystem>

#include "cli/output.hpp"
#include "common/index_comment.hpp"
#include "common/signatures.hpp"

namespace vrs::cli {
namespace {

// The first bytes of a file that can be read again afterwards.
std::optional<std::string> start_of_regular_file(const std::string &path) {
  std::error_code ignored;
  // Opening /dev/stdin twice may share one position.
  if (path == "-" || path.rfind("/dev/", 0) == 0 ||
      !std::filesystem::is_regular_file(path, ignored)) {
    return std::nullopt;
  }
  return about_file(path, [&] { return std::string(ByteStream(open_bytes(path)).peek()); });
}

bool is_plain_file(const TextPart &part) {
  const std::optional<std::string> start =
      part.open ? std::nullopt : start_of_regular_file(part.path);
  return start && compression_of(*start).empty();
}

// The index base that a comment before the first row states.
std::optional<int> base_in_heading(std::string_view text) {
  remove_prefix(text, kByteOrderMark);
  for (std::size_t at = text.find_first_not_of(" \t\r\n"); at != text.npos && text[at] == '#';
       at = text.find_first_not_of(" \t\r\n", text.find_first_of("\r\n", at))) {
    if (const std::optional<int> stated = stated_index_base(text.substr(at))) return stated;
  }
  return std::nullopt;
}

// The library's "line N: ..." counts the lines of the joined text.
std::string with_place(std::string_view message, const JoinedText &text) {
  if (!remove_prefix(message, "line ")) {
    return shown_name(text.latest_path()) + ": " + std::string(message);
  }
  std::int64_t line = 1;
  const char *const end = message.data() + message.size();
  const char *const rest = std::from_chars(message.data(), end, line).ptr;
  return text.place_of(line) + std::string(rest, end);
}

Owned<vrs_data> read_joined(JoinedText &text, std::int32_t index_base) {
  LibraryReader state{[&](char *buffer, std::size_t room) { return text.read(buffer, room); }, {}};
  try {
    return create<vrs_data>(vrs_data_read_libsvm_stream, LibraryReader::read, &state, index_base);
  } catch (const Failure &failure) {
    if (state.failure) std::rethrow_exception(state.failure);
    text.rule_out_damage();
    throw Failure(with_place(failure.what(), text));
  }
}

// `cat` makes one row of two where a file lacks its last line break, and the result is valid text.
std::vector<std::string> warnings_about_rows(const vrs_data *data, const JoinedText &text) {
  const std::string advice =
      "; if two files were joined here without a line break, add one, or give them to fit as "
      "separate FILEs";
  const std::int64_t repeat = integer(data, "first_repeat_line");
  const std::int64_t unsorted = integer(data, "first_unsorted_line");
  std::vector<std::string> warnings;
  // Some writers keep no order. Disorder is suspect only where nearly every row is in order.
  constexpr std::int64_t kRowsForEachSuspect = 20;
  if (unsorted != repeat &&
      integer(data, "unsorted_rows") * kRowsForEachSuspect <= integer(data, "rows")) {
    warnings.push_back(text.place_of(unsorted) + ": the indices fall, unlike those of most rows" +
                       advice);
  }
  if (repeat != 0) {
    warnings.push_back(text.place_of(repeat) + ": an index repeats, and its values are summed" +
                       advice);
  }
  return warnings;
}

}  // namespace

IndexBase::IndexBase(std::optional<std::int32_t> flag, const vrs_model *model) : asked(flag) {
  if (model != nullptr) of_model = static_cast<std::int32_t>(integer(model, "index_base"));
}

std::int32_t choose_index_base(const IndexBase &base, std::string_view start) {
  if (base.asked) return *base.asked;
  if (base.of_model == VRS_INDEX_BASE_AUTO) return VRS_INDEX_BASE_AUTO;
  return base_in_heading(start).value_or(base.of_model);
}

TextData read_text(std::vector<TextPart> parts, const IndexBase &base) {
  // The library needs less memory where it can see the file's size.
  const bool by_name = parts.size() == 1 && is_plain_file(parts.front());
  JoinedText text(std::move(parts));
  const std::int32_t index_base = choose_index_base(base, text.start());
  TextData read;
  read.data = by_name
                  ? create<vrs_data>(vrs_data_read_libsvm, text.latest_path().c_str(), index_base)
                  : read_joined(text, index_base);
  read.warnings = warnings_about_rows(read.data.get(), text);
  return read;
}

void warn_of_index_base(const vrs_data *data, const IndexBase &base) {
  const std::int64_t used = integer(data, "index_base");
  const std::string read_as =
      "warning: the data is read as " + std::to_string(used) + "-based, but ";
  const std::string other = std::to_string(1 - used) + "-based";
  if (integer(data, "stated_index_base") == 1 - used) {
    tell(read_as + "a comment in it says that it is " + other);
  }
  if (base.of_model != 1 - used) return;
  tell(read_as + "the model's training data was read as " + other +
       ". If both were written alike, every column is shifted by one: " +
       (used == 0 ? "a 0-based file that never uses column 0 is taken for 1-based, so refit with "
                    "--index-base 0"
                  : "use --index-base 0 here, or refit with --index-base 1"));
}

Owned<vrs_data> read_data_files(const std::vector<std::string> &paths, const IndexBase &base) {
  std::vector<TextPart> parts;
  parts.reserve(paths.size());
  for (const std::string &path : paths) parts.push_back({path, {}, {}});
  TextData read = read_text(std::move(parts), base);
  for (const std::string &warning : read.warnings) tell("warning: " + warning);
  warn_of_index_base(read.data.get(), base);
  return std::move(read.data);
}

bool is_saved_model(const std::string &path) {
  return kModelSignature.matches(start_of_regular_file(path).value_or(""));
}

}  // namespace vrs::cli
