#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L /* for popen() */
#endif

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "check.h"
#include "problem.h"

static int32_t read_stream(void *stream, void *buffer, int64_t capacity, int64_t *count) {
  *count = (int64_t)fread(buffer, 1, (size_t)capacity, stream);
  return ferror(stream);
}

enum { PATH_BYTES = 4096 };

static bool find_file(const char *folder, const char *name, const char *ending, char *path) {
  if (!folder || *folder == '\0') return false;
  (void)snprintf(path, PATH_BYTES, "%s/%s%s", folder, name, ending);
  return access(path, F_OK) == 0;
}

static vrs_data *read_data_set(const char *folder, const char *name) {
  vrs_data *data = NULL;
  vrs_error error;
  char text[PATH_BYTES];
  if (find_file(folder, name, ".svm", text)) {
    assert_status(vrs_data_read_libsvm(text, VRS_INDEX_BASE_AUTO, &data, &error), VRS_OK, &error);
    return data;
  }
  if (!find_file(folder, name, ".svm.xz", text)) {
    print_message("skipped: VRSOLVER_DATA_DIR holds no %s.svm\n", name);
    skip();
  }
  (void)snprintf(text, sizeof text, "xz -dc \"$VRSOLVER_DATA_DIR/%s.svm.xz\"", name);
  FILE *stream = popen(text, "r");
  assert_that(stream != NULL, "could not run xz");
  const vrs_status status =
      vrs_data_read_libsvm_stream(read_stream, stream, VRS_INDEX_BASE_AUTO, &data, &error);
  assert_that(pclose(stream) == 0, "could not unpack %s from %s", name, folder);
  assert_status(status, VRS_OK, &error);
  return data;
}

Problem problem_from_data_set(const char *name) {
  vrs_data *data = read_data_set(getenv("VRSOLVER_DATA_DIR"), name);
  vrs_matrix matrix = {.size = sizeof matrix};
  assert_ok(vrs_data_matrix(data, &matrix, NULL));
  const int64_t *starts = matrix.offsets;
  const int64_t entries = starts[matrix.rows];

  Problem problem = {.rows = (int)matrix.rows,
                     .cols = (int)matrix.cols,
                     .starts = allocate(matrix.rows + 1, sizeof(int32_t)),
                     .indices = allocate(entries, sizeof(int32_t)),
                     .values = copy_doubles(matrix.values, entries),
                     .labels = new_doubles(matrix.rows),
                     .loss = LOGISTIC,
                     .huber_delta = 1,
                     .l2 = 1 / (double)matrix.rows,
                     .intercept = true};
  for (int i = 0; i <= problem.rows; ++i) problem.starts[i] = (int32_t)starts[i];
  memcpy(problem.indices, matrix.indices, (size_t)entries * sizeof(int32_t));
  assert_ok(vrs_data_labels(data, problem.labels, problem.rows, NULL));
  vrs_data_free(data);
  return problem;
}
