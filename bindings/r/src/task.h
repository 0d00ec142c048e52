// A task owns every library handle of one R call. R releases it in on.exit(), so an R error at any
// point outside the library leaks nothing.
#ifndef VRSOLVER_R_TASK_H
#define VRSOLVER_R_TASK_H

#include <vrsolver.h>

#include "values.h"

// The R objects that a task keeps from the garbage collector.
enum class Kept { matrix, continuation, progress, loss, sum, read, result, count };

template <class Object, void (*release)(Object *)>
class Handle {
 public:
  Handle() = default;
  Handle(const Handle &) = delete;
  ~Handle() { release(object_); }
  operator Object *() const { return object_; }

  // Releases the object, and gives the place for the library to put the next one.
  Object **replace() {
    release(object_);
    object_ = nullptr;
    return &object_;
  }

 private:
  Object *object_ = nullptr;
};

struct Task {
  Handle<vrs_table, vrs_table_free> table;
  Handle<vrs_data, vrs_data_free> data;
  Handle<vrs_options, vrs_options_free> options;
  Handle<vrs_model, vrs_model_free> model;
  Handle<vrs_report, vrs_report_free> report;
  Handle<vrs_path, vrs_path_free> path;
  Handle<vrs_inference, vrs_inference_free> inference;
  vrs_error error{};
  SEXP objects = nullptr;  // a list with an element for each Kept
  int32_t loss_flags = 0;
  int64_t dimension = 0;   // of the finite sum
  bool unwinding = false;  // a callback was left by a jump, which waits for the library to return

  SEXP kept(Kept slot) const { return VECTOR_ELT(objects, static_cast<int>(slot)); }
  void keep(Kept slot, SEXP value) const { SET_VECTOR_ELT(objects, static_cast<int>(slot), value); }

  // Resumes a waiting jump, or raises the library's message if `status` is a failure.
  void check(vrs_status status);

  // Calls a function of the library that ends in a vrs_error, and checks its status. Returns why it
  // stopped early, or null.
  template <class Function, class... Arguments>
  const char *call(Function function, const Arguments &...arguments) {
    const vrs_status status = function(arguments..., &error);
    check(status);
    return status == VRS_OK ? nullptr : error.message;
  }

  // call() for a function whose last arguments are an array and its capacity. Returns `doubles`.
  template <class Function, class... Arguments>
  SEXP fill(SEXP doubles, Function function, const Arguments &...arguments) {
    PROTECT(doubles);
    call(function, arguments..., REAL(doubles), Rf_xlength(doubles));
    UNPROTECT(1);
    return doubles;
  }

  // The value that one of the library's getters gives for `name`.
  template <class Object, class Value, class Owner>
  Value get(vrs_status (*getter)(const Object *, const char *, Value *, vrs_error *),
            const Owner &owner, const char *name) {
    Value value{};
    call(getter, owner, name, &value);
    return value;
  }

  int64_t rows() { return get(vrs_data_get_int, data, "rows"); }
  int64_t outputs() { return get(vrs_model_get_int, model, "outputs"); }

  // Null, or the elements of a vector that must have one for each row of the data.
  const int *row_codes(Integers codes);
};

// One of the library's structs, for it to fill.
template <class Struct>
Struct sized() {
  Struct value{};
  value.size = sizeof value;
  return value;
}

Task &task_of(SEXP handle);

#endif
