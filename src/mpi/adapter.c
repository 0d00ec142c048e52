/* libvrsolver_mpi: an MPI communicator as the library's collective. */
#include <limits.h>
#include <stdio.h>

#include "vrsolver_mpi.h"

static vrs_status refuse(vrs_status status, const char *message, vrs_error *error) {
  if (error) (void)snprintf(error->message, sizeof error->message, "%s", message);
  return status;
}

static vrs_status mpi_failure(vrs_error *error) {
  return refuse(VRS_ERROR_CALLBACK, "an MPI call failed", error);
}

static vrs_status find_place(MPI_Comm comm, int *rank, int *ranks, vrs_error *error) {
  int started = 0;
  int ended = 0;
  int joins_two_groups = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (!started || ended) {
    return refuse(VRS_ERROR_ARGUMENT, "call this between MPI_Init and MPI_Finalize", error);
  }
  if (comm == MPI_COMM_NULL) return refuse(VRS_ERROR_ARGUMENT, "comm is MPI_COMM_NULL", error);
  if (MPI_Comm_test_inter(comm, &joins_two_groups) != MPI_SUCCESS ||
      MPI_Comm_rank(comm, rank) != MPI_SUCCESS || MPI_Comm_size(comm, ranks) != MPI_SUCCESS) {
    return mpi_failure(error);
  }
  if (joins_two_groups) {
    return refuse(VRS_ERROR_ARGUMENT, "comm is an intercommunicator; it must be one group", error);
  }
  return VRS_OK;
}

/* MPI counts in int, so a longer array goes in parts. */
static int32_t allreduce(void *user, double *values, int64_t count, int32_t operation) {
  MPI_Comm comm = *(MPI_Comm *)user;
  if (operation != VRS_REDUCE_SUM && operation != VRS_REDUCE_MAX) return 1;
  MPI_Op combine = operation == VRS_REDUCE_SUM ? MPI_SUM : MPI_MAX;
  const int64_t longest = INT_MAX / sizeof(double);
  for (int64_t done = 0; done < count; done += longest) {
    const int part = (int)(count - done < longest ? count - done : longest);
    if (MPI_Allreduce(MPI_IN_PLACE, values + done, part, MPI_DOUBLE, combine, comm) !=
        MPI_SUCCESS) {
      return 1;
    }
  }
  return 0;
}

/* The length of `text`, cut to at most `room` bytes between two UTF-8 characters. */
static int fitting_length(const char *text, int room) {
  int length = 0;
  while (length < room && text[length] != '\0') ++length;
  while (length > 0 && ((unsigned char)text[length] & 0xC0U) == 0x80U) --length;
  return length;
}

vrs_status vrs_mpi_agree(MPI_Comm comm, vrs_status status, vrs_error *error) {
  int rank = 0;
  int ranks = 0;
  const vrs_status usable = find_place(comm, &rank, &ranks, error);
  if (usable != VRS_OK) return usable;

  int culprit = status < 0 ? rank : ranks;
  if (MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, comm) != MPI_SUCCESS) {
    return mpi_failure(error);
  }
  if (culprit == ranks) return status;

  vrs_error shared = {{0}};
  if (rank == culprit) {
    const char *cause = error ? error->message : vrs_status_name(status);
    const int room = (int)(sizeof shared.message - sizeof "rank 2147483647: ");
    (void)snprintf(shared.message, sizeof shared.message, "rank %d: %.*s", rank,
                   fitting_length(cause, room), cause);
  }
  if (MPI_Bcast(&status, 1, MPI_INT32_T, culprit, comm) != MPI_SUCCESS ||
      MPI_Bcast(shared.message, sizeof shared.message, MPI_CHAR, culprit, comm) != MPI_SUCCESS) {
    return mpi_failure(error);
  }
  return refuse(status, shared.message, error);
}

static vrs_status prepare(const vrs_data *data, const vrs_options *options, vrs_model **model,
                          vrs_options **copy, vrs_error *error) {
  if (!data) {
    return refuse(VRS_ERROR_ARGUMENT, "data is NULL; a rank without rows passes data of 0 rows",
                  error);
  }
  if (!model) return refuse(VRS_ERROR_ARGUMENT, "model is NULL", error);
  return options ? vrs_options_copy(options, copy, error) : vrs_options_create(copy, error);
}

vrs_status vrs_mpi_fit(MPI_Comm comm, const vrs_data *data, const vrs_options *options,
                       vrs_model **model, vrs_report **report, vrs_error *error) {
  vrs_error unwanted;
  if (!error) error = &unwanted; /* the other ranks may want this one's message */
  if (model) *model = NULL;
  if (report) *report = NULL;

  int rank = 0;
  int ranks = 0;
  vrs_status status = find_place(comm, &rank, &ranks, error);
  if (status != VRS_OK) return status;

  vrs_options *sharded = NULL;
  status = prepare(data, options, model, &sharded, error);
  if (status == VRS_OK) {
    status = vrs_options_set_collective(sharded, rank, ranks, allreduce, &comm, error);
  }
  status = vrs_mpi_agree(comm, status, error);
  if (status == VRS_OK) status = vrs_fit(data, sharded, model, report, error);
  vrs_options_free(sharded);
  return status;
}
