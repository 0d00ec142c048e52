#include "callbacks.h"

#include <csetjmp>

#include "task.h"

static void intercept_jump(void *landing, Rboolean jumping) {
  if (jumping) std::longjmp(*static_cast<std::jmp_buf *>(landing), 1);
}

// Everything that can allocate or signal in R belongs in `body`, which is given the task.
template <class Body>
static int32_t run_protected(void *user, Body body) {
  Task &task = *static_cast<Task *>(user);
  if (task.unwinding) return 1;
  auto bound = [&] { body(task); };
  const auto run = [](void *closure) {
    (*static_cast<decltype(bound) *>(closure))();
    return R_NilValue;
  };
  std::jmp_buf landing;
  if (setjmp(landing)) {
    task.unwinding = true;
    return 1;
  }
  R_UnwindProtect(run, &bound, intercept_jump, &landing, task.kept(Kept::continuation));
  return 0;
}

// Calls a kept function. The task protects the result until the next call.
template <class... Arguments>
static SEXP evaluate(const Task &task, Kept function, Arguments... arguments) {
  SEXP call = PROTECT(Rf_lcons(task.kept(function), Rf_allocList(sizeof...(Arguments))));
  int position = 0;
  (SETCAR(Rf_nthcdr(call, ++position), to_r(arguments)), ...);
  task.keep(Kept::result, Rf_eval(call, R_BaseEnv));
  UNPROTECT(1);
  return task.kept(Kept::result);
}

static const double *result_part(SEXP result, int part, int64_t count) {
  SEXP vector = VECTOR_ELT(result, part);
  if (Rf_xlength(vector) != count) Rf_error("a callback's result has the wrong length");
  return REAL_RO(vector);
}

int32_t on_cancel_poll(void *user) {
  return run_protected(user, [](const Task &) { R_CheckUserInterrupt(); });
}

int32_t on_progress(void *user, const vrs_record *record) {
  return run_protected(user, [&](const Task &task) {
    evaluate(task, Kept::progress, record->path_index + 1, record->passes, record->objective,
             record->gap, record->fold, record->folds);
  });
}

int32_t on_read(void *user, void *buffer, int64_t capacity, int64_t *count) {
  return run_protected(user, [&](const Task &task) {
    R_CheckUserInterrupt();
    SEXP bytes = evaluate(task, Kept::read, static_cast<double>(capacity));
    if (Rf_xlength(bytes) > capacity) Rf_error("a callback's result has the wrong length");
    *count = Rf_xlength(bytes);
    std::copy_n(RAW(bytes), *count, static_cast<Rbyte *>(buffer));
  });
}

int32_t on_loss(void *user, int64_t count, const int64_t * /*rows*/, const double *labels,
                const double *margins, double *values, double *first, double *second) {
  return run_protected(user, [&](const Task &task) {
    SEXP result = evaluate(task, Kept::loss, Doubles{labels, count}, Doubles{margins, count},
                           second != nullptr);
    std::copy_n(result_part(result, 0, count), count, values);
    std::copy_n(result_part(result, 1, count), count, first);
    if (second != nullptr) std::copy_n(result_part(result, 2, count), count, second);
  });
}

int32_t on_sum(void *user, const double *x, const int64_t *terms, int64_t count, double *value,
               double *gradient) {
  return run_protected(user, [&](const Task &task) {
    SEXP result = evaluate(task, Kept::sum, Doubles{x, task.dimension}, Positions{terms, count, 1},
                           value != nullptr);
    if (value != nullptr) *value += *result_part(result, 0, 1);
    const double *summed = result_part(result, 1, task.dimension);
    for (int64_t j = 0; j < task.dimension; ++j) gradient[j] += summed[j];
  });
}
