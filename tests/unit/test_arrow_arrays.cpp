// Arrow arrays that no sound producer makes, and a stream that counts what is released.
#include <array>
#include <cstring>

#include "tables/arrow_abi.hpp"
#include "unit.hpp"
#include "vrsolver.h"

namespace {

// One array of two rows, as a stream of a single column.
struct Producer {
  Producer(const char *format, const void *values, const void *third = nullptr)
      : buffers{nullptr, values, third, nullptr} {
    schema.format = format;
    array.length = 2;
    array.n_buffers = third != nullptr ? 3 : 2;
    array.buffers = buffers.data();
  }

  template <class Struct>
  Struct lend(Struct lent) {
    ++unreleased;
    lent.private_data = this;
    lent.release = [](Struct *released) {
      --static_cast<Producer *>(released->private_data)->unreleased;
      released->release = nullptr;
    };
    return lent;
  }

  ArrowArrayStream stream() {
    ArrowArrayStream made{};
    made.get_schema = [](ArrowArrayStream *self, ArrowSchema *out) {
      auto &producer = *static_cast<Producer *>(self->private_data);
      *out = producer.lend(producer.schema);
      return 0;
    };
    made.get_next = [](ArrowArrayStream *self, ArrowArray *out) {
      auto &producer = *static_cast<Producer *>(self->private_data);
      *out = producer.batches++ == 0 ? producer.lend(producer.array) : ArrowArray{};
      return 0;
    };
    return lend(made);
  }

  std::array<const void *, 4> buffers;
  ArrowSchema schema{};
  ArrowArray array{};
  int batches = 0;
  int unreleased = 0;
};

// Null `words`: it must succeed.
void assert_outcome(Producer &producer, const char *words, const char *name = "v") {
  vrs_table *table = nullptr;
  vrs_error error;
  std::int64_t rows = -1;
  assert_int_equal(vrs_table_create(0, &table, nullptr), VRS_OK);
  ArrowArrayStream stream = producer.stream();
  const vrs_status status = vrs_table_append_arrow(table, name, &stream, &error);
  assert_that(words != nullptr
                  ? status == VRS_ERROR_DATA && std::strstr(error.message, words) != nullptr
                  : status == VRS_OK,
              "status %d: %s", status, error.message);
  assert_int_equal(producer.unreleased, 0);
  assert_int_equal(vrs_table_get_int(table, "rows", &rows, nullptr), VRS_OK);
  assert_int_equal(rows, words != nullptr ? 0 : 2);
  assert_true(vrs_table_append_arrow(table, name, &stream, nullptr) == VRS_ERROR_ARGUMENT);
  vrs_table_free(table);
  producer.batches = 0;
}

void the_struct_must_agree_with_itself(void ** /*state*/) {
  const std::array<char, 17> unaligned{};
  Producer producer("g", unaligned.data() + 1);
  producer.array.null_count = -1;
  assert_outcome(producer, nullptr);
  producer.array.offset = -1;
  assert_outcome(producer, "offset -1");
  producer.array.offset = 0;
  producer.buffers[1] = nullptr;
  assert_outcome(producer, "values are NULL");
  producer.array.n_buffers = 1;
  assert_outcome(producer, "1 of its 2 buffers");
  producer.schema.format = nullptr;
  assert_outcome(producer, "no format");
}

void strings_must_lie_in_their_buffers(void ** /*state*/) {
  const std::array<std::int32_t, 3> falling = {0, 2, 1};
  Producer strings("u", falling.data(), "ab");
  assert_outcome(strings, "from byte 2 to 1");

  std::array<std::int32_t, 8> views = {0, 0, 0, 0, 13, 0, 0, 1};
  const std::int64_t size = 14;
  Producer viewed("vu", views.data(), "fourteen bytes");
  viewed.buffers[3] = &size;
  viewed.array.n_buffers = 4;
  assert_outcome(viewed, nullptr);
  views[7] = 2;
  assert_outcome(viewed, "view 1 lies outside");
  views[7] = 0;
  views[6] = 1;
  assert_outcome(viewed, "view 1 lies outside");
}

void a_batch_must_have_its_columns(void ** /*state*/) {
  const std::array<std::int8_t, 2> values = {0, 1};
  Producer column("c", values.data());
  Producer batch("+s", nullptr);
  ArrowSchema *field = &column.schema;
  ArrowArray *child = &column.array;
  batch.schema.n_children = 1;
  batch.schema.children = &field;
  assert_outcome(batch, "0 columns", nullptr);
  batch.array.n_children = 1;
  batch.array.children = &child;
  assert_outcome(batch, nullptr, nullptr);
  ArrowSchema words{};
  words.format = "u";
  column.schema.dictionary = &words;
  assert_outcome(batch, "it is NULL", nullptr);
  batch.array.offset = 1;
  assert_outcome(batch, "its batch needs 3", nullptr);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(the_struct_must_agree_with_itself),
                              cmocka_unit_test(strings_must_lie_in_their_buffers),
                              cmocka_unit_test(a_batch_must_have_its_columns)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
