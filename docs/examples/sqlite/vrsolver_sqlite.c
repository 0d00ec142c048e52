/* A SQLite extension with vrsolver linked into it. docs/guides/embedding.md shows how to build it.
 *
 *   vrs_fit(options, label, x1, x2, ...)  aggregate: a model as a blob; options as 'l2=0.1 l1=0'
 *   vrs_fit_rows(options, vrs_rows(label, x1, x2, ...))   the same, in two steps
 *   vrs_predict(model, x1, x2, ...)       the mean response, such as a probability
 *   vrs_classify(model, x1, x2, ...)      the likeliest label
 *
 * As elsewhere in SQL, the aggregate leaves out rows with a NULL, and NULL predicts NULL. */
#include <string.h>

#include <sqlite3ext.h>
#include <vrsolver.h>

SQLITE_EXTENSION_INIT1

/* What the functions of one connection share. */
typedef struct {
  int64_t failures; /* errors that they have raised */
  int users;
} connection;

/* Each row is its label and then its features. */
typedef struct {
  double *cells;
  int64_t rows;
  int64_t row_capacity;
  int width;
} table;

/* An option text, parsed. */
typedef struct {
  vrs_options *options;
  char *words;      /* the text, cut up */
  const char *name; /* within `words`: what follows "group=", or NULL */
  int classifies;
} request;

typedef struct {
  request asked;
  table seen;
  int64_t failures; /* the connection's, as the latest row arrived */
} group;

static const char kTableType[] = "vrs_rows";

static int64_t *failures(sqlite3_context *context) {
  return &((connection *)sqlite3_user_data(context))->failures;
}

/* Every error is raised by one of these two, so that it is counted. */
static int refuse(sqlite3_context *context, const char *message) {
  ++*failures(context);
  sqlite3_result_error(context, message, -1);
  return SQLITE_ERROR;
}

static int refuse_for_memory(sqlite3_context *context) {
  ++*failures(context);
  sqlite3_result_error_nomem(context);
  return SQLITE_ERROR;
}

/* SQLITE_OK, SQLITE_EMPTY after a NULL, or SQLITE_ERROR with the reason set on `context`. */
static int read_numbers(sqlite3_context *context, int first, int count, sqlite3_value **arguments,
                        double *out) {
  for (int i = first; i < count; ++i) {
    const int type = sqlite3_value_numeric_type(arguments[i]);
    if (type == SQLITE_NULL) return SQLITE_EMPTY;
    if (type != SQLITE_INTEGER && type != SQLITE_FLOAT) {
      char message[128];
      sqlite3_snprintf(sizeof message, message, "argument %d is '%.40s'; it must be a number",
                       i + 1, sqlite3_value_text(arguments[i]));
      return refuse(context, message);
    }
    out[i - first] = sqlite3_value_double(arguments[i]);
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

/* Applies each NAME=VALUE of the request's words. A group's name may hold spaces, so it is last. */
static vrs_status set_options(request *asked, vrs_error *error) {
  vrs_status status = VRS_OK;
  char *words = asked->words;
  asked->classifies = 1;
  while (status == VRS_OK && *(words += strspn(words, " ")) != '\0') {
    if (strncmp(words, "group=", strlen("group=")) == 0) {
      asked->name = words + strlen("group=");
      break;
    }
    char *name = words;
    words += strcspn(words, " ");
    if (*words != '\0') *words++ = '\0';
    char *value = name + strcspn(name, "=");
    if (*value != '\0') *value++ = '\0';
    status = vrs_options_set(asked->options, name, value, error);
    if (strcmp(name, "loss") == 0) {
      asked->classifies = strcmp(value, "logistic") == 0 || strcmp(value, "multinomial") == 0 ||
                          strcmp(value, "squared_hinge") == 0;
    }
  }
  return status;
}

static int read_request(sqlite3_context *context, sqlite3_value *option_text, request *asked) {
  asked->words = sqlite3_mprintf("%s", sqlite3_value_text(option_text));
  if (asked->words == NULL) return refuse_for_memory(context);
  vrs_error error;
  vrs_status status = vrs_options_create(&asked->options, &error);
  if (status == VRS_OK) status = set_options(asked, &error);
  if (status == VRS_OK) {
    sqlite3 *database = sqlite3_context_db_handle(context);
    status = vrs_options_set_cancel(asked->options, is_interrupted, database, &error);
  }
  return status == VRS_OK ? SQLITE_OK : refuse(context, error.message);
}

static void release_request(request *asked) {
  vrs_options_free(asked->options);
  sqlite3_free(asked->words);
}

/* The row is the arguments from `first` on. */
static void append_row(sqlite3_context *context, table *seen, int first, int count,
                       sqlite3_value **arguments) {
  seen->width = count - first;
  if (seen->rows == seen->row_capacity) {
    const int64_t capacity = 2 * seen->row_capacity + 64;
    double *cells = sqlite3_realloc64(seen->cells, sizeof(double) * seen->width * capacity);
    if (cells == NULL) {
      refuse_for_memory(context);
      return;
    }
    seen->cells = cells;
    seen->row_capacity = capacity;
  }
  double *row = seen->cells + seen->rows * seen->width;
  if (read_numbers(context, first, count, arguments, row) == SQLITE_OK) ++seen->rows;
}

static void return_model(sqlite3_context *context, const vrs_model *model) {
  vrs_error error;
  int64_t size = 0;
  vrs_status status = vrs_model_serialize(model, NULL, 0, &size, &error);
  void *blob = sqlite3_malloc64(size);
  if (status == VRS_OK && blob == NULL) {
    refuse_for_memory(context);
    return;
  }
  if (status == VRS_OK) status = vrs_model_serialize(model, blob, size, &size, &error);
  if (status == VRS_OK) {
    sqlite3_result_blob64(context, blob, size, sqlite3_free);
  } else {
    sqlite3_free(blob);
    refuse(context, error.message);
  }
}

/* An aggregate cannot see its group's key. Without a name, the first row identifies it. */
static void refuse_group(sqlite3_context *context, const request *asked, const table *seen,
                         const char *cause) {
  enum { kMostShown = 6 };
  sqlite3_str *text = sqlite3_str_new(NULL);
  if (asked->name != NULL) {
    sqlite3_str_appendf(text, "group '%s'", asked->name);
  } else {
    sqlite3_str_appendf(text, "the group of %lld rows that starts with (", (long long)seen->rows);
    for (int j = 0; j < seen->width && j < kMostShown; ++j) {
      sqlite3_str_appendf(text, j == 0 ? "%.15g" : ", %.15g", seen->cells[j]);
    }
    sqlite3_str_appendall(text, seen->width > kMostShown ? ", ...)" : ")");
  }
  sqlite3_str_appendf(text, ": %s", cause);
  char *message = sqlite3_str_finish(text);
  refuse(context, message != NULL ? message : cause);
  sqlite3_free(message);
}

static int has_one_label(const table *seen) {
  for (int64_t i = 1; i < seen->rows; ++i) {
    if (seen->cells[i * seen->width] != seen->cells[0]) return 0;
  }
  return 1;
}

/* A group without rows, or with one class, has no model: its result stays NULL. */
static void fit_table(sqlite3_context *context, const request *asked, const table *seen) {
  if (seen->rows == 0 || (asked->classifies && has_one_label(seen))) return;
  if (is_interrupted(sqlite3_context_db_handle(context))) {
    refuse(context, "interrupted");
    sqlite3_result_error_code(context, SQLITE_INTERRUPT);
    return;
  }
  double *labels = sqlite3_malloc64(sizeof(double) * seen->rows);
  if (labels == NULL) {
    refuse_for_memory(context);
    return;
  }
  for (int64_t i = 0; i < seen->rows; ++i) labels[i] = seen->cells[i * seen->width];

  /* The stride steps over the labels, so the library borrows the cells as they are. */
  const vrs_matrix matrix =
      describe_rows(seen->cells + 1, seen->rows, seen->width - 1, seen->width);
  vrs_data *data = NULL;
  vrs_model *model = NULL;
  vrs_error error;
  vrs_status status = vrs_data_from_matrix(&matrix, labels, &data, &error);
  if (status == VRS_OK) status = vrs_fit(data, asked->options, &model, NULL, &error);

  /* SQL has no warnings, so a fit that stopped early is an error too. */
  if (status == VRS_OK) {
    return_model(context, model);
  } else {
    refuse_group(context, asked, seen, error.message);
    if (status == VRS_STOPPED_CANCELLED) sqlite3_result_error_code(context, SQLITE_INTERRUPT);
  }
  vrs_model_free(model);
  vrs_data_free(data);
  sqlite3_free(labels);
}

static void fit_step(sqlite3_context *context, int count, sqlite3_value **arguments) {
  if (count < 3) {
    refuse(context, "vrs_fit takes options, a label and at least one feature");
    return;
  }
  group *state = sqlite3_aggregate_context(context, sizeof *state);
  if (state == NULL) {
    refuse_for_memory(context);
    return;
  }
  state->failures = *failures(context);
  if (state->asked.words != NULL ||
      read_request(context, arguments[0], &state->asked) == SQLITE_OK) {
    append_row(context, &state->seen, 1, count, arguments);
  }
}

/* SQLite also calls this to release the group of a query that has failed, and does not say which
 * it is. Only an interrupt, or an error from one of the functions here, can be noticed. */
static void fit_final(sqlite3_context *context) {
  group *state = sqlite3_aggregate_context(context, 0);
  if (state == NULL) return;
  if (state->failures == *failures(context)) {
    fit_table(context, &state->asked, &state->seen);
  } else {
    refuse(context, "vrs_fit did not run, since another vrs_ function has failed");
  }
  release_request(&state->asked);
  sqlite3_free(state->seen.cells);
}

static void rows_step(sqlite3_context *context, int count, sqlite3_value **arguments) {
  table *seen = sqlite3_aggregate_context(context, sizeof *seen);
  if (seen == NULL) {
    refuse_for_memory(context);
  } else if (count < 2) {
    refuse(context, "vrs_rows takes a label and at least one feature");
  } else {
    append_row(context, seen, 0, count, arguments);
  }
}

static void free_table(void *seen) {
  sqlite3_free(((table *)seen)->cells);
  sqlite3_free(seen);
}

/* This only hands the rows on. After a failure of any kind, SQLite calls no function with them. */
static void rows_final(sqlite3_context *context) {
  const table none = {NULL, 0, 0, 0};
  const table *seen = sqlite3_aggregate_context(context, 0);
  if (seen == NULL) seen = &none;
  table *kept = sqlite3_malloc64(sizeof *kept);
  if (kept == NULL) {
    sqlite3_free(seen->cells);
    refuse_for_memory(context);
    return;
  }
  *kept = *seen;
  sqlite3_result_pointer(context, kept, kTableType, free_table);
}

static void fit_rows(sqlite3_context *context, int count, sqlite3_value **arguments) {
  (void)count;
  const table *seen = sqlite3_value_pointer(arguments[1], kTableType);
  if (seen == NULL) {
    refuse(context, "argument 2 of vrs_fit_rows must be a call of vrs_rows");
    return;
  }
  request asked = {NULL, NULL, NULL, 0};
  if (read_request(context, arguments[0], &asked) == SQLITE_OK) fit_table(context, &asked, seen);
  release_request(&asked);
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
    refuse(context, error.message);
  }
  vrs_data_free(data);
  vrs_model_free(model);
}

static void predict_kind(sqlite3_context *context, int count, sqlite3_value **arguments,
                         int32_t kind) {
  if (count < 2) {
    refuse(context, "a prediction takes a model and at least one feature");
    return;
  }
  if (sqlite3_value_type(arguments[0]) == SQLITE_NULL) return;
  const int cols = count - 1;
  double *features = sqlite3_malloc64(sizeof(double) * cols);
  if (features == NULL) {
    refuse_for_memory(context);
    return;
  }
  if (read_numbers(context, 1, count, arguments, features) == SQLITE_OK) {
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

static void leave_connection(void *shared) {
  if (--((connection *)shared)->users == 0) sqlite3_free(shared);
}

/* SQLite derives this name from the file's, vrsolver_sqlite.so. */
int sqlite3_vrsolversqlite_init(sqlite3 *database, char **message,
                                const sqlite3_api_routines *api) {
  SQLITE_EXTENSION_INIT2(api);
  (void)message;
  connection *shared = sqlite3_malloc64(sizeof *shared);
  if (shared == NULL) return SQLITE_NOMEM;
  shared->failures = 0;
  shared->users = 1;
  const int pure = SQLITE_UTF8 | SQLITE_DETERMINISTIC;
  const struct {
    const char *name;
    int arguments;
    int flags;
    void (*scalar)(sqlite3_context *, int, sqlite3_value **);
    void (*step)(sqlite3_context *, int, sqlite3_value **);
    void (*final)(sqlite3_context *);
  } functions[] = {{"vrs_fit", -1, SQLITE_UTF8, NULL, fit_step, fit_final},
                   {"vrs_rows", -1, SQLITE_UTF8, NULL, rows_step, rows_final},
                   {"vrs_fit_rows", 2, SQLITE_UTF8, fit_rows, NULL, NULL},
                   {"vrs_predict", -1, pure, predict, NULL, NULL},
                   {"vrs_classify", -1, pure, classify, NULL, NULL}};
  int code = SQLITE_OK;
  for (size_t k = 0; code == SQLITE_OK && k < sizeof functions / sizeof *functions; ++k) {
    ++shared->users;
    code = sqlite3_create_function_v2(database, functions[k].name, functions[k].arguments,
                                      functions[k].flags, shared, functions[k].scalar,
                                      functions[k].step, functions[k].final, leave_connection);
  }
  leave_connection(shared);
  return code;
}
