/* Logistic regression as a caller would write it, for each kind of callback. Labels are -1 or 1. */
#include <math.h>
#include <stdint.h>

struct sparse_rows {
  const int32_t *offsets;
  const int32_t *indices;
  const double *values;
  const double *labels;
};

/* A vrs_sum_fn whose user pointer is a struct sparse_rows. */
int32_t logistic_terms(void *user, const double *x, const int64_t *terms, int64_t count,
                       double *value, double *gradient) {
  const struct sparse_rows *data = user;
  for (int64_t k = 0; k < count; ++k) {
    const int32_t begin = data->offsets[terms[k]];
    const int32_t end = data->offsets[terms[k] + 1];
    const double label = data->labels[terms[k]];
    double margin = 0;
    for (int32_t e = begin; e < end; ++e) margin += data->values[e] * x[data->indices[e]];
    margin *= label;
    if (value) *value += fmax(-margin, 0) + log1p(exp(-fabs(margin)));
    const double slope = -label / (1 + exp(margin));
    for (int32_t e = begin; e < end; ++e) gradient[data->indices[e]] += slope * data->values[e];
  }
  return 0;
}

/* A vrs_loss_fn. */
int32_t logistic_loss(void *user, int64_t count, const int64_t *rows, const double *labels,
                      const double *margins, double *values, double *first, double *second) {
  (void)user;
  (void)rows;
  for (int64_t k = 0; k < count; ++k) {
    const double margin = labels[k] * margins[k];
    const double decay = exp(-fabs(margin));
    const double miss = (margin > 0 ? decay : 1) / (1 + decay);
    values[k] = (margin > 0 ? 0 : -margin) + log1p(decay);
    first[k] = -labels[k] * miss;
    if (second) second[k] = miss * (1 - miss);
  }
  return 0;
}
