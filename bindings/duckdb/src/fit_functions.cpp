// The aggregates vrs_fit and vrs_fit_report.
#include <utility>

#include "group.hpp"
#include "output.hpp"
#include "warnings.hpp"

namespace extension {
namespace {

// A state is a pointer, which is null until the group has a row.
Group *&group_of(duckdb_aggregate_state state) { return *reinterpret_cast<Group **>(state); }

template <class Body>
void guard_aggregate(duckdb_function_info info, const Body &body) {
  guard(body, [&](const char *message) { duckdb_aggregate_function_set_error(info, message); });
}

idx_t state_size(duckdb_function_info /*info*/) { return sizeof(void *); }

void initialize(duckdb_function_info /*info*/, duckdb_aggregate_state state) {
  group_of(state) = nullptr;
}

void destroy(duckdb_aggregate_state *states, idx_t count) {
  for (idx_t k = 0; k < count; ++k) delete std::exchange(group_of(states[k]), nullptr);
}

void update(duckdb_function_info info, duckdb_data_chunk input, duckdb_aggregate_state *states) {
  guard_aggregate(info, [&] {
    const idx_t count = duckdb_data_chunk_get_size(input);
    InputColumn target(duckdb_data_chunk_get_vector(input, 0), count);
    std::vector<Field> fields = read_struct(duckdb_data_chunk_get_vector(input, 1), count);
    const bool has_options = duckdb_data_chunk_get_column_count(input) > 2;
    duckdb_vector options = has_options ? duckdb_data_chunk_get_vector(input, 2) : nullptr;
    const auto text_at = [&](idx_t row) -> std::string_view {
      if (!has_options) return "";
      if (const auto text = string_at(options, row)) return *text;
      throw Failure("the options are NULL");
    };
    std::shared_ptr<const Settings> latest;
    std::optional<TargetCopies> copies;  // under the latest settings
    for_each_set(
        count, [&](idx_t row) { return reinterpret_cast<std::uintptr_t>(states[row]); },
        [&](const Rows &rows) {
          Group *&group = group_of(states[rows[0]]);
          if (const std::string_view text = text_at(rows[0]); !latest || latest->text != text) {
            latest = group != nullptr ? group->settings() : std::make_shared<Settings>(text);
            copies.emplace(target, fields, *latest, count);
          }
          if (group == nullptr) group = new Group(latest, fields, *copies);
          for (const idx_t row : rows) group->check_settings(text_at(row));
          group->append(target, fields, rows, *copies);
        });
  });
}

// A window uses each source again, so it keeps its rows.
void combine(duckdb_function_info info, duckdb_aggregate_state *sources,
             duckdb_aggregate_state *targets, idx_t count) {
  guard_aggregate(info, [&] {
    for (idx_t k = 0; k < count; ++k) {
      const Group *source = group_of(sources[k]);
      Group *&target = group_of(targets[k]);
      if (source == nullptr) continue;
      target == nullptr ? void(target = new Group(*source)) : target->append(*source);
    }
  });
}

void write_model(const Group *group, Cell cell) {
  if (group == nullptr) return cell.set_null();
  const Outcome outcome = group->fit();
  if (outcome.status == VRS_OK) {
    const std::string &name = group->settings()->group;
    for (const std::string &warning : outcome.warnings)
      warn(name.empty() ? warning : std::string("in group '").append(name).append("', ") + warning);
    return cell.set(outcome.model);
  }
  if (!group->settings()->null_on_error) throw Failure(group->explain(outcome));
  cell.set_null();
}

Type report_type() {
  return struct_type({{"model", DUCKDB_TYPE_BLOB},
                      {"status", DUCKDB_TYPE_VARCHAR},
                      {"message", DUCKDB_TYPE_VARCHAR},
                      {"input_rows", DUCKDB_TYPE_BIGINT},
                      {"dropped_rows", DUCKDB_TYPE_BIGINT},
                      {"objective", DUCKDB_TYPE_DOUBLE},
                      {"l1", DUCKDB_TYPE_DOUBLE},
                      {"l2", DUCKDB_TYPE_DOUBLE},
                      {"cv_score", DUCKDB_TYPE_DOUBLE},
                      {"cv_standard_error", DUCKDB_TYPE_DOUBLE}});
}

void write_report(const Group *group, Cell cell) {
  const Outcome outcome =
      group != nullptr ? group->fit() : Outcome{"", VRS_ERROR_DATA, "there are no rows", {}};
  idx_t next = 0;
  cell.member(next++).set_or_null(outcome.model);
  cell.member(next++).set(vrs_status_name(outcome.status));
  cell.member(next++).set_or_null(outcome.message_and_warnings());
  for (const int64_t count : {outcome.rows, outcome.dropped_rows}) cell.member(next++).set(count);
  for (const double figure :
       {outcome.objective, outcome.l1, outcome.l2, outcome.cv_score, outcome.cv_standard_error})
    cell.member(next++).set(figure);
}

// All groups that end together must agree, which leaves still less to chance.
void check_target_copies(duckdb_aggregate_state *states, idx_t count) {
  const auto has_rows = [](duckdb_aggregate_state state) { return group_of(state) != nullptr; };
  auto *const first = std::find_if(states, states + count, has_rows);
  if (first == states + count) return;
  TargetCopies copies = group_of(*first)->target_copies();
  for (idx_t k = 0; k < count; ++k) {
    if (has_rows(states[k])) copies.merge(group_of(states[k])->target_copies());
  }
  copies.check(*group_of(*first)->settings());
}

template <void (*kWrite)(const Group *, Cell)>
void finalize(duckdb_function_info info, duckdb_aggregate_state *states, duckdb_vector result,
              idx_t count, idx_t offset) {
  guard_aggregate(info, [&] {
    check_target_copies(states, count);
    for (idx_t k = 0; k < count; ++k) kWrite(group_of(states[k]), {result, offset + k});
  });
}

void register_aggregate(duckdb_connection connection, const char *name, const Type &result,
                        duckdb_aggregate_finalize_t finish) {
  const Type any = plain_type(DUCKDB_TYPE_ANY);
  const Type text = plain_type(DUCKDB_TYPE_VARCHAR);
  duckdb_aggregate_function_set set = duckdb_create_aggregate_function_set(name);
  for (const bool has_options : {false, true}) {
    duckdb_aggregate_function function = duckdb_create_aggregate_function();
    duckdb_aggregate_function_set_name(function, name);
    duckdb_aggregate_function_add_parameter(function, any.get());
    duckdb_aggregate_function_add_parameter(function, any.get());
    if (has_options) duckdb_aggregate_function_add_parameter(function, text.get());
    duckdb_aggregate_function_set_return_type(function, result.get());
    duckdb_aggregate_function_set_functions(function, state_size, initialize, update, combine,
                                            finish);
    duckdb_aggregate_function_set_destructor(function, destroy);
    duckdb_aggregate_function_set_special_handling(function);  // rows with a NULL are counted
    duckdb_add_aggregate_function_to_set(set, function);
    duckdb_destroy_aggregate_function(&function);
  }
  const duckdb_state state = duckdb_register_aggregate_function_set(connection, set);
  duckdb_destroy_aggregate_function_set(&set);
  if (state != DuckDBSuccess) throw Failure(std::string("could not register ") + name);
}

}  // namespace

void register_fit_functions(duckdb_connection connection) {
  register_aggregate(connection, "vrs_fit", plain_type(DUCKDB_TYPE_BLOB), finalize<write_model>);
  register_aggregate(connection, "vrs_fit_report", report_type(), finalize<write_report>);
}

}  // namespace extension
