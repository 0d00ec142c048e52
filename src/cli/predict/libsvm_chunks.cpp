#include "libsvm_chunks.hpp"

#include <algorithm>

#include "common/decimal.hpp"
#include "common/encoding.hpp"

namespace vrs::cli {

LibsvmChunks::LibsvmChunks(const std::string &path, const IndexBase &base)
    : path_(path), input_(path, "LIBSVM text"), base_(base) {
  base_.asked = choose_index_base(base, input_.text().peek(kBlockBytes));
}

// False at the end of the text.
bool LibsvmChunks::append_line(std::string &chunk) {
  ByteStream &text = input_.text();
  const std::size_t start = chunk.size();
  for (std::string_view block = text.peek(); !block.empty(); block = text.peek()) {
    std::size_t length = 0;
    while (length < block.size() && !is_line_break(block[length])) ++length;
    const bool ends = length < block.size();
    const bool after_return = ends && block[length] == '\r';
    chunk += block.substr(0, length);
    text.skip(length + (ends ? 1 : 0));
    // No field is this long, so the library will refuse it, and the rest need not be held.
    const bool endless = !ends && length >= kBlockBytes && block.find_first_of(" \t") == block.npos;
    if (endless && chunk.find('#', start) == chunk.npos) return false;
    if (!ends) continue;
    if (after_return && text.peek().substr(0, 1) == "\n") text.skip(1);
    chunk += '\n';
    return true;
  }
  return false;
}

// Puts the label 0 before a row that has none, but only if the first row had none either.
// Otherwise a missing label is a fault, which the library reports.
void LibsvmChunks::supply_label(std::string &chunk, std::size_t start) {
  if (labelled_ == true) return;
  std::string_view line = std::string_view(chunk).substr(start);
  remove_prefix(line, kByteOrderMark);
  line.remove_prefix(std::min(line.find_first_not_of(" \t\n"), line.size()));
  if (line.empty() && labelled_ && first_blank_line_ == 0) first_blank_line_ = lines_ + 1;
  if (line.empty() || line.front() == '#') return;
  has_inner_blank_ = first_blank_line_ != 0;
  const std::size_t after_index = line.find_first_not_of("0123456789");
  const bool lacks_label =
      is_digit(line.front()) && after_index != line.npos && line[after_index] == ':';
  if (!labelled_) labelled_ = !lacks_label;
  if (lacks_label) chunk.insert(chunk.size() - line.size(), "0 ");
}

TextData LibsvmChunks::next(std::int64_t most_lines, std::size_t most_bytes) {
  const std::int64_t lines_before = lines_;
  std::string chunk;
  while (has_more_ && lines_ - lines_before < most_lines && chunk.size() < most_bytes) {
    const std::size_t start = chunk.size();
    has_more_ = append_line(chunk);
    supply_label(chunk, start);
    ++lines_;
  }
  try {
    return read_text({{path_, [&] { return reader_of(chunk); }, [&] { return lines_before; }}},
                     base_);
  } catch (const Failure &) {
    input_.rule_out_damage();
    throw;
  }
}

}  // namespace vrs::cli
