#include "algebra/sliced_lines.hpp"

#include <algorithm>
#include <array>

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

}  // namespace vrs
