/* Limits and groups on a Problem, and the optimum under them without the library. */
#ifndef VRS_TESTS_FORMS_H
#define VRS_TESTS_FORMS_H

#include "fit.h"

typedef enum { NON_NEGATIVE, BOXES, AWAY_FROM_ZERO, GROUPS, GROUPED_CLASSES, FORM_COUNT } Form;

/* Gives the problem's options that form. Grouped columns must have equal penalty factors. */
vrs_options *form_options(const Problem *problem, Form form);

/* Infinite at a point outside the limits. */
double form_objective(const Problem *problem, Form form, const double *point);

/* The lowest objective that accelerated proximal gradient steps find from `point`. */
double form_optimum_near(const Problem *problem, Form form, const double *point);

#endif
