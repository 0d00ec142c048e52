#include "routines.h"

extern "C" void R_init_vrsolver(DllInfo *library) {
  Routines all;
  for (const Routines &some :
       {task_routines(), data_routines(), option_routines(), solve_routines(), result_routines(),
        model_routines(), inference_routines()}) {
    all.insert(all.end(), some.begin(), some.end());
  }
  all.push_back({});  // marks the end
  R_registerRoutines(library, nullptr, all.data(), nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
  R_forceSymbols(library, TRUE);
}
