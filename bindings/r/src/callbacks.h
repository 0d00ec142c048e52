// The library's callbacks, each with a Task as `user`. An R error or interrupt inside one becomes a
// non-zero return, and Task::check() resumes it once the library's frames are gone.
#ifndef VRSOLVER_R_CALLBACKS_H
#define VRSOLVER_R_CALLBACKS_H

#include <vrsolver.h>

int32_t on_cancel_poll(void *user);
int32_t on_progress(void *user, const vrs_record *record);
int32_t on_read(void *user, void *buffer, int64_t capacity, int64_t *count);
int32_t on_loss(void *user, int64_t count, const int64_t *rows, const double *labels,
                const double *margins, double *values, double *first, double *second);
int32_t on_sum(void *user, const double *x, const int64_t *terms, int64_t count, double *value,
               double *gradient);

#endif
