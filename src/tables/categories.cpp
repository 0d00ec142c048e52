#include "tables/categories.hpp"

#include <cmath>

#include <algorithm>

#include "base/error.hpp"
#include "base/quote.hpp"
#include "tables/warnings.hpp"

namespace vrs {
namespace {

// Each distinct number is spelled once. Rows that are not listed become missing.
std::unique_ptr<Column> spell_column(const Source &source, const Buffer<Index> &rows) {
  auto spelled = std::make_unique<Column>("");
  Dictionary seen;
  Buffer<std::int32_t> codes;
  auto next = rows.begin();
  spelled->append_codes(source.column->rows(), [&](Index row) {
    if (next == rows.end() || *next != row) return kMissing;
    ++next;
    const double value = source.number(row);
    const Index distinct = seen.add({reinterpret_cast<const char *>(&value), sizeof value});
    if (distinct < length(codes)) return codes[distinct];
    if (!(std::abs(value) < kLargestExactWhole)) {
      fail(VRS_ERROR_DATA, source.title(), " holds ", value, ", but categories of 2^53 or more ",
           "cannot be told apart as numbers; give them as text");
    }
    return codes.emplace_back(spelled->code_of(spell_number(value)));
  });
  return spelled;
}

// Of each text, how many of the rows hold it.
template <class Counts>
Buffer<Index> count_texts(const Column &column, const Buffer<Index> &rows, const Counts &counts) {
  Buffer<Index> totals(column.texts().size(), 0);
  for (const Index row : rows) totals[column.codes()[row]] += counts(row) ? 1 : 0;
  return totals;
}

void check_level(const Source &source, std::string_view level) {
  if (is_fit_for_a_name(level)) return;
  fail(VRS_ERROR_DATA, source.title(), " holds ", quote_field(level),
       "; a level must be UTF-8 without a NUL, of at most ", kLongestText, " bytes");
}

void find_levels(Source &source, Buffer<std::int32_t> codes, const Buffer<Index> &rows,
                 const Source *weights) {
  const Column &column = source.categories();
  const Role role = source.coding.role;
  sort_as_levels(codes, column.texts());
  if (role == Role::kTarget && weights != nullptr) {
    const auto weighty = count_texts(column, rows, [&](Index i) { return weights->number(i) > 0; });
    std::stable_partition(codes.begin(), codes.end(),
                          [&](Index code) { return weighty[code] > 0; });
  }
  Dictionary names;
  for (std::int32_t level = 0; level < length(codes); ++level) {
    source.level_of[codes[level]] = level;
    if (role == Role::kCluster) continue;
    if (role != Role::kFold) check_level(source, column.texts()[codes[level]]);
    names.add(column.texts()[codes[level]]);
  }
  if (role == Role::kFold)
    source.coding.fold_names = std::make_shared<Levels>(std::exchange(names, {}));
  source.coding.levels = std::make_shared<Levels>(std::move(names));
}

void match_levels(Source &source, const Buffer<std::int32_t> &codes, const Buffer<Index> &counts) {
  const Levels &levels = *source.coding.levels;
  auto next_unseen = static_cast<std::int32_t>(levels.size());
  for (const std::int32_t code : codes) {
    const std::string_view text = source.categories().texts()[code];
    source.level_of[code] = levels.find(text, source.spelled != nullptr);
    if (source.level_of[code] != Dictionary::kAbsent) continue;
    if (source.coding.role == Role::kTarget) {
      const std::string near = near_miss(levels, text);
      fail(VRS_ERROR_DATA, source.title(), " holds ", quote_field(text),
           ", which is not one of the model's classes", near.empty() ? "" : ", but ", near);
    }
    check_level(source, text);
    if (source.notes.unseen == 0) source.notes.first_unseen = text;
    source.notes.unseen += counts[code];
    source.level_of[code] = next_unseen++;
  }
}

}  // namespace

void code_categories(Source &source, const Buffer<Index> &rows, const Source *weights) {
  if (source.column->kind() == Column::Kind::kNumbers) source.spelled = spell_column(source, rows);
  const Buffer<Index> counts = count_texts(source.categories(), rows, [](Index) { return true; });
  Buffer<std::int32_t> present;
  for (std::int32_t code = 0; code < length(counts); ++code) {
    if (counts[code] > 0) present.push_back(code);
  }
  source.level_of.assign(counts.size(), kMissing);
  if (source.coding.levels) return match_levels(source, present, counts);
  find_levels(source, std::move(present), rows, weights);
}

}  // namespace vrs
