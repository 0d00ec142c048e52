// Reads LIBSVM text from one or more files, and warns of what is valid but probably not meant.
#pragma once

#include <optional>

#include "joined_text.hpp"

namespace vrs::cli {

// What is known of the index base before the text is read.
struct IndexBase {
  IndexBase() = default;
  IndexBase(std::optional<std::int32_t> flag, const vrs_model *model);  // `model` may be null

  std::optional<std::int32_t> asked;
  std::int32_t of_model = VRS_INDEX_BASE_AUTO;
};

// The first of these: the flag's base, one stated at the text's `start`, the model's, automatic.
std::int32_t choose_index_base(const IndexBase &base, std::string_view start);

struct TextData {
  Owned<vrs_data> data;
  std::vector<std::string> warnings;  // about its rows
};

TextData read_text(std::vector<TextPart> parts, const IndexBase &base);

// Warns if the base that `data` was read with is not the model's, or not the one that it states.
void warn_of_index_base(const vrs_data *data, const IndexBase &base);

// read_text() of whole files, with all warnings told.
Owned<vrs_data> read_data_files(const std::vector<std::string> &paths, const IndexBase &base);

bool is_saved_model(const std::string &path);

}  // namespace vrs::cli
