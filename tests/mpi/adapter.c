/* libvrsolver_mpi as an installed library, on 4 ranks that form two communicators. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vrsolver_mpi.h>

static vrs_error error;

static void check(int holds, int line) {
  if (holds) return;
  (void)fprintf(stderr, "adapter.c:%d failed; the last message is: %s\n", line, error.message);
  exit(EXIT_FAILURE);
}
#define CHECK(condition) check(condition, __LINE__)

/* Half of the rows of x = (1, 0, 2, 0, 0, 1, 0, 0), of which only the sixth has the label 0. */
static vrs_data *half_of_the_rows(int half) {
  static const int32_t offsets[2][5] = {{0, 1, 1, 2, 2}, {0, 0, 1, 1, 1}};
  static const int32_t indices[] = {0, 0};
  static const double values[] = {1, 2};
  static const double labels[2][4] = {{1, 1, 1, 1}, {1, 0, 1, 1}};
  vrs_data *data = NULL;
  CHECK(vrs_data_from_csr(4, 1, offsets[half], indices, values, labels[half], &data, &error) == 0);
  return data;
}

static void fits_the_known_optimum(MPI_Comm pair, const vrs_data *data) {
  vrs_options *options = NULL;
  vrs_model *model = NULL;
  double slope = 0;
  double intercept = 0;
  CHECK(vrs_options_create(&options, &error) == VRS_OK);
  CHECK(vrs_options_set_real(options, "tolerance", 1e-13, &error) == VRS_OK);
  CHECK(vrs_mpi_fit(pair, data, options, &model, NULL, &error) == VRS_OK);
  CHECK(vrs_model_coefficients(model, &slope, 1, &error) == VRS_OK);
  CHECK(vrs_model_intercepts(model, &intercept, 1, &error) == VRS_OK);
  CHECK(fabs(slope + 0.3389545) < 1e-6 && fabs(intercept - 2.1376287) < 1e-6);
  vrs_model_free(model);
  vrs_options_free(options);
}

static void shares_failures(int rank, const vrs_data *data) {
  vrs_model *model = NULL;
  CHECK(vrs_mpi_fit(MPI_COMM_WORLD, rank == 3 ? NULL : data, NULL, &model, NULL,
                    rank == 3 ? NULL : &error) == VRS_ERROR_ARGUMENT);
  CHECK(!model && (rank == 3 || strstr(error.message, "rank 3: data is NULL")));
  CHECK(vrs_mpi_fit(MPI_COMM_NULL, data, NULL, &model, NULL, &error) == VRS_ERROR_ARGUMENT);

  CHECK(vrs_mpi_agree(MPI_COMM_WORLD, rank, &error) == rank);
  (void)snprintf(error.message, sizeof error.message, "fault %d", rank);
  CHECK(vrs_mpi_agree(MPI_COMM_WORLD, rank >= 2 ? -rank : VRS_OK, &error) == -2);
  CHECK(strcmp(error.message, "rank 2: fault 2") == 0);
}

int main(int argc, char **argv) {
  CHECK(vrs_mpi_agree(MPI_COMM_WORLD, VRS_OK, &error) == VRS_ERROR_ARGUMENT);
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm pair = MPI_COMM_NULL;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank / 2, rank, &pair);
  vrs_data *data = half_of_the_rows(rank % 2);

  shares_failures(rank, data);
  fits_the_known_optimum(pair, data);

  vrs_data_free(data);
  MPI_Comm_free(&pair);
  MPI_Finalize();
  return EXIT_SUCCESS;
}
