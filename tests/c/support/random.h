/* Seeded random numbers that are the same on every platform. */
#ifndef VRS_TESTS_RANDOM_H
#define VRS_TESTS_RANDOM_H

#include <stdint.h>

typedef struct {
  uint64_t state;
} Random;

Random random_from(int seed);
double random_uniform(Random *random); /* on (0, 1) */
double random_normal(Random *random);
int random_below(Random *random, int count);
double random_log_uniform(Random *random, double low, double high);

#endif
