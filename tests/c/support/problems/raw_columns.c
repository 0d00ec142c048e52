#include "raw_columns.h"

#include <math.h>
#include <stdlib.h>

#include "check.h"

static void append_and_free(Problem *problem, double *column) {
  problem_append_column(problem, column);
  free(column);
}

void append_value(Problem *problem, double value) {
  double *column = new_doubles(problem->rows);
  for (int i = 0; i < problem->rows; ++i) column[i] = value;
  append_and_free(problem, column);
}

void append_constant(Problem *problem, Random *random) {
  const double values[] = {1, 3, 0.1, -7.3, 2015, 1e6 / 7};
  append_value(problem, values[random_below(random, COUNT(values))]);
}

void append_copy(Problem *problem, int j) { append_and_free(problem, problem_column(problem, j)); }

void append_ids(Problem *problem, Random *random) {
  const double first = floor(random_log_uniform(random, 1, 1e7));
  const int widest_step = random_below(random, 2) ? 1 : 1000;
  double *column = new_doubles(problem->rows);
  for (int i = 0; i < problem->rows; ++i) {
    column[i] = i == 0 ? first : column[i - 1] + 1 + random_below(random, widest_step);
  }
  append_and_free(problem, column);
}

void append_dates(Problem *problem, double start, double span, Random *random) {
  double *column = new_doubles(problem->rows);
  for (int i = 0; i < problem->rows; ++i) column[i] = start + floor(span * random_uniform(random));
  append_and_free(problem, column);
}

void append_factor(Problem *problem, int levels, int first_level, Random *random) {
  const int rows = problem->rows;
  double *columns = new_doubles((int64_t)levels * rows);
  for (int i = 0; i < rows; ++i) columns[random_below(random, levels) * rows + i] = 1;
  for (int level = first_level; level < levels; ++level) {
    problem_append_column(problem, &columns[(int64_t)level * rows]);
  }
  free(columns);
}

void append_level(Problem *problem, int first_row, int count) {
  double *column = new_doubles(problem->rows);
  for (int i = first_row; i < first_row + count; ++i) column[i] = 1;
  append_and_free(problem, column);
}
