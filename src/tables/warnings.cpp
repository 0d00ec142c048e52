#include "tables/warnings.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/quote.hpp"
#include "base/text.hpp"
#include "data/spelling.hpp"

namespace vrs {
namespace {

constexpr Index kMostListed = 5;

// "column 'a'", "column 'a' or 'b'": those that lack a value in any of `rows`.
std::string columns_lacking(const std::vector<Source> &sources, const Buffer<Index> &rows) {
  std::string list;
  Index count = 0;
  for (const Source &source : sources) {
    const auto lacks = [&](Index row) { return source.column->is_missing(row); };
    if (source.notes.missing == 0 || std::none_of(rows.begin(), rows.end(), lacks)) continue;
    if (++count > kMostListed) return list + " or another";
    list += text(count == 1 ? "column " : " or ", quote_field(source.coding.name));
  }
  return list;
}

std::string shown_level(const Source &source, Index level) {
  const std::string_view name = source.coding.levels->names()[level];
  const bool feature = source.coding.role == Role::kFeature;
  // Each part is cut on its own, so that a long name leaves room for the level.
  std::string column = quote_field(source.coding.name);
  column.back() = '=';
  return feature ? column + quote_field(name).substr(1) : quote_field(name);
}

}  // namespace

Warnings find_lost_classes(const Source &target, const std::vector<Source> &sources,
                           const Buffer<Index> &kept, Index most_classes) {
  const Column &column = *target.column;
  if (length(kept) == column.rows()) return {};
  const bool texts = column.kind() == Column::Kind::kTexts;
  std::set<double> present;
  for (const Index row : kept) {
    present.insert(column.key(row));
    if (length(present) > most_classes) return {};
  }
  std::map<std::string, Buffer<Index>> lost;  // by name, whatever the order of the rows
  for (Index row = 0; row < column.rows(); ++row) {
    if (column.is_missing(row) || present.count(column.key(row)) != 0) continue;
    const std::string name =
        texts ? std::string(column.texts()[column.codes()[row]]) : spell_number(column.key(row));
    lost[name].push_back(row);
  }
  Warnings warnings;
  for (const auto &[name, rows] : lost) {
    if (length(warnings) == kMostListed) {
      warnings.push_back(text("in all, ", lost.size(), " classes are lost to missing values"));
      break;
    }
    warnings.push_back(
        text("class ", texts ? quote_field(name) : name, " is lost, since ",
             rows.size() == 1 ? "its one row" : text("each of its ", rows.size(), " rows"),
             " lacks a value in ", columns_lacking(sources, rows)));
  }
  return warnings;
}

void warn_of_twin_levels(const std::vector<Source> &sources, Warnings &warnings) {
  for (const Source &source : sources) {
    if (!source.coding.levels || source.spelled) continue;
    const Dictionary &names = source.coding.levels->names();
    Dictionary loose;
    for (Index level = 0; level < names.size(); ++level) {
      const Index twin = loose.add(loose_spelling(names[level]));
      if (twin == level) continue;
      const bool feature = source.coding.role == Role::kFeature;
      warnings.push_back(
          text(feature ? "" : text("in ", source.title(), ", "), shown_level(source, twin), " and ",
               shown_level(source, level), " are spelled nearly alike",
               hidden_difference(names[twin], names[level]), ", but are fitted apart"));
      break;
    }
  }
}

void warn_of_near_misses(const std::vector<Source> &sources, Warnings &warnings) {
  for (const Source &source : sources) {
    if (source.notes.unseen == 0 || source.spelled) continue;
    const Dictionary &texts = source.categories().texts();
    for (Index code = 0; code < texts.size(); ++code) {
      if (source.level_of[code] < source.coding.level_count()) continue;
      const std::string near = near_miss(*source.coding.levels, texts[code]);
      if (near.empty()) continue;
      warnings.push_back(text(source.title(), " holds ", quote_field(texts[code]),
                              ", which the model has not seen, but which ", near));
      break;
    }
  }
}

std::string near_miss(const Levels &levels, std::string_view unseen) {
  const std::int32_t level = levels.find_look_alike(unseen);
  if (level == Dictionary::kAbsent) return "";
  const std::string_view known = levels.names()[level];
  return text("is spelled nearly like ", quote_field(known), hidden_difference(unseen, known));
}

}  // namespace vrs
