#include "random.h"

#include <math.h>

Random random_from(int seed) {
  Random random = {((uint64_t)seed + 1) * 0xD1342543DE82EF95U};
  return random;
}

/* Marsaglia's xorshift with a multiplied output: not the library's generator. */
double random_uniform(Random *random) {
  random->state ^= random->state >> 12U;
  random->state ^= random->state << 25U;
  random->state ^= random->state >> 27U;
  return ((double)((random->state * 0x2545F4914F6CDD1DU) >> 12U) + 0.5) * 0x1p-52;
}

double random_normal(Random *random) {
  const double radius = sqrt(-2 * log(random_uniform(random)));
  return radius * cos(6.283185307179586 * random_uniform(random));
}

int random_below(Random *random, int count) { return (int)(random_uniform(random) * count); }

double random_log_uniform(Random *random, double low, double high) {
  return low * pow(high / low, random_uniform(random));
}
