#include "callbacks.h"

#include <setjmp.h>

#include "task.h"

static void intercept_jump(void *landing, Rboolean jumping) {
  if (jumping) longjmp(*(jmp_buf *)landing, 1);
}

// Everything that can allocate or signal in R belongs in `body`.
static int32_t run_protected(Task *task, SEXP (*body)(void *), void *request) {
  if (task->unwinding) return 1;
  jmp_buf landing;
  if (setjmp(landing)) {
    task->unwinding = 1;
    return 1;
  }
  SEXP continuation = VECTOR_ELT(task->kept, KEPT_CONTINUATION);
  R_UnwindProtect(body, request, intercept_jump, &landing, continuation);
  return 0;
}

// Builds a call to a kept function with `count` arguments, for set_argument() to fill.
static SEXP new_call(const Task *task, Kept function, int count) {
  return Rf_lcons(VECTOR_ELT(task->kept, function), Rf_allocList(count));
}

static SEXP set_argument(SEXP call, int position, SEXP value) {
  return SETCAR(Rf_nthcdr(call, position), value);
}

static void copy_doubles(const double *from, int64_t count, double *to) {
  for (int64_t k = 0; k < count; ++k) to[k] = from[k];
}

// Always a fresh vector, because the R function may keep it.
static SEXP new_doubles(const double *values, int64_t count) {
  SEXP vector = Rf_allocVector(REALSXP, count);
  copy_doubles(values, count, REAL(vector));
  return vector;
}

static const double *result_part(SEXP result, int part, int64_t count) {
  SEXP vector = VECTOR_ELT(result, part);
  if (Rf_xlength(vector) != count) Rf_error("a callback's result has the wrong length");
  return REAL_RO(vector);
}

static SEXP check_interrupt(void *request) {
  (void)request;
  R_CheckUserInterrupt();
  return R_NilValue;
}

int32_t on_cancel_poll(void *user) { return run_protected(user, check_interrupt, NULL); }

typedef struct {
  const Task *task;
  const vrs_record *record;
} ProgressRequest;

static SEXP call_progress(void *data) {
  const ProgressRequest *request = data;
  const vrs_record *record = request->record;
  enum { COUNT = 6 };
  const double numbers[COUNT] = {
      (double)record->path_index + 1, record->passes,       record->objective, record->gap,
      (double)record->fold,           (double)record->folds};
  SEXP call = PROTECT(new_call(request->task, KEPT_PROGRESS, COUNT));
  for (int k = 0; k < COUNT; ++k) set_argument(call, k + 1, Rf_ScalarReal(numbers[k]));
  Rf_eval(call, R_BaseEnv);
  UNPROTECT(1);
  return R_NilValue;
}

int32_t on_progress(void *user, const vrs_record *record) {
  ProgressRequest request = {user, record};
  return run_protected(user, call_progress, &request);
}

typedef struct {
  const Task *task;
  Rbyte *buffer;
  int64_t capacity;
  int64_t *count;
} ReadRequest;

static SEXP call_read(void *data) {
  const ReadRequest *request = data;
  R_CheckUserInterrupt();
  SEXP call = PROTECT(new_call(request->task, KEPT_READ, 1));
  set_argument(call, 1, Rf_ScalarReal((double)request->capacity));
  SEXP result = PROTECT(Rf_eval(call, R_BaseEnv));
  const int64_t count = Rf_xlength(result);
  if (count > request->capacity) Rf_error("a callback's result has the wrong length");
  const Rbyte *bytes = RAW(result);
  for (int64_t k = 0; k < count; ++k) request->buffer[k] = bytes[k];
  *request->count = count;
  UNPROTECT(2);
  return R_NilValue;
}

int32_t on_read(void *user, void *buffer, int64_t capacity, int64_t *count) {
  ReadRequest request = {user, buffer, capacity, count};
  return run_protected(user, call_read, &request);
}

typedef struct {
  const Task *task;
  int64_t count;
  const double *labels;
  const double *margins;
  double *outputs[3];  // value, first and second derivative
} LossRequest;

static SEXP call_loss(void *data) {
  const LossRequest *request = data;
  SEXP call = PROTECT(new_call(request->task, KEPT_LOSS, 3));
  set_argument(call, 1, new_doubles(request->labels, request->count));
  set_argument(call, 2, new_doubles(request->margins, request->count));
  set_argument(call, 3, Rf_ScalarLogical(request->outputs[2] != NULL));
  SEXP result = PROTECT(Rf_eval(call, R_BaseEnv));
  for (int order = 0; order < 3; ++order) {
    double *output = request->outputs[order];
    if (output) copy_doubles(result_part(result, order, request->count), request->count, output);
  }
  UNPROTECT(2);
  return R_NilValue;
}

int32_t on_loss(void *user, int64_t count, const int64_t *rows, const double *labels,
                const double *margins, double *values, double *first, double *second) {
  (void)rows;
  LossRequest request = {user, count, labels, margins, {values, first, second}};
  return run_protected(user, call_loss, &request);
}

typedef struct {
  const Task *task;
  const double *x;
  const int64_t *terms;
  int64_t count;
  double *value;
  double *gradient;
} SumRequest;

static SEXP call_sum(void *data) {
  const SumRequest *request = data;
  const int64_t dimension = request->task->dimension;
  SEXP call = PROTECT(new_call(request->task, KEPT_SUM, 3));
  set_argument(call, 1, new_doubles(request->x, dimension));
  int *terms = INTEGER(set_argument(call, 2, Rf_allocVector(INTSXP, request->count)));
  for (int64_t k = 0; k < request->count; ++k) terms[k] = (int)request->terms[k] + 1;
  set_argument(call, 3, Rf_ScalarLogical(request->value != NULL));
  SEXP result = PROTECT(Rf_eval(call, R_BaseEnv));
  if (request->value) *request->value += *result_part(result, 0, 1);
  const double *gradient = result_part(result, 1, dimension);
  for (int64_t j = 0; j < dimension; ++j) request->gradient[j] += gradient[j];
  UNPROTECT(2);
  return R_NilValue;
}

int32_t on_sum(void *user, const double *x, const int64_t *terms, int64_t count, double *value,
               double *gradient) {
  SumRequest request = {user, x, terms, count, value, gradient};
  return run_protected(user, call_sum, &request);
}
