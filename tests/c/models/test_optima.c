/* Real data sets against optima found by scikit-learn and glmnet and polished by Newton's method.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/fit.h"

typedef struct {
  const char *data;
  Loss loss;
  bool intercept;
  double l2;
  double l1;
  double optimum;
} Case;

/* The problems of the paper, for its own methods too. */
static const Case paper_cases[] = {
    {"a3a", LOGISTIC, false, 0.001, 0, 0.335722746015691},
    {"a9a", LOGISTIC, false, 0.001, 0, 0.333340752068716},
    {"w7a", LOGISTIC, false, 0.005, 0, 0.230201967526501},
    {"diabetes_scale", LOGISTIC, false, 0.002, 0, 0.490527290306492},
    {"news20_tfidf", LOGISTIC, false, 0.00025, 0, 0.40606710222903},
};

static const Case other_cases[] = {
    {"a9a", LOGISTIC, false, 3.071158748195694e-05, 0, 0.323379582464847},
    {"a9a", LOGISTIC, true, 3.071158748195694e-05, 0, 0.323349173260751},
    {"a9a", LOGISTIC, false, 3.071158748195694e-07, 0, 0.322640794343909},
    {"a9a", LOGISTIC, true, 3.071158748195694e-07, 0, 0.322640460574673},
    {"a9a", SQUARED_HINGE, false, 3.071158748195694e-05, 0, 0.422050837025121},
    {"a9a", LOGISTIC, true, 0.0001, 0.001, 0.347594472939385},
    {"abalone_scale", SQUARED, true, 0.00023940627244433804, 0, 2.46293838832606},
    {"abalone_scale", HUBER, true, 0.00023940627244433804, 0, 1.16094354264056},
    {"abalone_scale", SQUARED, true, 0, 0.02, 2.96252540192845},
    {"australian", LOGISTIC, false, 0.0014492753623188406, 0, 0.341726093154402},
    {"australian", LOGISTIC, true, 0.0014492753623188406, 0, 0.31549766374473},
    {"diabetes", LOGISTIC, true, 0.0013020833333333333, 0, 0.471543140962921},
    {"dna", MULTINOMIAL, true, 0.0005, 0, 0.0796152228309181},
    {"fashion10k", LOGISTIC, false, 0.0001, 0, 0.179107133140106},
    {"fashion10k", LOGISTIC, true, 0.0001, 0, 0.179049617830317},
    {"fashion10k", MULTINOMIAL, true, 0.001, 0, 0.432163048246835},
    {"heart_scale", LOGISTIC, true, 0.003703703703703704, 0, 0.350574904508528},
    {"ijcnn1", LOGISTIC, false, 2.000400080016003e-05, 0, 0.18812010464086},
    {"ijcnn1", LOGISTIC, true, 2.000400080016003e-05, 0, 0.187822382750772},
    {"ijcnn1", LOGISTIC, true, 0, 0.001, 0.228806618639916},
    {"leu", LOGISTIC, false, 0.02631578947368421, 0, 0.00376221898552278},
    {"leu", LOGISTIC, true, 0.02631578947368421, 0, 0.00264635315932853},
    {"leu", LOGISTIC, true, 0, 0.02, 0.116848225127246},
    {"mushrooms", LOGISTIC, false, 0.00012309207287050715, 0, 0.0144858661283342},
    {"mushrooms", LOGISTIC, true, 0.00012309207287050715, 0, 0.014470999756968},
    {"news20_tfidf", LOGISTIC, false, 5.3061657646184864e-05, 0, 0.24171723524413},
    {"news20_tfidf", LOGISTIC, true, 5.3061657646184864e-05, 0, 0.241308091028976},
    {"news20_tfidf", LOGISTIC, false, 5.306165764618487e-07, 0, 0.0203863057893192},
    {"news20_tfidf", LOGISTIC, true, 5.306165764618487e-07, 0, 0.0203484112174771},
    {"news20_tfidf", LOGISTIC, true, 0, 0.0001, 0.331288899929538},
    {"randhie", POISSON, true, 0, 0, 2.07860915949647},
    {"randhie", POISSON, true, 0.01, 0, 2.07950577009867},
    {"randhie", POISSON, true, 0, 0.05, 2.10880458016257},
    {"w7a", LOGISTIC, false, 4.0498947027377285e-05, 0, 0.128806261260248},
    {"w7a", LOGISTIC, true, 4.0498947027377285e-05, 0, 0.054828973001232},
    {"w7a", LOGISTIC, true, 0.0001, 0.0001, 0.074379442081604},
};

static const char *const paper_methods[] = {"auto",    "svrg",     "sarah",
                                            "bb_svrg", "bb_sarah", "adaptive_svrg"};

typedef struct {
  const Case *row;
  const char *method;
  char name[96];
} Run;

/* Reading takes longer than fitting, so neighbouring runs share the set. */
static Problem loaded;
static const char *loaded_name = "";

static int release_data(void **state) {
  (void)state;
  problem_free(&loaded);
  loaded_name = "";
  return 0;
}

static void reaches_the_optimum(void **state) {
  const Run *run = *state;
  const Case *row = run->row;
  if (strcmp(loaded_name, row->data) != 0) {
    release_data(NULL);
    loaded = problem_from_data_set(row->data);
    loaded_name = row->data;
  }
  Problem problem = loaded;
  problem.loss = row->loss;
  problem.intercept = row->intercept;
  problem.l2 = row->l2;
  problem.l1 = row->l1;
  problem.labels = copy_doubles(loaded.labels, loaded.rows);
  if (strcmp(row->data, "fashion10k") == 0 && row->loss == LOGISTIC) {
    for (int i = 0; i < problem.rows; ++i) problem.labels[i] = problem.labels[i] >= 5;
  }

  Fit fit = fit_problem(&problem, "method=%s", run->method);
  assert_solved(&problem, &fit, row->optimum);
  const bool penalised = row->l1 > 0 || row->l2 > 0;
  assert_string_equal(report_text(fit.report, "certificate"),
                      penalised ? "duality_gap" : "estimate");
  fit_free(&fit);
  free(problem.labels);
}

static struct CMUnitTest test_of(Run *run, const Case *row, const char *method) {
  run->row = row;
  run->method = method;
  (void)snprintf(run->name, sizeof run->name, "%s %s %s l2=%.2g l1=%.2g intercept=%d", method,
                 row->data, loss_name(row->loss), row->l2, row->l1, row->intercept);
  return (struct CMUnitTest){run->name, reaches_the_optimum, NULL, NULL, run};
}

/* An argument such as "auto news20*" picks runs by name. */
int main(int argc, char **argv) {
  enum { RUNS = COUNT(paper_cases) * COUNT(paper_methods) + COUNT(other_cases) };
  Run runs[RUNS];
  struct CMUnitTest tests[RUNS];
  int next = 0;
  for (int c = 0; c < COUNT(paper_cases); ++c) {
    for (int m = 0; m < COUNT(paper_methods); ++m, ++next) {
      tests[next] = test_of(&runs[next], &paper_cases[c], paper_methods[m]);
    }
  }
  for (int c = 0; c < COUNT(other_cases); ++c, ++next) {
    tests[next] = test_of(&runs[next], &other_cases[c], "auto");
  }
  if (argc > 1) cmocka_set_test_filter(argv[1]);
  return cmocka_run_group_tests(tests, NULL, release_data);
}
