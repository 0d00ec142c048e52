/* A finite sum from a callback: the point whose mean smoothed distance to five towns is least. */
#include <math.h>
#include <stdio.h>
#include <vrsolver.h>

enum { TOWNS = 5, DIMENSION = 2 };

/* Term i is sqrt(1 + |x - town_i|^2). The callback adds to its outputs; it does not assign. */
static int32_t distances(void *user, const double *x, const int64_t *terms, int64_t count,
                         double *value, double *gradient) {
  const double *towns = user;
  for (int64_t k = 0; k < count; ++k) {
    const double *town = towns + terms[k] * DIMENSION;
    const double east = x[0] - town[0];
    const double north = x[1] - town[1];
    const double distance = sqrt(1 + east * east + north * north);
    if (value) *value += distance;
    gradient[0] += east / distance;
    gradient[1] += north / distance;
  }
  return 0;
}

int main(void) {
  double towns[TOWNS][DIMENSION] = {{0, 0}, {4, 0}, {0, 3}, {5, 4}, {20, 1}};
  double x[DIMENSION] = {0, 0};
  vrs_error error;

  vrs_status status = vrs_check_sum(TOWNS, DIMENSION, distances, towns, x, NULL, &error);
  if (status == VRS_OK)
    status = vrs_minimize(TOWNS, DIMENSION, distances, towns, NULL, x, NULL, &error);
  if (status != VRS_OK) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }
  printf("x = (%.2f, %.2f)\n", x[0], x[1]);
  return 0;
}
