#include "algebra/sliced_lines.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace vrs {
namespace {

// Longer lines are cut, since every length that occurs costs some padding.
constexpr Index kLongestPiece = 32;

template <class Visit>
void for_pieces(const SlicedLines::Source &source, const Visit &visit) {
  for (Index line = 0; line < source.count; ++line) {
    const Index end = source.offsets[line + 1];
    for (Index start = source.offsets[line]; start < end; start += kLongestPiece)
      visit(line, start, std::min(end - start, kLongestPiece));
  }
}

}  // namespace

SlicedLines::SlicedLines(const Source &source) {
  constexpr Index kLines = Slices::kLines;
  using ByLength = std::array<Index, kLongestPiece + 1>;
  ByLength counts{};
  for_pieces(source, [&](Index /*line*/, Index /*start*/, Index size) { ++counts[size]; });
  ByLength first_line{};
  ByLength first_entry{};
  Index lines = 0;
  Index entries = 0;
  for (Index size = 1; size <= kLongestPiece; ++size) {
    if (counts[size] == 0) continue;
    runs_.push_back({static_cast<std::int32_t>(size), static_cast<std::int32_t>(counts[size])});
    const Index padded = (counts[size] + kLines - 1) / kLines * kLines;
    first_line[size] = lines;
    first_entry[size] = entries;
    lines += padded;
    entries += padded * size;
  }
  lines_.assign(lines, 0);
  places_.assign(entries, 0);
  values_.assign(source.values != nullptr ? entries : 0, 0);
  counts = {};
  for_pieces(source, [&](Index line, Index start, Index size) {
    const Index rank = counts[size]++;
    const Index at = first_entry[size] + rank / kLines * kLines * size + rank % kLines;
    lines_[first_line[size] + rank] = static_cast<std::uint16_t>(line);
    for (Index k = 0; k < size; ++k)
      places_[at + k * kLines] = static_cast<std::uint16_t>(source.places[start + k]);
    for (Index k = 0; source.values != nullptr && k < size; ++k)
      values_[at + k * kLines] = source.values[start + k];
  });
}

SlicedLines SlicedLines::transposed(const Source &source, Index width) {
  // Each line's start is held one place late, where filling the line turns it into its end.
  Buffer<Index> starts(width + 2, 0);
  for (Index e = source.offsets[0]; e < source.offsets[source.count]; ++e)
    ++starts[source.places[e] + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Buffer<std::int32_t> places(starts.back());
  Vector values(source.values != nullptr ? starts.back() : 0);
  for (Index line = 0; line < source.count; ++line) {
    for (Index e = source.offsets[line], end = source.offsets[line + 1]; e < end; ++e) {
      const Index at = starts[source.places[e] + 1]++;
      places[at] = static_cast<std::int32_t>(line);
      if (source.values != nullptr) values[at] = source.values[e];
    }
  }
  return SlicedLines({width, starts.data(), places.data(), data_or_null(values)});
}

}  // namespace vrs
