/**
 * @file vrsolver_mpi.h
 * @brief Fits whose rows are sharded over the ranks of an MPI communicator.
 *
 * These functions are in libvrsolver_mpi; libvrsolver itself does not link MPI. The rules of
 * vrsolver.h hold here too.
 *
 * Both are collective: every rank of the intracommunicator `comm` calls them, in the same order.
 * They make MPI calls on the calling thread only, so `MPI_THREAD_FUNNELED` is enough for a fit with
 * worker threads. A failure of MPI itself goes to the error handler of `comm`, and if that returns,
 * gives #VRS_ERROR_CALLBACK.
 */
#ifndef VRSOLVER_MPI_H
#define VRSOLVER_MPI_H

#include <mpi.h>

#include "vrsolver.h"

#ifdef __cplusplus
extern "C" {
#endif

/** @defgroup mpi MPI
 * @{ */

/**
 * vrs_fit() on the rows of all ranks together.
 *
 * Each rank passes its own rows, possibly none, and the same options, and all return the same
 * status and model. See vrs_options_set_collective(); `comm` takes the place of any collective in
 * `options`, which are not changed.
 */
VRS_API vrs_status vrs_mpi_fit(MPI_Comm comm, const vrs_data *data, const vrs_options *options,
                               vrs_model **model, vrs_report **report, vrs_error *error);

/**
 * Shares the failure of a step that each rank took alone, such as reading its rows, so that no rank
 * goes on to wait for one that has given up.
 *
 * Each rank passes that step's `status`, with its message in `error`. If any is negative, all
 * return that of the lowest such rank, and `error` receives "rank N: " and that rank's message.
 * Otherwise each returns its own `status`, with `error` unchanged.
 */
VRS_API vrs_status vrs_mpi_agree(MPI_Comm comm, vrs_status status, vrs_error *error);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
