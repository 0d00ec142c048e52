#include "tables/encode.hpp"

#include <cmath>

#include <algorithm>
#include <cstring>

#include "base/error.hpp"
#include "base/quote.hpp"
#include "losses/loss_catalog.hpp"
#include "scores/measures.hpp"
#include "tables/categories.hpp"

namespace vrs {
namespace {

// What a number in this role must be, if it is not; otherwise null.
const char *broken_rule(Role role, double value, bool counts) {
  if (role == Role::kFeature)
    return std::abs(value) <= kLargestFeature ? nullptr : "finite and at most 1e30 in magnitude";
  if (role == Role::kEvent) return value == 0 || value == 1 ? nullptr : "0 or 1";
  if (!(std::abs(value) <= kLargestRowValue)) return "finite and at most 1e100 in magnitude";
  if (role == Role::kExposure && value <= 0) return "positive";
  const bool amount =
      role == Role::kWeight || role == Role::kFailures || (role == Role::kTarget && counts);
  return amount && value < 0 ? "0 or more" : nullptr;
}

// What the loop over all cells needs of one feature, side by side.
class FeatureView {
 public:
  FeatureView(const Source &source, const SchemaColumn &column)
      : first_(static_cast<std::int32_t>(column.first)) {
    if (!source.categorical) {
      numbers_ = source.column->numbers().data();
      return;
    }
    codes_ = source.categories().codes().data();
    for (const Index level : source.level_of) {
      const Index place = level - column.first_coded_level();
      column_of_.push_back(place >= 0 && place < column.width() ? column.first + place : -1);
    }
  }

  // False if the row has no entry here: its number is 0, or its level has no column.
  bool write_entry(Index row, std::int32_t &index, double &value) const {
    if (numbers_ != nullptr) {
      index = first_;
      return (value = numbers_[row]) != 0;
    }
    value = 1;
    return (index = column_of_[codes_[row]]) >= 0;
  }

 private:
  std::int32_t first_;
  const double *numbers_ = nullptr;
  const std::int32_t *codes_ = nullptr;
  Buffer<std::int32_t> column_of_;  // each text
};

class Encoder {
 public:
  // Chooses the rows, checks their numbers and codes their categories.
  Encoder(const Table &table, std::vector<Source> sources, std::int32_t flags)
      : table_(table), sources_(std::move(sources)) {
    keep_whole_rows((flags & VRS_TABLE_REFUSE_MISSING) != 0);
    for (Source &source : sources_) {
      if (source.column == nullptr) continue;
      source.categorical ? code_categories(source, rows_, read(Role::kWeight))
                         : check_numbers(source);
    }
    if ((flags & VRS_TABLE_SORT_ROWS) != 0) sort_rows();
  }

  void require_rows() const {
    if (!rows_.empty()) return;
    if (table_.rows() == 0) fail(VRS_ERROR_DATA, "the table has no rows");
    const Source &worst = *std::max_element(sources_.begin(), sources_.end(),
                                            [](const auto &left, const auto &right) {
                                              return left.notes.missing < right.notes.missing;
                                            });
    fail(VRS_ERROR_DATA, "every row has a missing value; ", worst.title(), " lacks ",
         worst.notes.missing, " of ", table_.rows());
  }

  // Says by name what the fit could only say by number.
  void check_classes(std::string_view loss) {
    const Source *target = read(Role::kTarget);
    const LossTraits *traits = find_loss(loss);
    if (target == nullptr || traits == nullptr) return;
    if (has_classes(traits)) {
      const Index most = traits->labels == LabelKind::kBinary ? 2 : VRS_MAX_CLASSES;
      warnings_ = find_lost_classes(*target, sources_, rows_, most);
    }
    if (!target->categorical) return;
    const Dictionary &classes = target->coding.levels->names();
    if (classes.size() == 1) {
      fail(VRS_ERROR_DATA, target->title(), " holds only one class, ", quote_field(classes[0]),
           warnings_.empty() ? "" : "; " + warnings_.front());
    }
    if (classes.size() > 2 && traits->labels == LabelKind::kBinary &&
        read(Role::kWeight) == nullptr) {
      fail(VRS_ERROR_DATA, target->title(), " holds ", classes.size(), " classes (",
           quote_field(classes[0]), ", ", quote_field(classes[1]), ", ", quote_field(classes[2]),
           classes.size() > 3 ? ", ..." : "", "), but loss ", loss,
           " takes two; use loss multinomial for more");
    }
  }

  void check_own_levels() { warn_of_twin_levels(sources_, warnings_); }
  void check_unseen_levels() { warn_of_near_misses(sources_, warnings_); }

  // Without a constant in the model, the first factor keeps all its levels and so supplies one.
  void take_baselines(bool has_constant) {
    for (Source &source : sources_) {
      if (source.coding.role != Role::kFeature || !source.categorical) continue;
      source.coding.baseline = std::exchange(has_constant, true);
    }
  }

  [[nodiscard]] bool has_names_of(const Schema &schema) const {
    return std::equal(sources_.begin(), sources_.end(), schema.columns().begin(),
                      schema.columns().end(), [](const Source &source, const SchemaColumn &column) {
                        return source.coding.name == column.name;
                      });
  }

  [[nodiscard]] std::shared_ptr<const Schema> make_schema() const {
    std::vector<SchemaColumn> columns;
    columns.reserve(sources_.size());
    for (const Source &source : sources_) columns.push_back(source.coding);
    return std::make_shared<Schema>(std::move(columns));
  }

  Encoded finish(std::shared_ptr<const Schema> schema) && {
    if (schema->width() > VRS_MAX_COLS) {
      fail(VRS_ERROR_LIMIT, "the table's levels make ", schema->width(), " columns; the limit is ",
           VRS_MAX_COLS);
    }
    const Index features = schema->features();
    const bool dense =
        features > 0 && std::none_of(sources_.begin(), sources_.begin() + features,
                                     [](const Source &source) { return source.categorical; });
    Dataset data = adopt_matrix(length(rows_), schema->width(),
                                dense ? dense_matrix(features) : sparse_matrix(*schema));
    data.position_base = table_.index_base();
    fill_row_values(data);
    std::int32_t group = 0;
    for (const SchemaColumn &column : schema->columns()) {
      if (column.width() > 0)
        data.column_groups.insert(data.column_groups.end(), column.width(), group++);
    }
    data.schema = std::move(schema);
    TableNotes &notes = data.table_notes;
    notes.dropped_rows = table_.rows() - length(rows_);
    notes.unseen_rows = count_unseen_rows();
    for (Source &source : sources_) notes.columns.push_back(std::move(source.notes));
    notes.kept_rows = std::move(rows_);
    return {std::move(data), std::move(warnings_)};
  }

 private:
  // The source of a single role, if one is read.
  [[nodiscard]] const Source *read(Role role) const {
    for (auto at = sources_.rbegin(); at != sources_.rend() && at->coding.role >= role; ++at) {
      if (at->coding.role == role && at->column != nullptr) return &*at;
    }
    return nullptr;
  }

  void keep_whole_rows(bool refuse) {
    const Index rows = table_.rows();
    Buffer<char> whole(rows, 1);
    for (Source &source : sources_) {
      for (Index row = 0; source.column != nullptr && row < rows; ++row) {
        if (!source.column->is_missing(row)) continue;
        if (refuse) {
          fail(VRS_ERROR_DATA, source.title(), " has a missing value in row ",
               table_.first_row() + row);
        }
        whole[row] = 0;
        ++source.notes.missing;
      }
    }
    rows_.reserve(rows);
    for (Index row = 0; row < rows; ++row) {
      if (whole[row] != 0) rows_.push_back(row);
    }
  }

  void check_numbers(const Source &source) const {
    const bool counts = read(Role::kFailures) != nullptr;
    for (const Index row : rows_) {
      const char *rule = broken_rule(source.coding.role, source.number(row), counts);
      if (rule == nullptr) continue;
      fail(VRS_ERROR_DATA, source.title(), " holds ", source.number(row), " in row ",
           table_.first_row() + row, "; it must be ", rule);
    }
  }

  // By a hash of what they hold. Rows with equal hashes are all but surely equal.
  void sort_rows() {
    std::vector<std::pair<std::uint64_t, Index>> keyed;
    keyed.reserve(rows_.size());
    for (const Index row : rows_) keyed.emplace_back(0, row);
    for (const Source &source : sources_) {
      if (source.column == nullptr) continue;
      for (auto &[hash, row] : keyed) {
        const double value = value_of(source, row);
        std::uint64_t bits = 0;
        std::memcpy(&bits, &value, sizeof bits);
        hash = mix_bits(mix_bits(hash + 1) ^ bits);
      }
    }
    std::sort(keyed.begin(), keyed.end());
    for (Index i = 0; i < length(rows_); ++i) rows_[i] = keyed[i].second;
  }

  static double value_of(const Source &source, Index row) {
    return source.categorical ? source.level(row) : source.number(row);
  }

  [[nodiscard]] MatrixStorage dense_matrix(Index features) const {
    MatrixStorage matrix;
    matrix.doubles.resize(checked_product(length(rows_), features));
    double *out = matrix.doubles.data();
    for (const Index row : rows_) {
      for (Index j = 0; j < features; ++j) *out++ = sources_[j].number(row);
    }
    return matrix;
  }

  [[nodiscard]] MatrixStorage sparse_matrix(const Schema &schema) const {
    MatrixStorage matrix;
    // Only the pages that are written cost anything.
    matrix.indices.resize(checked_product(length(rows_), schema.features()));
    matrix.doubles.resize(matrix.indices.size());
    matrix.offsets.reserve(rows_.size() + 1);
    matrix.offsets.push_back(0);
    std::vector<FeatureView> features;
    features.reserve(schema.features());
    for (Index j = 0; j < schema.features(); ++j)
      features.emplace_back(sources_[j], schema.columns()[j]);
    std::int32_t *indices = matrix.indices.data();
    double *values = matrix.doubles.data();
    Index count = 0;
    for (const Index row : rows_) {
      for (const FeatureView &feature : features)
        count += feature.write_entry(row, indices[count], values[count]) ? 1 : 0;
      matrix.offsets.push_back(count);
    }
    matrix.indices.resize(count);
    matrix.doubles.resize(count);
    return matrix;
  }

  // Empty if the role is not read.
  template <class T>
  [[nodiscard]] Buffer<T> gather(Role role) const {
    const Source *source = read(role);
    Buffer<T> values(source != nullptr ? rows_.size() : 0);
    for (Index i = 0; i < length(values); ++i)
      values[i] = static_cast<T>(value_of(*source, rows_[i]));
    return values;
  }

  void fill_row_values(Dataset &data) const {
    data.labelled = read(Role::kTarget) != nullptr;
    data.labels = gather<double>(Role::kTarget);
    data.weights = gather<double>(Role::kWeight);
    data.offsets = gather<double>(Role::kOffset);
    data.events = gather<double>(Role::kEvent);
    data.strata = gather<std::int32_t>(Role::kStratum);
    data.folds = gather<std::int32_t>(Role::kFold);
    data.clusters = gather<std::int32_t>(Role::kCluster);
    if (const Source *exposure = read(Role::kExposure)) {
      data.offsets.resize(rows_.size(), 0);
      for (Index i = 0; i < length(rows_); ++i)
        data.offsets[i] += std::log(exposure->number(rows_[i]));
    }
    if (read(Role::kFailures) != nullptr) {
      if (!data.labelled || read(Role::kTarget)->categorical)
        fail(VRS_ERROR_DATA, "a column of failures needs a target that counts the successes");
      set_counts(data, gather<double>(Role::kTarget).data(), gather<double>(Role::kFailures).data(),
                 length(rows_));
    }
  }

  [[nodiscard]] Index count_unseen_rows() const {
    std::vector<const Source *> suspects;
    for (const Source &source : sources_) {
      if (source.notes.unseen > 0) suspects.push_back(&source);
    }
    return std::count_if(rows_.begin(), rows_.end(), [&](Index row) {
      return std::any_of(suspects.begin(), suspects.end(), [&](const Source *source) {
        return source->level(row) >= source->coding.level_count();
      });
    });
  }

  const Table &table_;
  std::vector<Source> sources_;
  Buffer<Index> rows_;  // those kept
  Warnings warnings_;
};

}  // namespace

Encoded encode_to_fit(const Table &table, const Options &options, std::int32_t flags) {
  Encoder encoder(table, sources_to_fit(table), flags);
  encoder.require_rows();
  const std::string_view loss =
      options.custom_loss.function != nullptr ? "custom" : std::string_view(options.loss);
  // A Cox model's baseline hazard plays the part of an intercept.
  if ((flags & VRS_TABLE_BASELINES) != 0 || (options.l2 == 0.0 && options.l1 == 0))
    encoder.take_baselines(options.intercept || loss == "cox");
  auto schema = encoder.make_schema();
  check_target_suits(*schema, loss);
  encoder.check_classes(loss);
  encoder.check_own_levels();
  return std::move(encoder).finish(std::move(schema));
}

Encoded encode_for_schema(const Table &table, const std::shared_ptr<const Schema> &schema,
                          std::int32_t flags) {
  Encoder encoder(table, sources_for_schema(table, *schema, (flags & VRS_TABLE_LABELS) != 0),
                  flags);
  encoder.check_unseen_levels();
  auto used = encoder.has_names_of(*schema) ? schema : encoder.make_schema();
  return std::move(encoder).finish(std::move(used));
}

}  // namespace vrs
