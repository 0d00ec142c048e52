// Fills tables, and turns them into data.
#include "api/handles.hpp"
#include "base/quote.hpp"
#include "tables/arrow_stream.hpp"
#include "tables/encode.hpp"
#include "tables/loss_choice.hpp"

namespace {

using namespace vrs;

std::int32_t checked_table_flags(std::int32_t flags, std::int32_t own, const char *own_name) {
  if ((flags & ~(VRS_TABLE_REFUSE_MISSING | VRS_TABLE_SORT_ROWS | own)) == 0) return flags;
  fail(VRS_ERROR_ARGUMENT, "flags is ", flags,
       "; it may hold VRS_TABLE_REFUSE_MISSING, VRS_TABLE_SORT_ROWS and ", own_name);
}

vrs_data data_of(Encoded encoded) { return {std::move(encoded.data), std::move(encoded.warnings)}; }

}  // namespace

vrs_status vrs_table_create(int32_t index_base, vrs_table **out, vrs_error *error) {
  return create(out, error, [&] {
    check_position("index_base", index_base, 2);
    return Table(index_base);
  });
}

vrs_status vrs_table_append_numbers(vrs_table *table, const char *name, const double *values,
                                    int64_t count, vrs_error *error) {
  return guard(error, [&] {
    check_input(values, "values", count);
    held(table).append(required(name, "name"), [&](Column &column) {
      column.append_numbers(count, [&](Index i) { return values[i]; });
    });
  });
}

vrs_status vrs_table_append_texts(vrs_table *table, const char *name, const char *const *texts,
                                  const int64_t *lengths, int64_t count, vrs_error *error) {
  return guard(error, [&] {
    check_input(texts, "texts", count);
    held(table).append(required(name, "name"), [&](Column &column) {
      column.append_codes(count, [&](Index i) {
        if (texts[i] == nullptr) return kMissing;
        if (lengths == nullptr) return column.code_of(texts[i]);
        if (lengths[i] < 0)
          fail(VRS_ERROR_ARGUMENT, "length ", i, " is ", lengths[i], "; it must not be negative");
        return column.code_of({texts[i], static_cast<std::size_t>(lengths[i])});
      });
    });
  });
}

vrs_status vrs_table_append_codes(vrs_table *table, const char *name, const int32_t *codes,
                                  int64_t count, const char *const *levels, int64_t level_count,
                                  vrs_error *error) {
  return guard(error, [&] {
    check_input(codes, "codes", count);
    check_input(levels, "levels", level_count, "level_count");
    held(table).append(required(name, "name"), [&](Column &column) {
      const auto position = [&](Index i) {
        const Index level = Index{codes[i]} - table->value.index_base();
        if (level < level_count) return level;
        fail(VRS_ERROR_DATA, "column ", quote_field(name), " holds the code ", codes[i],
             ", but has only ", level_count, " levels");
      };
      column.append_listed(count, level_count, position, [&](Index level) {
        return levels[level] != nullptr ? column.code_of(levels[level]) : kMissing;
      });
    });
  });
}

vrs_status vrs_table_append_arrow(vrs_table *table, const char *name,
                                  struct ArrowArrayStream *stream, vrs_error *error) {
  return guard(error, [&] {
    const ArrowOwner owner(stream);
    append_arrow(held(table), name, *required(stream, "stream"));
  });
}

vrs_status vrs_table_append_table(vrs_table *table, const vrs_table *other, vrs_error *error) {
  return guard(error, [&] {
    Table::Edit edit(held(table));
    if (required(other, "other") == table)
      fail(VRS_ERROR_ARGUMENT, "a table cannot be appended to itself");
    for (const Column &column : other->value.columns())
      edit.column(edit.open(column.name())).append(column);
    edit.commit();
  });
}

vrs_status vrs_table_declare(vrs_table *table, const char *name, const char *role,
                             vrs_error *error) {
  return guard(
      error, [&] { held(table).declared.declare(required(name, "name"), required(role, "role")); });
}

vrs_status vrs_table_set_levels(vrs_table *table, const char *name, const char *const *levels,
                                int64_t count, vrs_error *error) {
  return guard(error, [&] {
    check_input(levels, "levels", count);
    if (count == 0) fail(VRS_ERROR_ARGUMENT, "count is 0; a column needs at least one level");
    Dictionary names;
    for (Index k = 0; k < count; ++k) {
      if (is_fit_for_a_name(required(levels[k], "a level")) && names.add(levels[k]) == k) continue;
      fail(VRS_ERROR_DATA, "a level is ", quote_field(levels[k]),
           "; levels must be distinct, and UTF-8 of at most ", kLongestText, " bytes");
    }
    held(table).declared.set_levels(required(name, "name"), std::move(names));
  });
}

vrs_status vrs_table_choose_loss(const vrs_table *table, const vrs_options *options,
                                 const char **loss, const char **reason, vrs_error *error) {
  return guard(error, [&] {
    required(loss, "loss");
    required(reason, "reason");
    const LossChoice choice = loss_for_table(held(table), held_or_default(options));
    *loss = choice.loss;
    *reason = choice.reason;
  });
}

vrs_status vrs_table_clear(vrs_table *table, vrs_error *error) {
  return guard(error, [&] { held(table).clear(); });
}

vrs_status vrs_table_get_int(const vrs_table *table, const char *name, int64_t *out,
                             vrs_error *error) {
  return answer(out, error, [&] {
    return value_named<Index>(
        name, {{"rows", held(table).rows()}, {"columns", length(held(table).columns())}});
  });
}

vrs_status vrs_table_numbers(const vrs_table *table, const char *name, double *out,
                             int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const Column *column = held(table).find(required(name, "name"));
    if (column == nullptr || column->kind() != Column::Kind::kNumbers)
      fail(VRS_ERROR_DATA, "there is no numeric column ", quote_field(name));
    copy_out(column->numbers(), out, capacity);
  });
}

void vrs_table_free(vrs_table *table) { delete table; }

vrs_status vrs_data_from_table(const vrs_table *table, const vrs_options *options, int32_t flags,
                               vrs_data **out, vrs_error *error) {
  return create(out, error, [&] {
    return data_of(
        encode_to_fit(held(table), held_or_default(options),
                      checked_table_flags(flags, VRS_TABLE_BASELINES, "VRS_TABLE_BASELINES")));
  });
}

vrs_status vrs_data_for_model(const vrs_table *table, const vrs_model *model, int32_t flags,
                              vrs_data **out, vrs_error *error) {
  return create(out, error, [&] {
    const Table &source = held(table);
    const auto &schema = held(model).schema;
    if (!schema) {
      fail(VRS_ERROR_UNSUPPORTED,
           "the model was not fitted on a table, so it has no names to find its columns by");
    }
    return data_of(encode_for_schema(
        source, schema, checked_table_flags(flags, VRS_TABLE_LABELS, "VRS_TABLE_LABELS")));
  });
}

vrs_status vrs_data_kept_rows(const vrs_data *data, int64_t *out, int64_t capacity,
                              vrs_error *error) {
  return guard(error, [&] {
    const Dataset &dataset = held(data);
    if (!dataset.schema) fail(VRS_ERROR_DATA, "the data was not made from a table");
    copy_out(dataset.table_notes.kept_rows, out, capacity);
  });
}

vrs_status vrs_data_codes(const vrs_data *data, const char *role, int32_t *out, int64_t capacity,
                          vrs_error *error) {
  return guard(error, [&] {
    const Dataset &dataset = held(data);
    const std::string_view name = required(role, "role");
    if (name != "fold" && name != "cluster" && name != "stratum")
      refuse_word("role", name, "fold,cluster,stratum");
    const auto &codes = name == "fold"      ? dataset.folds
                        : name == "cluster" ? dataset.clusters
                                            : dataset.strata;
    if (length(codes) != dataset.matrix.rows)
      fail(VRS_ERROR_DATA, "the data has no ", name, " column");
    copy_out(codes, out, capacity);
  });
}
