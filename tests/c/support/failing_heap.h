/* Replaces the process's allocator and pthread_create() with ones that count calls and fail on
 * request. This holds definitions: include it from one file of a program. Needs glibc. */
#ifndef VRS_TESTS_FAILING_HEAP_H
#define VRS_TESTS_FAILING_HEAP_H

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* NOLINTBEGIN: the names and signatures are the C library's. */

/* The loader allocates before a sanitizer has mapped its shadow memory. */
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))

typedef struct {
  int64_t calls;
  int64_t first_failure; /* calls from here to last_failure fail */
  int64_t last_failure;
} Schedule;

static Schedule allocations = {0, INT64_MAX, 0};
static Schedule thread_starts = {0, INT64_MAX, 0};
static int64_t live_blocks;

/* False while the runtime sets a thread up: AddressSanitizer cannot survive a failure there. */
static __thread bool started;

__attribute__((constructor)) static void start_main_thread(void) { started = true; }

UNCHECKED static bool must_fail(Schedule *schedule) {
  if (!started) return false;
  const int64_t call = __atomic_fetch_add(&schedule->calls, 1, __ATOMIC_RELAXED);
  return call >= schedule->first_failure && call <= schedule->last_failure;
}

#ifdef __SANITIZE_ADDRESS__
#define REAL(name) __interceptor_##name
#else
#define REAL(name) __libc_##name
#endif

void *REAL(malloc)(size_t size);
void *REAL(calloc)(size_t count, size_t size);
void *REAL(realloc)(void *block, size_t size);
void *REAL(memalign)(size_t alignment, size_t size);
void REAL(free)(void *block);

UNCHECKED static void *counted(void *block) {
  if (block) {
    __atomic_fetch_add(&live_blocks, 1, __ATOMIC_RELAXED);
  } else {
    errno = ENOMEM;
  }
  return block;
}

UNCHECKED void *malloc(size_t size) {
  return counted(must_fail(&allocations) ? NULL : REAL(malloc)(size));
}

UNCHECKED void *calloc(size_t count, size_t size) {
  return counted(must_fail(&allocations) ? NULL : REAL(calloc)(count, size));
}

UNCHECKED void *aligned_alloc(size_t alignment, size_t size) {
  return counted(must_fail(&allocations) ? NULL : REAL(memalign)(alignment, size));
}

UNCHECKED int posix_memalign(void **block, size_t alignment, size_t size) {
  *block = counted(must_fail(&allocations) ? NULL : REAL(memalign)(alignment, size));
  return *block ? 0 : ENOMEM;
}

UNCHECKED void *realloc(void *block, size_t size) {
  if (must_fail(&allocations)) return counted(NULL);
  return block ? REAL(realloc)(block, size) : counted(REAL(malloc)(size));
}

UNCHECKED void free(void *block) {
  if (block) __atomic_fetch_sub(&live_blocks, 1, __ATOMIC_RELAXED);
  REAL(free)(block);
}

#ifdef __SANITIZE_ADDRESS__
/* AddressSanitizer's operator new bypasses malloc(), so send it back there. */
__attribute__((weak)) void throw_bad_alloc(void) __asm__("_ZSt17__throw_bad_allocv");
void *new_object(size_t size) __asm__("_Znwm");
void *new_or_null(size_t size) __asm__("_ZnwmRKSt9nothrow_t");
void delete_object(void *block) __asm__("_ZdlPv");
void delete_sized(void *block) __asm__("_ZdlPvm");

void *new_object(size_t size) {
  void *block = malloc(size);
  if (!block) throw_bad_alloc();
  return block;
}
void *new_or_null(size_t size) { return malloc(size); }
void delete_object(void *block) { free(block); }
void delete_sized(void *block) { free(block); }
#endif

typedef struct {
  void *(*run)(void *);
  void *argument;
} ThreadStart;

static void *start_thread(void *block) {
  const ThreadStart start = *(ThreadStart *)block;
  REAL(free)(block);
  started = true;
  return start.run(start.argument);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                   void *argument) {
  if (must_fail(&thread_starts)) return EAGAIN;
  int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
  *(void **)&real = dlsym(RTLD_NEXT, "pthread_create");
  ThreadStart *start = REAL(malloc)(sizeof *start);
  *start = (ThreadStart){run, argument};
  const int code = real(thread, attributes, start_thread, start);
  if (code != 0) REAL(free)(start);
  return code;
}

/* NOLINTEND */

#endif
