/* A SQLite extension with vrsolver linked into it. docs/embedding.md shows how to build it.
 *
 *   vrs_fit(options, label, x1, x2, ...)  aggregate: a model as a blob; options as 'l2=0.1 l1=0'
 *   vrs_predict(model, x1, x2, ...)       the mean response, such as a probability
 *   vrs_classify(model, x1, x2, ...)      the likeliest label
 *
 * As elsewhere in SQL, the aggregate leaves out rows with a NULL, and NULL predicts NULL. */
#include <string.h>

#include <sqlite3ext.h>
#include <vrsolver.h>

SQLITE_EXTENSION_INIT1

/* The rows of one group. Each is its label and then its features. */
typedef struct {
  vrs_options *options;
  double *cells;
  int64_t rows;
  int64_t row_capacity;
  int width;
  int failed;
} group;

static void report(sqlite3_context *context, vrs_status status, const vrs_error *error) {
  sqlite3_result_error(context, error->message, -1);
  if (status == VRS_STOPPED_CANCELLED) sqlite3_result_error_code(context, SQLITE_INTERRUPT);
}

/* SQLITE_OK, SQLITE_EMPTY after a NULL, or SQLITE_ERROR with the reason set on `context`. */
static int read_numbers(sqlite3_context *context, int count, sqlite3_value **values, double *out) {
  for (int i = 0; i < count; ++i) {
    const int type = sqlite3_value_numeric_type(values[i]);
    if (type == SQLITE_NULL) return SQLITE_EMPTY;
    if (type != SQLITE_INTEGER && type != SQLITE_FLOAT) {
      char message[128];
      sqlite3_snprintf(sizeof message, message, "argument %d is '%.40s'; it must be a number",
                       i + 2, sqlite3_value_text(values[i]));
      sqlite3_result_error(context, message, -1);
      return SQLITE_ERROR;
    }
    out[i] = sqlite3_value_double(values[i]);
  }
  return SQLITE_OK;
}

static vrs_matrix describe_rows(const double *values, int64_t rows, int cols, int stride) {
  const vrs_matrix matrix = {.size = sizeof(vrs_matrix),
                             .layout = VRS_LAYOUT_ROW_MAJOR,
                             .value_type = VRS_TYPE_FLOAT64,
                             .rows = rows,
                             .cols = cols,
                             .stride = stride,
                             .values = values};
  return matrix;
}

/* After sqlite3_interrupt() every new statement fails, until the running one has ended. */
static int32_t is_interrupted(void *database) {
  return sqlite3_exec(database, "SELECT 1", NULL, NULL, NULL) == SQLITE_INTERRUPT;
}

/* Applies each NAME=VALUE of `words`, which it cuts up. */
static vrs_status set_options(vrs_options *options, char *words, vrs_error *error) {
  vrs_status status = VRS_OK;
  while (status == VRS_OK && *(words += strspn(words, " ")) != '\0') {
    char *name = words;
    words += strcspn(words, " ");
    if (*words != '\0') *words++ = '\0';
    char *value = name + strcspn(name, "=");
    if (*value != '\0') *value++ = '\0';
    status = vrs_options_set(options, name, value, error);
  }
  return status;
}

static int start_group(sqlite3_context *context, group *rows, sqlite3_value *option_text) {
  char *words = sqlite3_mprintf("%s", sqlite3_value_text(option_text));
  if (words == NULL) {
    sqlite3_result_error_nomem(context);
    return SQLITE_ERROR;
  }
  vrs_error error;
  vrs_status status = vrs_options_create(&rows->options, &error);
  if (status == VRS_OK) status = set_options(rows->options, words, &error);
  if (status == VRS_OK) {
    sqlite3 *database = sqlite3_context_db_handle(context);
    status = vrs_options_set_cancel(rows->options, is_interrupted, database, &error);
  }
  sqlite3_free(words);
  if (status == VRS_OK) return SQLITE_OK;
  report(context, status, &error);
  return SQLITE_ERROR;
}

static int append_row(sqlite3_context *context, group *rows, sqlite3_value **values) {
  if (rows->rows == rows->row_capacity) {
    const int64_t capacity = 2 * rows->row_capacity + 64;
    double *cells = sqlite3_realloc64(rows->cells, sizeof(double) * rows->width * capacity);
    if (cells == NULL) {
      sqlite3_result_error_nomem(context);
      return SQLITE_ERROR;
    }
    rows->cells = cells;
    rows->row_capacity = capacity;
  }
  const int code =
      read_numbers(context, rows->width, values, rows->cells + rows->rows * rows->width);
  if (code == SQLITE_OK) ++rows->rows;
  return code;
}

static void fit_step(sqlite3_context *context, int count, sqlite3_value **arguments) {
  if (count < 3) {
    sqlite3_result_error(context, "vrs_fit takes options, a label and at least one feature", -1);
    return;
  }
  group *rows = sqlite3_aggregate_context(context, sizeof *rows);
  if (rows == NULL) {
    sqlite3_result_error_nomem(context);
    return;
  }
  rows->width = count - 1;
  rows->failed = (rows->options == NULL && start_group(context, rows, arguments[0]) != SQLITE_OK) ||
                 append_row(context, rows, arguments + 1) == SQLITE_ERROR;
}

static void return_model(sqlite3_context *context, const vrs_model *model) {
  vrs_error error;
  int64_t size = 0;
  vrs_status status = vrs_model_serialize(model, NULL, 0, &size, &error);
  void *blob = sqlite3_malloc64(size);
  if (status == VRS_OK && blob == NULL) {
    sqlite3_result_error_nomem(context);
    return;
  }
  if (status == VRS_OK) status = vrs_model_serialize(model, blob, size, &size, &error);
  if (status == VRS_OK) {
    sqlite3_result_blob64(context, blob, size, sqlite3_free);
  } else {
    sqlite3_free(blob);
    report(context, status, &error);
  }
}

static void fit_group(sqlite3_context *context, const group *rows) {
  double *labels = sqlite3_malloc64(sizeof(double) * rows->rows);
  if (labels == NULL) {
    sqlite3_result_error_nomem(context);
    return;
  }
  for (int64_t i = 0; i < rows->rows; ++i) labels[i] = rows->cells[i * rows->width];

  /* The stride steps over the labels, so the library borrows the cells as they are. */
  const vrs_matrix matrix =
      describe_rows(rows->cells + 1, rows->rows, rows->width - 1, rows->width);
  vrs_data *data = NULL;
  vrs_model *model = NULL;
  vrs_error error;
  vrs_status status = vrs_data_from_matrix(&matrix, labels, &data, &error);
  if (status == VRS_OK) status = vrs_fit(data, rows->options, &model, NULL, &error);

  /* SQL has no warnings, so a fit that stopped early is an error too. */
  if (status == VRS_OK) {
    return_model(context, model);
  } else {
    report(context, status, &error);
  }
  vrs_model_free(model);
  vrs_data_free(data);
  sqlite3_free(labels);
}

/* SQLite also calls this after a failed step, to release the group. */
static void fit_final(sqlite3_context *context) {
  group *rows = sqlite3_aggregate_context(context, 0);
  if (rows == NULL) return;
  if (!rows->failed && rows->rows > 0) fit_group(context, rows);
  vrs_options_free(rows->options);
  sqlite3_free(rows->cells);
}

static void predict_row(sqlite3_context *context, sqlite3_value *blob, const vrs_matrix *row,
                        int32_t kind) {
  const void *bytes = sqlite3_value_blob(blob);
  vrs_model *model = NULL;
  vrs_data *data = NULL;
  vrs_error error;
  double prediction = 0;
  vrs_status status = vrs_model_deserialize(bytes, sqlite3_value_bytes(blob), &model, &error);
  if (status == VRS_OK) status = vrs_data_from_matrix(row, NULL, &data, &error);
  if (status == VRS_OK) status = vrs_predict(model, data, kind, &prediction, 1, &error);
  if (status == VRS_OK) {
    sqlite3_result_double(context, prediction);
  } else {
    report(context, status, &error);
  }
  vrs_data_free(data);
  vrs_model_free(model);
}

static void predict_kind(sqlite3_context *context, int count, sqlite3_value **arguments,
                         int32_t kind) {
  if (count < 2) {
    sqlite3_result_error(context, "a prediction takes a model and at least one feature", -1);
    return;
  }
  if (sqlite3_value_type(arguments[0]) == SQLITE_NULL) return;
  const int cols = count - 1;
  double *features = sqlite3_malloc64(sizeof(double) * cols);
  if (features == NULL) {
    sqlite3_result_error_nomem(context);
    return;
  }
  if (read_numbers(context, cols, arguments + 1, features) == SQLITE_OK) {
    const vrs_matrix row = describe_rows(features, 1, cols, cols);
    predict_row(context, arguments[0], &row, kind);
  }
  sqlite3_free(features);
}

static void predict(sqlite3_context *context, int count, sqlite3_value **arguments) {
  predict_kind(context, count, arguments, VRS_PREDICT_RESPONSE);
}

static void classify(sqlite3_context *context, int count, sqlite3_value **arguments) {
  predict_kind(context, count, arguments, VRS_PREDICT_CLASS);
}

/* SQLite derives this name from the file's, vrsolver_sqlite.so. */
int sqlite3_vrsolversqlite_init(sqlite3 *database, char **message,
                                const sqlite3_api_routines *api) {
  SQLITE_EXTENSION_INIT2(api);
  (void)message;
  const int pure = SQLITE_UTF8 | SQLITE_DETERMINISTIC;
  int code = sqlite3_create_function(database, "vrs_fit", -1, SQLITE_UTF8, NULL, NULL, fit_step,
                                     fit_final);
  if (code == SQLITE_OK) {
    code = sqlite3_create_function(database, "vrs_predict", -1, pure, NULL, predict, NULL, NULL);
  }
  if (code == SQLITE_OK) {
    code = sqlite3_create_function(database, "vrs_classify", -1, pure, NULL, classify, NULL, NULL);
  }
  return code;
}
