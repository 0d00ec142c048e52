/* Loads the library, fits and unloads it, many times: it must really leave, and keep no memory. */
#include <dlfcn.h>
#include <malloc.h>

static void *library;
#define CALL(function) ((__typeof__(&(function)))dlsym(library, #function))
#include "known_fit.h"

enum { WARM_UP_ROUNDS = 20, ROUNDS = 200 };

static int load_fit_and_unload(const char *path, int rounds) {
  for (int round = 0; round < rounds; ++round) {
    library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (library == NULL) {
      fprintf(stderr, "%s\n", dlerror());
      return 1;
    }
    if (run_known_fit() != 0 || dlclose(library) != 0) return 1;
    if (dlopen(path, RTLD_NOW | RTLD_NOLOAD) != NULL) {
      fprintf(stderr, "the library is still loaded after dlclose\n");
      return 1;
    }
  }
  return 0;
}

int main(int argc, char **argv) {
  /* The loader and the C++ runtime keep some memory from their first use. */
  if (argc != 2 || load_fit_and_unload(argv[1], WARM_UP_ROUNDS) != 0) return 1;
  const size_t before = mallinfo2().uordblks;
  if (load_fit_and_unload(argv[1], ROUNDS) != 0) return 1;
  const size_t after = mallinfo2().uordblks;
  if (after > before) {
    fprintf(stderr, "%d rounds kept %zu bytes\n", ROUNDS, after - before);
    return 1;
  }
  return 0;
}
