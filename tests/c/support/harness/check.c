#include "check.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char case_text[512];
static int case_line;

void describe_case_at(int line, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(case_text, sizeof case_text, format, arguments);
  va_end(arguments);
  case_line = line;
}

void fail_at(const char *file, int line, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vprint_error(format, arguments);
  va_end(arguments);
  print_error("\n");
  if (case_line != 0) print_error("last case (line %d): %s\n", case_line, case_text);
  case_line = 0;
  _fail(file, line);
  abort();
}

void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line) {
  if (fabs(actual - expected) <= tolerance) return;
  fail_at(file, line, "%s is %.17g; expected %.17g within %.3g", what, actual, expected, tolerance);
}

void check_relative(double actual, double expected, double tolerance, const char *what,
                    const char *file, int line) {
  check_near(actual, expected, tolerance * fabs(expected), what, file, line);
}

void check_status(vrs_status actual, vrs_status expected, const vrs_error *error, const char *what,
                  const char *file, int line) {
  if (actual == expected) return;
  fail_at(file, line, "%s gave %s; expected %s: %s", what, vrs_status_name(actual),
          vrs_status_name(expected), error ? error->message : "");
}

void check_mentions(const char *text, const char *words, const char *file, int line) {
  while (*words != '\0') {
    char word[128];
    const size_t length = strcspn(words, "|");
    (void)snprintf(word, sizeof word, "%.*s", (int)length, words);
    if (!strstr(text, word)) fail_at(file, line, "\"%s\" does not mention \"%s\"", text, word);
    words += length + (words[length] == '|');
  }
}

int sweep_step(void) {
  const char *text = getenv("VRSOLVER_SWEEP_STEP");
  const long step = text != NULL ? strtol(text, NULL, 10) : 1;
  return step > 1 ? (int)step : 1;
}

void *allocate(int64_t count, size_t size) {
  void *memory = calloc(count > 0 ? (size_t)count : 1, size);
  assert_that(memory != NULL, "the test ran out of memory");
  return memory;
}

double *new_doubles(int64_t count) { return allocate(count, sizeof(double)); }

double *copy_doubles(const double *values, int64_t count) {
  return memcpy(new_doubles(count), values, (size_t)count * sizeof(double));
}
