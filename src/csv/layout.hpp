// Finds a table's separator and its header from the start of the text.
#pragma once

#include "base/types.hpp"
#include "common/byte_stream.hpp"
#include "csv/dialect.hpp"

namespace vrs::csv {

struct Layout {
  char separator = ',';
  std::size_t header_offset = 0;  // in bytes; without a header, of the first row
  Index header_line = 1;
  bool has_title = false;  // there is text above the header
  bool row_names = false;  // each row starts with a cell that the header lacks, as R writes them
};

// The header is the line that has the most of the expected names. Nothing of `text` is used up.
Layout find_layout(ByteStream &text, const Dialect &dialect);

}  // namespace vrs::csv
