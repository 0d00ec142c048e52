/* Short ways to run a fit and judge it. Options are written as "name=value name=value". */
#ifndef VRS_TESTS_FIT_H
#define VRS_TESTS_FIT_H

#include "check.h"
#include "problem.h"

typedef struct {
  vrs_status status;
  vrs_error error;
  vrs_model *model; /* these three are NULL after a failure */
  vrs_report *report;
  double *point; /* coefficients, then intercepts */
  int size;      /* of the point */
} Fit;

/* "auto" is first. Those after the first METHOD_COUNT take only finite sums. */
enum { METHOD_COUNT = 13, ALL_METHOD_COUNT = METHOD_COUNT + 1 };
extern const char *const method_names[ALL_METHOD_COUNT];

vrs_options *options_from(const char *format, ...) PRINTF_LIKE(1, 2);
void options_apply(vrs_options *options, const char *format, ...) PRINTF_LIKE(2, 3);

/* Sets the problem's loss, and its parameter. */
void options_apply_loss(vrs_options *options, const Problem *problem);

/* The problem's loss and penalties, with all else at its default. */
vrs_options *problem_options(const Problem *problem);

double *model_point(const vrs_model *model); /* for free() */

Fit fit_data(const vrs_data *data, const vrs_options *options);
Fit fit_with_options(const Problem *problem, const vrs_options *options);
Fit fit_problem(const Problem *problem, const char *format, ...) PRINTF_LIKE(2, 3);
Fit fit_by_default(const Problem *problem);
void fit_free(Fit *fit);

/* Whether `method` declined the problem, in which case the message must name it. */
bool was_refused(const Fit *fit, const char *method);

double report_real(const vrs_report *report, const char *name);
const char *report_text(const vrs_report *report, const char *name);
int report_snapshots(const vrs_report *report);
vrs_record report_record(const vrs_report *report, int snapshot);

/* Whatever the status: the report describes the returned point, no duality gap in it is below the
 * true excess, an early stop has a message, and "converged" means within `tolerance`. */
#define assert_honest(problem, fit, optimum, tolerance) \
  check_honest(problem, fit, optimum, tolerance, __FILE__, __LINE__)

/* Converged, and honest at a tolerance of 1e-8. */
#define assert_solved(problem, fit, optimum) check_solved(problem, fit, optimum, __FILE__, __LINE__)

#define assert_same_bits(first, second) check_same_bits(first, second, __FILE__, __LINE__)

void check_honest(const Problem *problem, const Fit *fit, double optimum, double tolerance,
                  const char *file, int line);
void check_solved(const Problem *problem, const Fit *fit, double optimum, const char *file,
                  int line);
void check_same_bits(const Fit *first, const Fit *second, const char *file, int line);

#endif
