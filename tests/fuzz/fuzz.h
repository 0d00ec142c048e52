/* What the libFuzzer targets share. A broken promise aborts, which libFuzzer reports as a crash. */
#ifndef VRS_TESTS_FUZZ_H
#define VRS_TESTS_FUZZ_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vrsolver.h"

/* NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#define require(condition) ((condition) ? (void)0 : broken(#condition, __FILE__, __LINE__))

__attribute__((noreturn)) static inline void broken(const char *what, const char *file, int line) {
  (void)fprintf(stderr, "%s:%d: not true: %s\n", file, line, what);
  abort();
}

static inline int is_utf8(const char *text) {
  int owed = 0;
  for (const unsigned char *at = (const unsigned char *)text; *at != 0; ++at) {
    if (((*at & 0xC0U) == 0x80U) != (owed > 0) || *at > 0xF4) return 0;
    owed = owed > 0 ? owed - 1 : (*at >= 0xC0) + (*at >= 0xE0) + (*at >= 0xF0);
  }
  return owed == 0;
}

/* A message comes with every failure, and with nothing else. */
static inline void require_explained(vrs_status status, const vrs_error *error) {
  require((status == VRS_OK) == (error->message[0] == '\0'));
  require(is_utf8(error->message));
}

/* Exactly `size` bytes, so that the sanitizer sees a read past them. For free(). */
static inline char *exact_copy(const void *bytes, size_t size) {
  char *copy = (char *)malloc(size > 0 ? size : 1);
  require(copy);
  return (char *)memcpy(copy, bytes, size);
}

#endif
