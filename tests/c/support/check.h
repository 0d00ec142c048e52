/* cmocka, the library, and assertions that print the values they compared. */
#ifndef VRS_TESTS_CHECK_H
#define VRS_TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "vrsolver.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Opens a test that needs no state. */
#define TEST(name) static void name(void **state __attribute__((unused)))

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

/* Fails the test with a formatted message unless `condition` holds. */
#define assert_that(condition, ...) \
  ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, __VA_ARGS__))

/* |actual - expected| <= tolerance; NaN fails. */
#define assert_near(actual, expected, tolerance) \
  check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)

/* |actual - expected| <= tolerance * |expected|. */
#define assert_relative(actual, expected, tolerance) \
  check_relative(actual, expected, tolerance, #actual, __FILE__, __LINE__)

#define assert_ok(call) check_status(call, VRS_OK, NULL, #call, __FILE__, __LINE__)

/* `error` points to the vrs_error that `call` fills, or is NULL. */
#define assert_status(call, expected, error) \
  check_status(call, expected, error, #call, __FILE__, __LINE__)

/* `text` holds each of `words`, which are separated by '|'. */
#define assert_mentions(text, words) check_mentions(text, words, __FILE__, __LINE__)

__attribute__((noreturn)) void fail_at(const char *file, int line, const char *format, ...)
    PRINTF_LIKE(3, 4);
void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line);
void check_relative(double actual, double expected, double tolerance, const char *what,
                    const char *file, int line);
void check_status(vrs_status actual, vrs_status expected, const vrs_error *error, const char *what,
                  const char *file, int line);
void check_mentions(const char *text, const char *words, const char *file, int line);

/* Names the case that a loop is in; the assertions above print it, with the line that set it. */
#define describe_case(...) describe_case_at(__LINE__, __VA_ARGS__)
void describe_case_at(int line, const char *format, ...) PRINTF_LIKE(2, 3);

/* 1, or VRSOLVER_SWEEP_STEP, by which an emulated processor thins the longest sweeps. */
int sweep_step(void);

/* Zeroed memory for free(); never NULL. */
void *allocate(int64_t count, size_t size);
double *new_doubles(int64_t count);
double *copy_doubles(const double *values, int64_t count);

#endif
