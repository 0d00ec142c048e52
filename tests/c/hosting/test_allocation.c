/* Fails each allocation and each thread start of every entry point in turn, once and then for good.
 * The call must fail cleanly or give its usual result, leak nothing, and leave its handles usable.
 */
#define _GNU_SOURCE /* for RTLD_NEXT */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/allocation_sweep.h"
#include "support/sum.h"
#include "support/table.h"

static const char libsvm_text[] = "1 1:0.5 3:2 # comment\r\n-1 3:1 2:1e-3\n\n1\n";

CALL(data_from_csr) {
  const Problem *p = &in->problem;
  return vrs_data_from_csr(p->rows, p->cols, p->starts, p->indices, p->values, p->labels,
                           &out->data, &out->error);
}

/* The same arrays, read in each layout: as CSR they are unsorted and hold a duplicate. */
static int32_t layout;

CALL(data_from_matrix) {
  const bool sparse = layout == VRS_LAYOUT_CSR || layout == VRS_LAYOUT_CSC;
  const vrs_matrix matrix = {.size = sizeof matrix,
                             .layout = layout,
                             .value_type = VRS_TYPE_FLOAT32,
                             .offset_type = sparse ? VRS_TYPE_INT64 : 0,
                             .index_type = sparse ? VRS_TYPE_INT32 : 0,
                             .flags = VRS_MATRIX_COPY,
                             .rows = 2,
                             .cols = 2,
                             .values = (float[]){1, 2, 3, 4},
                             .offsets = sparse ? (int64_t[]){0, 3, 4} : NULL,
                             .indices = sparse ? (int32_t[]){1, 0, 1, 0} : NULL};
  return vrs_data_from_matrix(&matrix, (double[]){3, 4}, &out->data, &out->error);
}

CALL(set_weights) {
  return vrs_data_set_weights(in->data, in->problem.labels, in->problem.rows, &out->error);
}
CALL(set_offsets) {
  return vrs_data_set_offsets(in->data, in->problem.labels, in->problem.rows, &out->error);
}
CALL(bad_weights) {
  return vrs_data_set_weights(in->data, in->problem.values, in->problem.rows, &out->error);
}

static int32_t read_text(void *user, void *buffer, int64_t capacity, int64_t *count) {
  const char **rest = user;
  *count = capacity > 0 && **rest != '\0';
  if (*count > 0) *(char *)buffer = *(*rest)++;
  return 0;
}

CALL(read_stream) {
  const char *rest = libsvm_text;
  return vrs_data_read_libsvm_stream(read_text, (void *)&rest, VRS_INDEX_BASE_AUTO, &out->data,
                                     &out->error);
}
CALL(read_bad_stream) {
  const char *rest = "1 1:0.5\n1 3:0,5\n";
  return vrs_data_read_libsvm_stream(read_text, (void *)&rest, VRS_INDEX_BASE_AUTO, &out->data,
                                     &out->error);
}
CALL(read_file) { return vrs_data_read_libsvm(in->file, 1, &out->data, &out->error); }

static void make_file(Inputs *in) {
  (void)snprintf(in->file, sizeof in->file, "%s/vrsolver-test-XXXXXX", P_tmpdir);
  const int descriptor = mkstemp(in->file);
  assert_true(descriptor >= 0);
  assert_int_equal(write(descriptor, libsvm_text, strlen(libsvm_text)), strlen(libsvm_text));
  assert_int_equal(close(descriptor), 0);
}

TEST(data) {
  Inputs in = small_inputs(POISSON, " ");
  assert_true(sweep(data_from_csr, &in) > 0);
  for (layout = VRS_LAYOUT_CSR; layout <= VRS_LAYOUT_COL_MAJOR; ++layout)
    sweep(data_from_matrix, &in);
  sweep(set_weights, &in);
  sweep(set_offsets, &in);
  sweep(bad_weights, &in);
  sweep(read_stream, &in);
  sweep(read_bad_stream, &in);
  make_file(&in);
  sweep(read_file, &in);
  assert_int_equal(unlink(in.file), 0);
  inputs_free(&in);
}

CALL(create_options) { return vrs_options_create(&out->options, &out->error); }
CALL(copy_options) { return vrs_options_copy(in->options, &out->options, &out->error); }
CALL(set_text) { return vrs_options_set(in->options, "method", "adaptive_svrg", &out->error); }
CALL(set_real) { return vrs_options_set_real(in->options, "tolerance", 1e-3, &out->error); }
CALL(set_int) { return vrs_options_set_int(in->options, "seed", 7, &out->error); }
CALL(set_unknown) { return vrs_options_set(in->options, "tolerence", "1", &out->error); }
CALL(set_factors) {
  return vrs_options_set_penalty_factors(in->options, (double[]){1, 0, 2, 1}, 4, &out->error);
}
CALL(set_start) { return vrs_options_set_start(in->options, in->fit.model, &out->error); }
CALL(fit) { return vrs_fit(in->data, in->options, &out->model, &out->report, &out->error); }

TEST(options) {
  Inputs in = small_inputs(LOGISTIC, " ");
  assert_true(sweep(create_options, &in) > 0);
  sweep(set_text, &in);
  sweep(set_real, &in);
  sweep(set_int, &in);
  sweep(set_unknown, &in);
  sweep(set_factors, &in);
  sweep(set_start, &in);
  sweep(copy_options, &in);
  sweep(fit, &in);
  inputs_free(&in);
}

TEST(fits_by_every_method) {
  Inputs in = small_inputs(LOGISTIC, "max_passes=20");
  for (int m = 0; m < METHOD_COUNT; ++m) {
    options_apply(in.options, "method=%s", method_names[m]);
    assert_true(sweep_schedule(&allocations, method_names[m], fit, &in) > 0);
  }
  inputs_free(&in);
}

TEST(fits_of_every_loss_and_penalty) {
  const char *const penalties[] = {"l2=0.1", "l1=0.02 standardize=true", "l2=0"};
  for (int run = 0; run < ALL_LOSS_COUNT * COUNT(penalties); ++run) {
    const Loss loss = (Loss)(run % ALL_LOSS_COUNT);
    Inputs in = small_inputs(loss, penalties[run / ALL_LOSS_COUNT]);
    options_apply(in.options, "loss=%s", loss_name(loss));
    assert_true(sweep_schedule(&allocations, loss_name(loss), fit, &in) > 0);
    inputs_free(&in);
  }
}

CALL(set_counts) {
  return vrs_data_set_counts(in->data, in->problem.labels, in->problem.events, in->problem.rows,
                             &out->error);
}
CALL(set_events) {
  return vrs_data_set_events(in->data, in->problem.events, in->problem.rows, &out->error);
}
CALL(set_strata) {
  return vrs_data_set_strata(in->data, in->problem.indices, in->problem.rows, &out->error);
}
CALL(predict_survival) {
  return vrs_predict_survival(in->fit.model, in->data, in->problem.labels, 3, out->numbers,
                              CAPACITY, &out->error);
}

TEST(counts_and_times) {
  Inputs in = small_inputs(COX, "loss=cox l2=0");
  sweep(predict_survival, &in);
  assert_true(sweep(set_events, &in) > 0);
  assert_true(sweep(set_strata, &in) > 0);
  assert_true(sweep(set_counts, &in) > 0);
  sweep(set_weights, &in);
  inputs_free(&in);

  /* The difference of the columns orders the times, which takes the linear programme to find. */
  const double x[] = {3, 0, 4, 2, 1, 0, 3, 3};
  in = inputs_for(problem_from_dense(COX, 4, 2, x, (double[]){1, 2, 3, 4}), "loss=cox l2=0");
  assert_true(sweep(fit, &in) > 0);
  inputs_free(&in);
}

CALL(minimize) {
  return vrs_minimize(in->problem.rows, in->problem.cols + 1, sum_of_rows, &in->problem,
                      in->options, out->numbers, &out->report, &out->error);
}
CALL(check_sum) {
  return vrs_check_sum(in->problem.rows, in->problem.cols + 1, sum_of_rows, &in->problem,
                       out->numbers, NULL, &out->error);
}
CALL(check_loss) {
  return vrs_check_loss(in->data, loss_of_rows, &in->problem, VRS_LOSS_HAS_SECOND, NULL, NULL,
                        &out->error);
}
CALL(rate) {
  return vrs_convergence_rate("sarah", "weighted", 1, 0.1, 0.5, 60, out->numbers, &out->error);
}

static int32_t reduce_alone(void *user, double *values, int64_t count, int32_t operation) {
  (void)user, (void)values, (void)count, (void)operation;
  return 0;
}

TEST(callbacks) {
  Inputs in = small_inputs(LOGISTIC, "l2=0.1");
  assert_true(sweep(minimize, &in) > 0);
  sweep(check_sum, &in);
  sweep(check_loss, &in);
  sweep(rate, &in);
  assert_ok(vrs_options_set_loss(in.options, loss_of_rows, &in.problem, 0, NULL));
  sweep(fit, &in);
  assert_ok(vrs_options_set_loss(in.options, NULL, NULL, 0, NULL));
  assert_ok(vrs_options_set_collective(in.options, 0, 1, reduce_alone, NULL, NULL));
  sweep(fit, &in);
  inputs_free(&in);

  in = small_inputs(LOGISTIC,
                    "l2=0.1 method=bb_sarah lipschitz=5 strong_convexity=0.1 max_passes=20");
  sweep(minimize, &in);
  inputs_free(&in);
}

CALL(create_model) {
  return vrs_model_create("logistic", 2, 1, (double[]){1, 2}, (double[]){3}, (double[]){0, 1}, 2,
                          &out->model, &out->error);
}
CALL(predict) {
  return vrs_predict(in->fit.model, in->data, VRS_PREDICT_CLASS, out->numbers, CAPACITY,
                     &out->error);
}
CALL(serialize) {
  return vrs_model_serialize(in->fit.model, in->bytes, CAPACITY, &in->byte_count, &out->error);
}
CALL(deserialize) {
  return vrs_model_deserialize(in->bytes, in->byte_count, &out->model, &out->error);
}
CALL(save) { return vrs_model_save(in->fit.model, in->file, &out->error); }
CALL(load) { return vrs_model_load(in->file, &out->model, &out->error); }
CALL(unknown_figure) {
  return vrs_report_get_real(in->fit.report, "objektive", out->numbers, &out->error);
}

TEST(models) {
  Inputs in = small_inputs(MULTINOMIAL, " ");
  assert_true(sweep(create_model, &in) > 0);
  sweep(predict, &in);
  sweep(serialize, &in);
  sweep(deserialize, &in);
  sweep(unknown_figure, &in);
  make_file(&in);
  sweep(save, &in);
  assert_true(sweep(load, &in) > 0);
  assert_int_equal(unlink(in.file), 0);
  inputs_free(&in);
}

CALL(fit_path) { return vrs_fit_path(in->data, in->options, NULL, 0, &out->path, &out->error); }
CALL(cross_validate) {
  return vrs_cross_validate(in->data, in->options, NULL, 0, NULL, &out->path, &out->error);
}
CALL(set_limits) {
  return vrs_options_set_limits(in->options, (double[]){0, -1, 0, -0.1}, NULL, 4, &out->error);
}
CALL(set_groups) {
  return vrs_options_set_groups(in->options, (int32_t[]){0, 1, 0, 1}, 4, NULL, 2, &out->error);
}

TEST(limits_and_groups) {
  const char *const methods[] = {"newton", "coordinate", "newton_cg"};
  for (int run = 0; run < 2 * COUNT(methods); ++run) {
    Inputs in = small_inputs(LOGISTIC, "path_length=3 path_min_ratio=0.3");
    options_apply(in.options, "method=%s", methods[run / 2]);
    assert_true(sweep(run % 2 ? set_groups : set_limits, &in) > 0);
    sweep(fit_path, &in);
    inputs_free(&in);
  }
}

CALL(path_model) { return vrs_path_model(in->path, 1, &out->model, &out->error); }
CALL(path_report) { return vrs_path_report(in->path, 1, &out->report, &out->error); }
CALL(path_values) {
  return vrs_path_values(in->path, "cv_deviance_se", out->numbers, CAPACITY, &out->error);
}
CALL(path_intercepts) { return vrs_path_intercepts(in->path, out->numbers, CAPACITY, &out->error); }

TEST(paths) {
  Inputs in = small_inputs(LOGISTIC, "path_length=2 path_min_ratio=0.3");
  assert_true(sweep(fit_path, &in) > 0);
  options_apply(in.options, "folds=2");
  sweep(cross_validate, &in);
  assert_ok(vrs_cross_validate(in.data, in.options, NULL, 0, NULL, &in.path, NULL));
  sweep(path_model, &in);
  sweep(path_report, &in);
  sweep(path_values, &in);
  sweep(path_intercepts, &in);
  inputs_free(&in);

  /* Its fits read packed rows. */
  Problem dummies = problem_random(LOGISTIC, 200, 6, 0.25, 0);
  for (int64_t e = 0; e < dummies.starts[dummies.rows]; ++e) dummies.values[e] = e % 9 ? 1 : 0.3;
  in = inputs_for(dummies, "path_length=8 path_min_ratio=0.8");
  sweep(fit_path, &in);
  inputs_free(&in);
}

static const char table_text[] =
    "y: no yes no yes; x: 1 2 NA 4; c: a b a_level_too_long_to_be_held_inline a; k: 1 2 3 3; "
    "w: 1 2 1 1";
static vrs_table *sales;

/* An append that fails must leave the table as it was. */
CALL(fill_table) {
  vrs_table *table = NULL;
  vrs_status status = vrs_table_create(0, &table, &out->error);
  if (status != VRS_OK) return status;
  status = append_text_columns(table, table_text, &out->error);
  if (status == VRS_OK) {
    status = vrs_table_append_table(table, sales, &out->error);
    assert_int_equal(table_int(table, "rows"), status == VRS_OK ? 8 : 4);
  }
  if (status == VRS_OK) status = vrs_table_declare(table, "x", "dropped", &out->error);
  vrs_table_free(table);
  return status;
}
CALL(data_from_table) {
  return vrs_data_from_table(sales, NULL, VRS_TABLE_SORT_ROWS, &out->data, &out->error);
}
CALL(data_for_model) {
  return vrs_data_for_model(sales, in->fit.model, VRS_TABLE_LABELS, &out->data, &out->error);
}
CALL(names_of_loaded_model) {
  vrs_model *model = NULL;
  int64_t count = 0;
  vrs_status status = vrs_model_deserialize(in->bytes, in->byte_count, &model, &out->error);
  if (status == VRS_OK)
    status = vrs_model_names(model, "coefficients", NULL, 0, &count, &out->error);
  out->numbers[0] = (double)count;
  vrs_model_free(model);
  return status;
}

TEST(tables) {
  sales = table_from(table_text, "y=target k=categorical w=weight");
  Inputs in = small_inputs(LOGISTIC, " ");
  vrs_model_free(in.fit.model);
  in.fit.model = fit_table(sales, " ");
  assert_true(sweep(fill_table, &in) > 0);
  sweep(data_from_table, &in);
  sweep(data_for_model, &in);
  sweep(serialize, &in);
  sweep(names_of_loaded_model, &in);
  vrs_model_free(in.fit.model);
  assert_ok(vrs_model_load("fixtures/format_2.model", &in.fit.model, NULL));
  sweep(serialize, &in);
  sweep(deserialize, &in);
  inputs_free(&in);
  vrs_table_free(sales);
}

TEST(threads) {
  Inputs in = inputs_for(problem_random(LOGISTIC, 12000, 20, 1, 0), "threads=3 max_passes=3");
  assert_true(sweep_schedule(&thread_starts, "fit", fit, &in) > 0);
  sweep(fit, &in);
  options_apply(in.options, "path_length=2");
  assert_true(sweep_schedule(&thread_starts, "fit_path", fit_path, &in) > 0);
  assert_true(sweep_schedule(&thread_starts, "cross_validate", cross_validate, &in) > 0);
  inputs_free(&in);
}

/* Each round throws from several threads with the heap empty. The runtime's reserve for such
 * exceptions must outlast them all. */
TEST(threads_run_out_of_memory_again_and_again) {
  Inputs in = small_inputs(LOGISTIC, "threads=3 folds=3 path_length=2 path_min_ratio=0.3");
  for (int round = 0; round < 1 + 3 / sweep_step(); ++round)
    assert_true(sweep(cross_validate, &in) > 0);
  inputs_free(&in);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(data),
      cmocka_unit_test(options),
      cmocka_unit_test(fits_by_every_method),
      cmocka_unit_test(fits_of_every_loss_and_penalty),
      cmocka_unit_test(counts_and_times),
      cmocka_unit_test(limits_and_groups),
      cmocka_unit_test(callbacks),
      cmocka_unit_test(models),
      cmocka_unit_test(paths),
      cmocka_unit_test(tables),
      cmocka_unit_test(threads),
      cmocka_unit_test(threads_run_out_of_memory_again_and_again),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
