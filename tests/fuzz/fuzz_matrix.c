/* Any descriptor with a true `capacity` is refused with a reason, or held as the same matrix that a
 * plain reading of its arrays gives. Each array ends at an unreadable page, because the kernels
 * that read them are not instrumented. */
#include <math.h>
#include <sys/mman.h>

#include "fuzz.h"

enum { kMostSide = 8, kMostEntries = 80, kRegionBytes = 65536 };

typedef struct {
  const uint8_t *next;
  size_t left;
} Source;

typedef double Dense[kMostSide][kMostSide];

static int next_byte(Source *source) {
  if (source->left == 0) return 0;
  --source->left;
  return *source->next++;
}

/* Mostly from `first` to `first + count - 1`; sometimes a value that no size or index may have. */
static int64_t next_integer(Source *source, int first, int count) {
  static const int64_t odd[] = {-1, INT32_MIN, INT64_MIN, INT64_MAX, (INT64_C(1) << 60) + 1};
  const int byte = next_byte(source);
  return byte < 251 ? first + byte % count : odd[byte - 251];
}

static int32_t next_tag(Source *source, int first, int count) {
  const int byte = next_byte(source);
  return byte < 248 ? first + byte % count : byte - 249;
}

/* Ordinary values are quarters, so that sums of duplicates are exact in any order. */
static double next_value(Source *source) {
  static const double odd[] = {NAN, INFINITY, -1e31};
  const int byte = next_byte(source);
  return byte < 253 ? (byte - 100) / 4.0 : odd[byte - 253];
}

static void *guarded_array(int which, int64_t count, int32_t type) {
  static char *regions[3];
  if (regions[which] == NULL) {
    regions[which] =
        mmap(NULL, (size_t)2 * kRegionBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    require(mprotect(regions[which], kRegionBytes, PROT_READ | PROT_WRITE) == 0);
  }
  const int narrow = type == VRS_TYPE_FLOAT32 || type == VRS_TYPE_INT32;
  return regions[which] + kRegionBytes - count * (narrow ? 4 : 8);
}

static void put_integer(void *array, int32_t type, int64_t at, int64_t value) {
  if (type == VRS_TYPE_INT32 || type == VRS_TYPE_FLOAT32) {
    ((int32_t *)array)[at] = (int32_t)value;
  } else {
    ((int64_t *)array)[at] = value;
  }
}

static void put_value(void *array, int32_t type, int64_t at, double value) {
  if (type == VRS_TYPE_INT32 || type == VRS_TYPE_FLOAT32) {
    ((float *)array)[at] = (float)value;
  } else {
    ((double *)array)[at] = value;
  }
}

static int64_t integer_at(const void *array, int32_t type, int64_t at) {
  return type == VRS_TYPE_INT32 ? ((const int32_t *)array)[at] : ((const int64_t *)array)[at];
}

static double value_at(const vrs_matrix *matrix, int64_t at) {
  return matrix->value_type == VRS_TYPE_FLOAT32 ? ((const float *)matrix->values)[at]
                                                : ((const double *)matrix->values)[at];
}

static int is_by_columns(const vrs_matrix *matrix) {
  return matrix->layout == VRS_LAYOUT_CSC || matrix->layout == VRS_LAYOUT_COL_MAJOR;
}

static void fill_arrays(Source *source, vrs_matrix *matrix) {
  int64_t major = is_by_columns(matrix) ? matrix->cols : matrix->rows;
  if (major < 0 || major > kMostSide) major = 0;
  void *offsets = guarded_array(0, major + 1, matrix->offset_type);
  void *indices = guarded_array(1, matrix->capacity, matrix->index_type);
  void *values = guarded_array(2, matrix->capacity, matrix->value_type);
  int64_t offset = matrix->index_base;
  for (int64_t k = 0; k <= major; ++k) {
    const int64_t step = next_integer(source, 0, kMostSide + 2);
    offset = step > kMostEntries || step < -1 || offset > kMostEntries || offset < 0
                 ? step
                 : offset + step;
    put_integer(offsets, matrix->offset_type, k, offset);
  }
  for (int64_t k = 0; k < matrix->capacity; ++k) {
    put_integer(indices, matrix->index_type, k, next_integer(source, 0, kMostSide + 2));
    put_value(values, matrix->value_type, k, next_value(source));
  }
  const int missing = next_byte(source);
  matrix->offsets = missing == 1 ? NULL : offsets;
  matrix->indices = missing == 2 ? NULL : indices;
  matrix->values = missing == 3 ? NULL : values;
}

static vrs_matrix next_matrix(Source *source) {
  vrs_matrix matrix = {.size = sizeof matrix};
  matrix.layout = next_tag(source, VRS_LAYOUT_CSR, 4);
  matrix.value_type = next_tag(source, VRS_TYPE_FLOAT64, 2);
  matrix.offset_type = next_tag(source, VRS_TYPE_INT32, 2);
  matrix.index_type = next_tag(source, VRS_TYPE_INT32, 2);
  matrix.index_base = next_tag(source, 0, 2);
  matrix.flags = next_tag(source, 0, 2);
  matrix.rows = next_integer(source, 0, kMostSide + 1);
  matrix.cols = next_integer(source, 0, kMostSide + 1);
  matrix.stride = next_integer(source, 0, kMostSide + 3);
  matrix.capacity = 1 + next_byte(source) % kMostEntries;
  fill_arrays(source, &matrix);
  return matrix;
}

static void add_element(Dense out, const vrs_matrix *matrix, int64_t major, int64_t minor,
                        int64_t at) {
  const int64_t row = is_by_columns(matrix) ? minor : major;
  const int64_t col = is_by_columns(matrix) ? major : minor;
  require(row >= 0 && row < matrix->rows && col >= 0 && col < matrix->cols);
  require(fabs(value_at(matrix, at)) <= 1e30);
  out[row][col] += value_at(matrix, at);
}

static void densify(const vrs_matrix *matrix, Dense out) {
  const int64_t majors = is_by_columns(matrix) ? matrix->cols : matrix->rows;
  const int64_t minors = is_by_columns(matrix) ? matrix->rows : matrix->cols;
  const int64_t stride = matrix->stride != 0 ? matrix->stride : minors;
  const int base = matrix->index_base;
  require(majors <= kMostSide && minors <= kMostSide);
  for (int64_t major = 0; major < majors; ++major) {
    if (matrix->layout >= VRS_LAYOUT_ROW_MAJOR) {
      for (int64_t k = 0; k < minors; ++k) add_element(out, matrix, major, k, major * stride + k);
      continue;
    }
    const int64_t end = integer_at(matrix->offsets, matrix->offset_type, major + 1) - base;
    for (int64_t k = integer_at(matrix->offsets, matrix->offset_type, major) - base; k < end; ++k) {
      add_element(out, matrix, major, integer_at(matrix->indices, matrix->index_type, k) - base, k);
    }
  }
}

static void require_same_matrix(const vrs_matrix *given, const vrs_data *data) {
  vrs_matrix held = {.size = sizeof held};
  require(vrs_data_matrix(data, &held, NULL) == VRS_OK);
  require(held.rows == given->rows && held.cols == given->cols);
  Dense expected = {{0}};
  Dense found = {{0}};
  densify(given, expected);
  densify(&held, found);
  for (int row = 0; row < kMostSide; ++row) {
    for (int col = 0; col < kMostSide; ++col) require(expected[row][col] == found[row][col]);
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  Source source = {bytes, size};
  const vrs_matrix matrix = next_matrix(&source);
  vrs_data *data = NULL;
  vrs_error error;
  const vrs_status status = vrs_data_from_matrix(&matrix, NULL, &data, &error);
  require_explained(status, &error);
  if (status == VRS_OK) {
    require_same_matrix(&matrix, data);
  } else {
    require(data == NULL);
    require(status == VRS_ERROR_ARGUMENT || status == VRS_ERROR_DATA || status == VRS_ERROR_LIMIT);
  }
  vrs_data_free(data);
  return 0;
}
