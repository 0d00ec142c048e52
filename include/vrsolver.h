/**
 * @file vrsolver.h
 * @brief Regularised linear models and convex finite sums, with nothing to tune.
 *
 * A linear fit minimises
 *
 *     F(w, b) = sum_i s_i loss(y_i, x_i.w + b + o_i) / sum_i s_i + l2/2 |w|^2 + l1 |w|_1
 *
 * with row weights `s`, offsets `o` and an unpenalised intercept `b`.
 *
 * These rules hold for every function unless its own comment says otherwise.
 *
 * - **Failure.** A function returns a ::vrs_status. With a negative one it has created nothing, has
 *   set its output handles to NULL and has left its other arguments as they were.
 * - **NULL.** The `error` argument may be NULL. Any other NULL gives #VRS_ERROR_ARGUMENT, except
 *   where allowed by name and for arrays of length 0.
 * - **Ownership.** A handle returned through a `**` argument is the caller's, to release with its
 *   `_free` function, in any order. No handle depends on another. Arrays and text are read during
 *   the call and not kept; only a borrowed matrix is (see vrs_data_from_matrix()).
 * - **Output arrays** come with a `capacity` in elements. One that is too small gives
 *   #VRS_ERROR_ARGUMENT, and the message states the size needed.
 * - **Threads.** A handle that a call takes as const may be used by many threads at once; any other
 *   use needs the handle alone. Callbacks run on the calling thread only, and must return: no
 *   exception or long jump may leave one. Worker threads are joined before a call returns.
 * - **Structs** start with their size in bytes, which whoever allocates one sets, and only ever
 *   grow at the end.
 * - **The host.** The library has no global state. It never prints, exits or aborts, and leaves
 *   signals and the locale alone.
 */
#ifndef VRSOLVER_H
#define VRSOLVER_H

#include <stdint.h>

/** Marks the exported functions. */
#if defined(__GNUC__) && !defined(_WIN32)
#define VRS_API __attribute__((visibility("default")))
#else
#define VRS_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/** @defgroup version Version
 * @{ */

#define VRS_VERSION_MAJOR 1 /**< Major version of this header. */
#define VRS_VERSION_MINOR 2 /**< Minor version: rises when something is added. */
#define VRS_VERSION_PATCH 0 /**< Patch version. */
#define VRS_ABI_VERSION 1   /**< The number in the shared library's name. */

/** The loaded library's version as "MAJOR.MINOR.PATCH". The text is static. */
VRS_API const char *vrs_version(void);

/** The loaded library's version as MAJOR * 10000 + MINOR * 100 + PATCH. */
VRS_API int32_t vrs_version_number(void);

/** The loaded library's #VRS_ABI_VERSION. */
VRS_API int32_t vrs_abi_version(void);

/** The size in bytes that the loaded library gives the struct `name`, such as "vrs_matrix"; 0 for
 * an unknown name or NULL. A binding's own copy of a struct may be no larger than this. */
VRS_API int64_t vrs_struct_size(const char *name);

/** @} */

/** @defgroup status Statuses and errors
 * @{ */

/** 0: done, and for a fit, converged. Positive: stopped early; the outputs are valid and hold the
 * best point found. Negative: failed. Later releases may add values of either sign. */
typedef int32_t vrs_status;

#define VRS_OK 0                      /**< Done. */
#define VRS_STOPPED_MAX_PASSES 1      /**< The `max_passes` limit was reached. */
#define VRS_STOPPED_MAX_SECONDS 2     /**< The `max_seconds` limit was reached. */
#define VRS_STOPPED_CANCELLED 3       /**< The cancel or progress callback asked to stop. */
#define VRS_STOPPED_STALLED 4         /**< No more progress, as with a tolerance below rounding. */
#define VRS_STOPPED_NO_MINIMUM 5      /**< No minimum is attained, as with separable data. */
#define VRS_STOPPED_DIVERGED 6        /**< A method with a fixed step left the finite numbers. */
#define VRS_STOPPED_ILL_CONDITIONED 7 /**< Doubles cannot hold a model within the tolerance. */
#define VRS_ERROR_ARGUMENT (-1)       /**< A NULL, a bad size or an unknown name. */
#define VRS_ERROR_DATA (-2)           /**< A bad matrix, label, weight or offset. */
#define VRS_ERROR_OPTION (-3)      /**< An unknown option, a bad value, or options that conflict. */
#define VRS_ERROR_MEMORY (-4)      /**< An allocation failed, or would exceed `max_memory`. */
#define VRS_ERROR_IO (-5)          /**< A file could not be read or written. */
#define VRS_ERROR_FORMAT (-6)      /**< Malformed LIBSVM or CSV text or a damaged model. */
#define VRS_ERROR_CALLBACK (-7)    /**< A callback aborted, or was not finite at the start. */
#define VRS_ERROR_LIMIT (-8)       /**< The input exceeds a stated limit. */
#define VRS_ERROR_UNSUPPORTED (-9) /**< The machine, method or model cannot do what was asked. */
#define VRS_ERROR_THREAD (-10)     /**< A worker thread could not be started. */
#define VRS_ERROR_MISMATCH (-11)   /**< A derivative check found a disagreement. */
#define VRS_ERROR_INTERNAL (-12)   /**< A fault in the library. */

/** Receives the reason for a status other than #VRS_OK, and empty text with #VRS_OK. Messages count
 * rows, columns and terms from 0, or from a matrix's `index_base`; lines of a file from 1. */
typedef struct vrs_error {
  char message[512]; /**< UTF-8, always terminated. */
} vrs_error;

/** A static name for `status`: "converged", "max_passes", "max_seconds", "cancelled", "stalled",
 * "no_minimum", "diverged", "ill_conditioned", "argument_error", "data_error" and so on; otherwise
 * "unknown". */
VRS_API const char *vrs_status_name(vrs_status status);

/** @} */

/** @defgroup data Data
 * @{ */

/** A validated matrix with its labels, weights and offsets. */
typedef struct vrs_data vrs_data;

#define VRS_MAX_COLS 268435456 /**< The most columns, and the largest dimension: 2^28. */
#define VRS_MAX_CLASSES 10000  /**< The most classes of a multinomial model. */

#define VRS_LAYOUT_CSR 1       /**< Compressed sparse rows. */
#define VRS_LAYOUT_CSC 2       /**< Compressed sparse columns. */
#define VRS_LAYOUT_ROW_MAJOR 3 /**< Dense; element (i, j) is `values[i * stride + j]`. */
#define VRS_LAYOUT_COL_MAJOR 4 /**< Dense; element (i, j) is `values[j * stride + i]`. */

#define VRS_TYPE_FLOAT64 1 /**< `double` values. */
#define VRS_TYPE_FLOAT32 2 /**< `float` values. */
#define VRS_TYPE_INT32 3   /**< `int32_t` offsets or indices. */
#define VRS_TYPE_INT64 4   /**< `int64_t` offsets or indices. */

#define VRS_MATRIX_COPY 1 /**< Flag: copy the matrix even where it could be borrowed. */

/** Describes the caller's matrix. Zero it, then set `size` and the fields that the layout uses. */
typedef struct vrs_matrix {
  int64_t size;        /**< `sizeof(vrs_matrix)`. */
  int32_t layout;      /**< A `VRS_LAYOUT_` constant. */
  int32_t value_type;  /**< #VRS_TYPE_FLOAT64 or #VRS_TYPE_FLOAT32. */
  int32_t offset_type; /**< Sparse: #VRS_TYPE_INT32 or #VRS_TYPE_INT64. */
  int32_t index_type;  /**< Sparse: #VRS_TYPE_INT32 or #VRS_TYPE_INT64. */
  int32_t index_base;  /**< 0 or 1: where offsets, indices and positions in messages start. */
  int32_t flags;       /**< 0 or #VRS_MATRIX_COPY. */
  int64_t rows;        /**< Number of rows. */
  int64_t cols;        /**< Number of columns. */
  int64_t stride;      /**< Dense: elements from one row (or column) to the next; 0 if packed. */
  int64_t capacity;    /**< Elements in `values` (and `indices`), which are then never overrun; 0
                            if not known. */
  const void *values;  /**< Finite, and at most 1e30 in magnitude. */
  const void *offsets; /**< Sparse: `rows + 1` (CSC: `cols + 1`), starting at `index_base`. */
  const void *indices; /**< Sparse: in any order within a row; duplicates are summed. */
} vrs_matrix;

/**
 * Validates a matrix and makes a data handle of it.
 *
 * CSR with strictly rising indices in each row, and row-major matrices, are **borrowed**: their
 * buffers must stay alive and unchanged for as long as the handle is used. Other forms are
 * converted once. vrs_data_get_int() with "borrowed" tells which. The buffers are never written.
 *
 * `labels` has one value a row and is copied. It may be NULL for data that is only predicted on.
 * Bad contents give #VRS_ERROR_DATA with the value, the place and the rule.
 */
VRS_API vrs_status vrs_data_from_matrix(const vrs_matrix *matrix, const double *labels,
                                        vrs_data **out, vrs_error *error);

/** vrs_data_from_matrix() for 0-based CSR with 32-bit offsets and indices and double values. */
VRS_API vrs_status vrs_data_from_csr(int64_t rows, int64_t cols, const int32_t *offsets,
                                     const int32_t *indices, const double *values,
                                     const double *labels, vrs_data **out, vrs_error *error);

/** Copies in one weight a row: finite and not negative. A weight of 0 drops its row from a fit.
 * NULL with a `count` of 0 restores equal weights. */
VRS_API vrs_status vrs_data_set_weights(vrs_data *data, const double *weights, int64_t count,
                                        vrs_error *error);

/** Copies in offsets that fits and predictions add to the margins: one a row, or for a multinomial
 * model one a row and class, as `offsets[i * classes + k]`. NULL with a `count` of 0 clears them.
 */
VRS_API vrs_status vrs_data_set_offsets(vrs_data *data, const double *offsets, int64_t count,
                                        vrs_error *error);

/** For the `binomial` loss: makes each row's label its share of successes, and multiplies its
 * weight by its number of trials, whichever of the two is set first. The counts are finite and not
 * negative, one of each a row. */
VRS_API vrs_status vrs_data_set_counts(vrs_data *data, const double *successes,
                                       const double *failures, int64_t count, vrs_error *error);

/** For the `cox` loss, whose labels are times: copies in 1 for each row that ends in an event, and
 * 0 for each that is censored. NULL with a `count` of 0 makes every row an event. */
VRS_API vrs_status vrs_data_set_events(vrs_data *data, const double *events, int64_t count,
                                       vrs_error *error);

/** For the `cox` loss: copies in each row's stratum, as any numbers that are not negative. Each
 * stratum has a baseline hazard of its own. NULL with a `count` of 0 puts all rows in stratum 0. */
VRS_API vrs_status vrs_data_set_strata(vrs_data *data, const int32_t *strata, int64_t count,
                                       vrs_error *error);

/**
 * Reads "rows", "cols" or "entries" (stored values); "borrowed", "labelled" or "has_offsets" (each
 * 0 or 1); or one of these facts about the LIBSVM text that the data was read from:
 *
 * - "index_base", and "stated_index_base", which a comment gave; #VRS_INDEX_BASE_AUTO for none.
 * - "first_repeat_line": the first line that holds an index twice, as where two files were joined
 *   without a line break; 0 for none.
 * - "unsorted_rows": the rows whose indices do not rise; "first_unsorted_line", or 0 for none.
 *
 * Or one of these about the table that it was made from, all 0 for other data:
 *
 * - "table_columns": those that vrs_data_column() describes.
 * - "dropped_rows": the rows left out for a missing value.
 * - "unseen_rows": the rows that hold a level or stratum that the model has not seen.
 */
VRS_API vrs_status vrs_data_get_int(const vrs_data *data, const char *name, int64_t *out,
                                    vrs_error *error);

/** Describes the matrix as the handle holds it: CSR or row-major. Set `out->size` first. The
 * pointers are valid until `data` is freed. Data read from text is 0-based CSR with 64-bit offsets,
 * 32-bit indices and double values. */
VRS_API vrs_status vrs_data_matrix(const vrs_data *data, vrs_matrix *out, vrs_error *error);

/** Copies out the labels, one a row. Data without labels gives #VRS_ERROR_DATA. */
VRS_API vrs_status vrs_data_labels(const vrs_data *data, double *out, int64_t capacity,
                                   vrs_error *error);

/** Indices in text start at 0 if any index is 0 or a comment says "# Column indices are
 * zero-based", as scikit-learn writes it, and otherwise at 1. */
#define VRS_INDEX_BASE_AUTO (-1)

/** Puts up to `capacity` bytes into `buffer` and their number into `*count`; 0 bytes end the
 * stream. A non-zero return aborts the read with #VRS_ERROR_CALLBACK. */
typedef int32_t (*vrs_read_fn)(void *user, void *buffer, int64_t capacity, int64_t *count);

/** Reads uncompressed LIBSVM text from the file `path` (UTF-8). `index_base` is 0, 1 or
 * #VRS_INDEX_BASE_AUTO; for data to predict on, pass the model's "index_base". Malformed text gives
 * #VRS_ERROR_FORMAT with the line and the cause. The handle owns its memory. */
VRS_API vrs_status vrs_data_read_libsvm(const char *path, int32_t index_base, vrs_data **out,
                                        vrs_error *error);

/** vrs_data_read_libsvm() from a callback. `user` is passed to it and may be NULL. */
VRS_API vrs_status vrs_data_read_libsvm_stream(vrs_read_fn read, void *user, int32_t index_base,
                                               vrs_data **out, vrs_error *error);

/** Releases `data`, without touching borrowed buffers. NULL is fine. */
VRS_API void vrs_data_free(vrs_data *data);

/** @} */

/** @defgroup options Options
 * An unknown name is refused when it is set. An option that the call or its method would ignore is
 * refused by that call. Both give #VRS_ERROR_OPTION.
 * @{ */

/** Named settings and callbacks for a fit. */
typedef struct vrs_options vrs_options;

/** A fitted linear model. */
typedef struct vrs_model vrs_model;

/** Creates options that hold the defaults. */
VRS_API vrs_status vrs_options_create(vrs_options **out, vrs_error *error);

/** Creates a copy of `options`, callbacks included. */
VRS_API vrs_status vrs_options_copy(const vrs_options *options, vrs_options **out,
                                    vrs_error *error);

/** Sets any option from text. Numbers are read as in the C locale. */
VRS_API vrs_status vrs_options_set(vrs_options *options, const char *name, const char *text,
                                   vrs_error *error);

/** Sets a numeric option. An integer or Boolean option takes whole values only. */
VRS_API vrs_status vrs_options_set_real(vrs_options *options, const char *name, double value,
                                        vrs_error *error);

/** Sets a numeric option, or a Boolean one from 0 or 1. */
VRS_API vrs_status vrs_options_set_int(vrs_options *options, const char *name, int64_t value,
                                       vrs_error *error);

/** Copies in one finite factor a column (or coordinate), not negative, that multiplies both `l1`
 * and `l2` there; 0 leaves it unpenalised. NULL with a `count` of 0 clears them. */
VRS_API vrs_status vrs_options_set_penalty_factors(vrs_options *options, const double *factors,
                                                   int64_t count, vrs_error *error);

/** Copies in a lower and an upper limit for the coefficients of each column (or coordinate). A
 * limit may be infinite, and either array NULL for no limit on that side; both NULL with a `count`
 * of 0 clears them. The intercept has no limits. Crossed limits give #VRS_ERROR_OPTION. */
VRS_API vrs_status vrs_options_set_limits(vrs_options *options, const double *lower,
                                          const double *upper, int64_t count, vrs_error *error);

/**
 * Turns `l1 |w|_1` into the group lasso `l1 sum_g weights[g] |w_g|_2`, which keeps or drops each
 * group of columns whole.
 *
 * `groups` gives each column's group, from 0 to `group_count - 1`; a group's columns need not be
 * adjacent. `weights` has one positive number a group, or is NULL for the root of each group's
 * number of columns. NULL `groups` with a `count` of 0 clears them. Groups exclude limits, and the
 * columns of a group must share one penalty factor.
 */
VRS_API vrs_status vrs_options_set_groups(vrs_options *options, const int32_t *groups,
                                          int64_t count, const double *weights, int64_t group_count,
                                          vrs_error *error);

/** For a classifier: multiplies the weight of each row whose label is `classes[k]` by `weights[k]`.
 * Weights are positive, and a class that is not listed keeps its own. NULL with a `count` of 0
 * clears them. */
VRS_API vrs_status vrs_options_set_class_weights(vrs_options *options, const double *classes,
                                                 const double *weights, int64_t count,
                                                 vrs_error *error);

/** Makes fits start from a copy of `model`, which must have the data's columns and classes. NULL
 * restores the cold start. */
VRS_API vrs_status vrs_options_set_start(vrs_options *options, const vrs_model *model,
                                         vrs_error *error);

/** Releases `options`. NULL is fine. */
VRS_API void vrs_options_free(vrs_options *options);

#define VRS_OPTION_REAL 1    /**< A real number. */
#define VRS_OPTION_INTEGER 2 /**< A whole number. */
#define VRS_OPTION_BOOLEAN 3 /**< "true" or "false". */
#define VRS_OPTION_CHOICE 4  /**< One of a list of words. */

/** One row of the options table. Its text is static and never NULL. */
typedef struct vrs_option_info {
  int64_t size;             /**< `sizeof(vrs_option_info)`. */
  int32_t type;             /**< A `VRS_OPTION_` constant. */
  int32_t excludes_minimum; /**< 1 if a value must lie strictly above `minimum`. */
  double minimum;           /**< Lower bound of a numeric option. */
  double maximum;           /**< Upper bound of a numeric option; may be infinite. */
  const char *name;         /**< What vrs_options_set() takes. */
  const char *choices;      /**< The words of a choice, separated by commas; otherwise empty. */
  const char *default_text; /**< The default, as a value or in words. */
  const char *description;  /**< What the option does. */
} vrs_option_info;

/** The number of options. */
VRS_API int64_t vrs_option_count(void);

/** Describes option `index`, from 0. Set `out->size` first. The order may change by release. */
VRS_API vrs_status vrs_option_describe(int64_t index, vrs_option_info *out, vrs_error *error);

/** For a keyword of another package, such as "max_iter", static advice such as "use max_passes".
 * NULL for an option's own name, for any other name and for NULL. The wording may change. */
VRS_API const char *vrs_option_hint(const char *name);

/**
 * Describes `loss`, a value of the `loss` option or "custom". The text is static. `name` is one of:
 *
 * - "labels": what they are; "real", "count" (not negative), "positive", "proportion", "time",
 *   "binary" (two classes) or "classes".
 * - "link": from the mean response to the margin; "identity", "logit", "log" or "softmax".
 * - "parameter": the option that is part of the loss; empty if there is none.
 * - "measures": the values of `cv_measure` that it has, separated by commas.
 * - "dispersion": "one" or "estimated" if the loss is a likelihood, and otherwise "none".
 */
VRS_API vrs_status vrs_loss_get_text(const char *loss, const char *name, const char **out,
                                     vrs_error *error);

/** @} */

/** @defgroup callbacks Callbacks
 * Each `user` pointer is passed through untouched, may be NULL, and must stay valid while the
 * options are used. Setting a NULL function removes the callback.
 * @{ */

/** The state at one snapshot. */
typedef struct vrs_record {
  int64_t size;         /**< `sizeof(vrs_record)`. */
  int64_t snapshot;     /**< Counts from 0, the start. */
  int64_t path_index;   /**< The position on a path; 0 for a single fit. */
  int64_t inner_steps;  /**< Steps taken by the inner loop that led here. */
  double passes;        /**< Work so far: a full gradient is 1, a paper's inner step 2 / rows. */
  double seconds;       /**< Time since the fit began. */
  double objective;     /**< F at the snapshot. */
  double gap;           /**< The bound on F - F*, or its estimate; may be infinite. */
  double gradient_norm; /**< Euclidean norm of the smallest subgradient of F. */
  double step_size;     /**< The step of the inner loop that led here; 0 at the start. */
  double inner_length;  /**< That loop's nominal length m; 0 where a method has none. */
  const char *method;   /**< Static name of the method or engine that led here. */
  int64_t path_length;  /**< The number of penalties on the path; 0 for a single fit. */
  int64_t fold;         /**< The fold that is held out, from 1; 0 for a fit on all rows. */
  int64_t folds;        /**< The number of folds; 0 without cross-validation. */
} vrs_record;

/** Receives each snapshot's record, valid during the call. A non-zero return stops the fit with
 * #VRS_STOPPED_CANCELLED. */
typedef int32_t (*vrs_progress_fn)(void *user, const vrs_record *record);

/** Polled at each snapshot and every few milliseconds between them, so keep it cheap. A non-zero
 * return stops the fit with #VRS_STOPPED_CANCELLED. A fit always finishes its first snapshot, so
 * that the point it returns has an objective. */
typedef int32_t (*vrs_cancel_fn)(void *user);

/**
 * A convex, differentiable loss, evaluated on a block of `count` rows.
 *
 * Entry `k` concerns row `rows[k]` (from 0), with label `labels[k]` (0 if the data has none) and
 * margin `margins[k]`. Write the unweighted loss to `values[k]`, its derivative in the margin to
 * `first[k]` and, unless `second` is NULL, the second derivative to `second[k]`. The arrays are
 * valid during the call. A non-zero return aborts with #VRS_ERROR_CALLBACK. NaN or infinity
 * rejects a trial step, and is #VRS_ERROR_CALLBACK at the start.
 */
typedef int32_t (*vrs_loss_fn)(void *user, int64_t count, const int64_t *rows, const double *labels,
                               const double *margins, double *values, double *first,
                               double *second);

/** Flag: the loss callback fills `second`. Without it `second` is always NULL, and curvature comes
 * from differences of `first`. */
#define VRS_LOSS_HAS_SECOND 1

/** Sets the progress callback. */
VRS_API vrs_status vrs_options_set_progress(vrs_options *options, vrs_progress_fn progress,
                                            void *user, vrs_error *error);

/** Sets the cancel callback. */
VRS_API vrs_status vrs_options_set_cancel(vrs_options *options, vrs_cancel_fn cancel, void *user,
                                          vrs_error *error);

/** Makes linear fits use the caller's loss in place of the `loss` option. `flags` is 0 or
 * #VRS_LOSS_HAS_SECOND. The model's loss is then named "custom". */
VRS_API vrs_status vrs_options_set_loss(vrs_options *options, vrs_loss_fn loss, void *user,
                                        int32_t flags, vrs_error *error);

#define VRS_REDUCE_SUM 1 /**< Combine by addition. */
#define VRS_REDUCE_MAX 2 /**< Combine by taking the largest. */

/** Replaces `values`, element by element, with their combination over all ranks, by a `VRS_REDUCE_`
 * operation. Every rank must receive the same bits. A non-zero return aborts with
 * #VRS_ERROR_CALLBACK, after which this rank makes no more calls. */
typedef int32_t (*vrs_allreduce_fn)(void *user, double *values, int64_t count, int32_t operation);

/** Makes vrs_fit() a collective call by `ranks` processes or threads, of which this is `rank` (from
 * 0). Each passes its own rows, possibly none, and the same options. All return the same status
 * and model; a failure or a cancel on one ends all of them with a message that names it. */
VRS_API vrs_status vrs_options_set_collective(vrs_options *options, int32_t rank, int32_t ranks,
                                              vrs_allreduce_fn allreduce, void *user,
                                              vrs_error *error);

/** @} */

/** @defgroup fit Fitting
 * @{ */

/** How a fit went. */
typedef struct vrs_report vrs_report;

/**
 * Fits a linear model.
 *
 * #VRS_OK means that a duality gap at the returned point proves `F - F* <= tolerance * F`. With no
 * penalty or the caller's loss there is no gap, and the stop rests on an estimate; the report's
 * "certificate" says which. The objective and the gap are those of the returned doubles. `options`
 * may be NULL for the defaults and `report` NULL if none is wanted. The same seed, thread count and
 * instruction set give the same bits.
 */
VRS_API vrs_status vrs_fit(const vrs_data *data, const vrs_options *options, vrs_model **model,
                           vrs_report **report, vrs_error *error);

/** Adds the values of the `count` listed terms (from 0; repeats count again) at `x` to `*value`,
 * unless that is NULL, and their gradients to `gradient`. The arrays are valid during the call. A
 * non-zero return aborts with #VRS_ERROR_CALLBACK. NaN or infinity rejects a trial step or ends
 * the fit early, and is #VRS_ERROR_CALLBACK at the start. */
typedef int32_t (*vrs_sum_fn)(void *user, const double *x, const int64_t *terms, int64_t count,
                              double *value, double *gradient);

/**
 * Minimises the mean of `terms` smooth convex functions of `dimension` variables, plus the `l2` and
 * `l1` penalties, which default to 0 here.
 *
 * `x` holds the start, and with a status of 0 or above receives the solution. The stop rests on an
 * estimate of `F - F*`. `user`, `options` and `report` may be NULL.
 */
VRS_API vrs_status vrs_minimize(int64_t terms, int64_t dimension, vrs_sum_fn sum, void *user,
                                const vrs_options *options, double *x, vrs_report **report,
                                vrs_error *error);

/** Reads "objective", "gap", "loss" (the objective less its penalties), "gradient_norm", "passes",
 * "seconds", "l1", "l2", "lipschitz" or "strong_convexity" (these two are NaN unless a method used
 * them), or any name of vrs_report_get_int(). All describe the returned point. */
VRS_API vrs_status vrs_report_get_real(const vrs_report *report, const char *name, double *out,
                                       vrs_error *error);

/** Reads "status", "snapshots" (the length of the trace), "threads" (those used), "aliased" (see
 * vrs_report_aliased()), or for a sharded fit "rounds" and "bytes" (all-reduce calls, and what this
 * rank passed to them). */
VRS_API vrs_status vrs_report_get_int(const vrs_report *report, const char *name, int64_t *out,
                                      vrs_error *error);

/** Reads "status" (its name), "message" (why the fit ended), "certificate" ("duality_gap" or
 * "estimate"), "method" (what ran, in order, separated by commas) or "instruction_set". The text
 * is valid until `report` is freed. */
VRS_API vrs_status vrs_report_get_text(const vrs_report *report, const char *name, const char **out,
                                       vrs_error *error);

/**
 * Copies out the aliased columns, from 0 and rising; "aliased" gives their number.
 *
 * They are the constant columns beside an intercept, and the unpenalised columns that are linear
 * combinations of the intercept and earlier unpenalised ones. Their coefficients are exactly 0,
 * except under the stochastic methods.
 */
VRS_API vrs_status vrs_report_aliased(const vrs_report *report, int64_t *out, int64_t capacity,
                                      vrs_error *error);

/** Copies record `snapshot` (from 0) of the trace. Set `out->size` first. */
VRS_API vrs_status vrs_report_record(const vrs_report *report, int64_t snapshot, vrs_record *out,
                                     vrs_error *error);

/** Releases `report`. NULL is fine. */
VRS_API void vrs_report_free(vrs_report *report);

/** @} */

/** @defgroup model Models and prediction
 * A model has one output, except that a multinomial model has one for each class.
 * @{ */

/** Builds a model from known values, laid out as vrs_model_coefficients() and its neighbours give
 * them. `loss` is a value of the `loss` option or "custom". `classes` rise strictly: two for a
 * binary loss, `outputs` for multinomial, otherwise none (NULL and 0). */
VRS_API vrs_status vrs_model_create(const char *loss, int64_t cols, int64_t outputs,
                                    const double *coefficients, const double *intercepts,
                                    const double *classes, int64_t class_count, vrs_model **out,
                                    vrs_error *error);

/** Gives a model from vrs_model_create() the `huber_delta`, `tweedie_power`, `nb_size` and `ties`
 * of `options`, on which its scores and residuals depend. */
VRS_API vrs_status vrs_model_set_parameters(vrs_model *model, const vrs_options *options,
                                            vrs_error *error);

/** Copies out the coefficients: `out[k * cols + j]` is feature `j` of output `k`. */
VRS_API vrs_status vrs_model_coefficients(const vrs_model *model, double *out, int64_t capacity,
                                          vrs_error *error);

/** Copies out the coefficients that are not 0, ordered by output and then by column, both from 0.
 * vrs_model_get_int() with "nonzeros" gives their number. Any of the three arrays may be NULL. */
VRS_API vrs_status vrs_model_nonzeros(const vrs_model *model, int64_t *outputs, int64_t *columns,
                                      double *values, int64_t capacity, vrs_error *error);

/** Copies out one intercept an output; 0 for a fit without one. */
VRS_API vrs_status vrs_model_intercepts(const vrs_model *model, double *out, int64_t capacity,
                                        vrs_error *error);

/** Copies out the class labels in rising order; none for regression. */
VRS_API vrs_status vrs_model_classes(const vrs_model *model, double *out, int64_t capacity,
                                     vrs_error *error);

/** Reads "cols", "outputs", "classes", "nonzeros" (coefficients that are not 0), "status" (of its
 * fit), "hazard_steps", or "index_base", "table_columns" or "has_offsets" (as for the data it was
 * fitted on). A prediction adds only the offsets of its own data, so compare the two "has_offsets".
 * A model that was saved before release 1.2 remembers only an offset or exposure column. */
VRS_API vrs_status vrs_model_get_int(const vrs_model *model, const char *name, int64_t *out,
                                     vrs_error *error);

/** Reads "l1", "l2", "huber_delta", "tweedie_power" or "nb_size" as fitted, or any name of
 * vrs_model_get_int(). */
VRS_API vrs_status vrs_model_get_real(const vrs_model *model, const char *name, double *out,
                                      vrs_error *error);

/** Reads "loss" or "ties"; or, given a role of vrs_table_declare() from "target" on, the name of
 * the column that had it, which is empty if none did. The text is valid until `model` is freed. */
VRS_API vrs_status vrs_model_get_text(const vrs_model *model, const char *name, const char **out,
                                      vrs_error *error);

#define VRS_PREDICT_MARGIN 1      /**< x.w + b + o, as `out[i * outputs + k]`. */
#define VRS_PREDICT_PROBABILITY 2 /**< Logistic and multinomial: `out[i * classes + k]`. */
#define VRS_PREDICT_CLASS 3       /**< Classifiers: the likeliest label, one a row. */
/** The mean response, laid out as the margins: the larger label's probability for logistic, that of
 * a success for binomial, each class's for multinomial, exp(margin) for a log link and for Cox, and
 * otherwise the margin. */
#define VRS_PREDICT_RESPONSE 4

/** Predicts each row of `data`; `kind` is a `VRS_PREDICT_` constant, and one that the loss does not
 * have gives #VRS_ERROR_UNSUPPORTED. Sparse data may be wider or narrower than the model: columns
 * that either lacks count as 0. Dense data must have the model's width. */
VRS_API vrs_status vrs_predict(const vrs_model *model, const vrs_data *data, int32_t kind,
                               double *out, int64_t capacity, vrs_error *error);

/** Copies out the steps of a `cox` model's cumulative baseline hazard, which is that of a row whose
 * margin is 0. They are ordered by stratum and then by time; vrs_model_get_int() with
 * "hazard_steps" gives their number. Any of the three arrays may be NULL. */
VRS_API vrs_status vrs_model_baseline_hazard(const vrs_model *model, int32_t *strata, double *times,
                                             double *hazards, int64_t capacity, vrs_error *error);

/** For a `cox` model: the chance that row `i` of `data`, in its stratum, survives past `times[t]`,
 * as `out[i * count + t]`. */
VRS_API vrs_status vrs_predict_survival(const vrs_model *model, const vrs_data *data,
                                        const double *times, int64_t count, double *out,
                                        int64_t capacity, vrs_error *error);

/** Scores the model on labelled data, with its weights and offsets. `measure` is a value of the
 * `cv_measure` option; one that the loss does not have gives #VRS_ERROR_UNSUPPORTED. To score
 * margins from elsewhere, make them the offsets, under a model whose coefficients are 0. */
VRS_API vrs_status vrs_score(const vrs_model *model, const vrs_data *data, const char *measure,
                             double *out, vrs_error *error);

/** The ROC curve whose area is the measure "auc". For each distinct margin, from the largest down,
 * writes the weighted shares of the negative and of the positive rows that reach it, and their
 * number to `*count`. One element a row is always enough. Data that lacks either kind of row gives
 * #VRS_ERROR_DATA. */
VRS_API vrs_status vrs_roc_curve(const vrs_model *model, const vrs_data *data,
                                 double *false_positive_rates, double *true_positive_rates,
                                 int64_t capacity, int64_t *count, vrs_error *error);

/**
 * Copies out a statistic of each row of labelled data, as a generalised linear model defines it.
 * Only the class weights of `options` are read, and it may be NULL. `name` is one of:
 *
 * - "weight": the row's weight times that of its class.
 * - "response_residual": the label, or 1 for the row's class and 0 for another, less the mean
 *   response. It is laid out as the margins. `squared_hinge` and `cox` have none.
 * - "deviance_residual", "pearson_residual", "working_residual" or "working_weight": for a
 *   likelihood with one output, other than `cox`.
 *
 * One that the loss does not have gives #VRS_ERROR_UNSUPPORTED.
 */
VRS_API vrs_status vrs_row_statistics(const vrs_model *model, const vrs_data *data,
                                      const vrs_options *options, const char *name, double *out,
                                      int64_t capacity, vrs_error *error);

/** Writes the model in the portable format to `out` and its length in bytes to `*size`. With `out`
 * NULL and a `capacity` of 0, gives the length alone. */
VRS_API vrs_status vrs_model_serialize(const vrs_model *model, void *out, int64_t capacity,
                                       int64_t *size, vrs_error *error);

/** Restores a model bit for bit. Cut-off or damaged bytes give #VRS_ERROR_FORMAT. */
VRS_API vrs_status vrs_model_deserialize(const void *bytes, int64_t size, vrs_model **out,
                                         vrs_error *error);

/** Saves the model to the file `path` (UTF-8). A failure leaves any previous file whole. */
VRS_API vrs_status vrs_model_save(const vrs_model *model, const char *path, vrs_error *error);

/** Loads a model saved by this or any earlier release. */
VRS_API vrs_status vrs_model_load(const char *path, vrs_model **out, vrs_error *error);

/** Releases `model`. NULL is fine. */
VRS_API void vrs_model_free(vrs_model *model);

/** @} */

/** @defgroup table Tables
 * A table is named columns, each numeric or categorical. Data made from one carries its names and
 * levels into every model fitted on it, and such a model finds its columns in other tables by name.
 * Names and levels are UTF-8, and are compared byte for byte, except that a model finds a level of
 * several lines whether those end in LF or CRLF.
 * @{ */

/** Named columns, and the roles declared for them. */
typedef struct vrs_table vrs_table;

struct ArrowArrayStream;

/** Creates a table without columns. `index_base` is 0 or 1: where codes, and the rows in messages,
 * start. */
VRS_API vrs_status vrs_table_create(int32_t index_base, vrs_table **out, vrs_error *error);

/** Appends `count` numbers to the column `name`, which is created if it is new. NaN is missing. A
 * column that holds both numbers and text gives #VRS_ERROR_DATA; missing values are neither. */
VRS_API vrs_status vrs_table_append_numbers(vrs_table *table, const char *name,
                                            const double *values, int64_t count, vrs_error *error);

/** Appends categories as text. A NULL text is missing, and an empty one is a level. `lengths` gives
 * each text's bytes, or is NULL if they are terminated. */
VRS_API vrs_status vrs_table_append_texts(vrs_table *table, const char *name,
                                          const char *const *texts, const int64_t *lengths,
                                          int64_t count, vrs_error *error);

/** Appends categories as positions in `levels`, counted from the table's `index_base`. A lower code
 * or a NULL level is missing. The order of `levels`, and those that no row has, do not matter. */
VRS_API vrs_status vrs_table_append_codes(vrs_table *table, const char *name, const int32_t *codes,
                                          int64_t count, const char *const *levels,
                                          int64_t level_count, vrs_error *error);

/**
 * Appends every batch of an Arrow C stream, and releases the stream whatever the status.
 *
 * With `name` NULL the stream holds record batches, whose fields are the columns. Otherwise it
 * holds the arrays of that one column. Integers, floats, decimals and Booleans are numbers;
 * strings, dictionaries and dates (as YYYY-MM-DD) are categories. A column of any other type gives
 * #VRS_ERROR_UNSUPPORTED only when it is used. A failure of the stream gives #VRS_ERROR_CALLBACK.
 */
VRS_API vrs_status vrs_table_append_arrow(vrs_table *table, const char *name,
                                          struct ArrowArrayStream *stream, vrs_error *error);

/** Appends each column of `other`, which is a different table, but none of its roles. */
VRS_API vrs_status vrs_table_append_table(vrs_table *table, const vrs_table *other,
                                          vrs_error *error);

/**
 * Gives the column `name`, which need not exist yet, a `role`. A column may have several.
 *
 * - "feature": once any is declared, the features are those declared, in that order. Until then
 *   they are all columns that have no role from "target" on.
 * - "dropped": not a feature. "categorical": its numbers are levels.
 * - "target": the labels. Categories become the classes 0, 1, ... and keep their names.
 * - "weight"; "offset"; "exposure", whose logarithm is added to the offset.
 * - "failures": the target then counts successes, as for vrs_data_set_counts().
 * - "event" and "stratum", for the `cox` loss.
 * - "fold" and "cluster", which vrs_cross_validate() and vrs_infer() take in place of NULL.
 *
 * Each role from "target" on belongs to one column, the last that was given it.
 */
VRS_API vrs_status vrs_table_declare(vrs_table *table, const char *name, const char *role,
                                     vrs_error *error);

/** Removes the rows, and keeps the columns and roles for the next chunk of a stream. Messages go on
 * counting rows where that chunk ended. */
VRS_API vrs_status vrs_table_clear(vrs_table *table, vrs_error *error);

/** Reads "columns", or "rows" (those of the longest column). */
VRS_API vrs_status vrs_table_get_int(const vrs_table *table, const char *name, int64_t *out,
                                     vrs_error *error);

/** Copies out the numbers of a table's column `name`, with NaN where one is missing. An absent
 * column, or one that is not numeric, gives #VRS_ERROR_DATA. */
VRS_API vrs_status vrs_table_numbers(const vrs_table *table, const char *name, double *out,
                                     int64_t capacity, vrs_error *error);

/** Fixes the levels that the feature `name`, which need not exist yet, has in
 * vrs_data_from_table(), and their order: the first is any baseline. A level that no row has still
 * gets its column, and any other value counts as an unseen level. There must be at least one, and
 * no two the same. */
VRS_API vrs_status vrs_table_set_levels(vrs_table *table, const char *name,
                                        const char *const *levels, int64_t count, vrs_error *error);

/**
 * Chooses a loss for the table, for a caller whose user has named none. `*reason` completes the
 * sentence "the loss is L, as ...". Both texts are static.
 *
 * The first of these decides: the `loss` option, a loss callback ("custom") or a start model in
 * `options`, which may be NULL; a declared event, stratum or failures; an option that is the
 * parameter of a loss; a declared exposure; and the target. That gives "logistic" if it has two
 * values, "multinomial" if it is otherwise categorical, and else "squared". Both texts are empty if
 * the choice rests on a target that is not declared, is absent or cannot be used.
 */
VRS_API vrs_status vrs_table_choose_loss(const vrs_table *table, const vrs_options *options,
                                         const char **loss, const char **reason, vrs_error *error);

/** Releases `table`. NULL is fine. */
VRS_API void vrs_table_free(vrs_table *table);

#define VRS_TABLE_REFUSE_MISSING 1 /**< Flag: a missing value gives #VRS_ERROR_DATA. */
/** Flag: put the rows in an order that follows from their contents, so that the bits of a fit do
 * not depend on the order in which they came. */
#define VRS_TABLE_SORT_ROWS 2
/** Flag of vrs_data_from_table(): take baselines under a penalty too. */
#define VRS_TABLE_BASELINES 4
/** Flag of vrs_data_for_model(): also read what vrs_score() needs. That is the target, failures and
 * events, and the weights if the table has them. */
#define VRS_TABLE_LABELS 8

/**
 * Encodes a table for fitting. `flags` is 0 or a sum of `VRS_TABLE_` flags.
 *
 * A row that lacks a value in any column in use is dropped and counted. A numeric feature becomes
 * one column of the matrix. A categorical one becomes a column for each level of the rows kept,
 * sorted by value if all levels are numbers and otherwise by bytes.
 *
 * `options` are those of the fit to come, or NULL for the defaults. If they set `l2` to 0 and leave
 * `l1` at 0, each first level is a baseline and has no column; without an intercept, the first
 * categorical feature has no baseline.
 */
VRS_API vrs_status vrs_data_from_table(const vrs_table *table, const vrs_options *options,
                                       int32_t flags, vrs_data **out, vrs_error *error);

/**
 * Encodes a table with the columns and levels of `model`, which was fitted on a table.
 *
 * The features, offset, exposure and stratum are found by name, and one that is absent gives
 * #VRS_ERROR_DATA. A role from "target" on that the table declares replaces the model's, and an
 * offset, exposure or weight that it declares "dropped" is done without. Other columns are ignored.
 * Rows with missing values are dropped and counted. An unseen level counts as none, and is reported
 * by vrs_data_column(); unseen strata are numbered after the model's.
 */
VRS_API vrs_status vrs_data_for_model(const vrs_table *table, const vrs_model *model, int32_t flags,
                                      vrs_data **out, vrs_error *error);

/** Copies out, for each row of `data`, its position in the table as it then was, from 0. */
VRS_API vrs_status vrs_data_kept_rows(const vrs_data *data, int64_t *out, int64_t capacity,
                                      vrs_error *error);

/** Copies out each row's "fold", "cluster" or "stratum", as the position of its value among the
 * sorted ones, from 0. Data without that `role` gives #VRS_ERROR_DATA. */
VRS_API vrs_status vrs_data_codes(const vrs_data *data, const char *role, int32_t *out,
                                  int64_t capacity, vrs_error *error);

#define VRS_COLUMN_NUMERIC 1     /**< Numbers. */
#define VRS_COLUMN_CATEGORICAL 2 /**< Categories. */
#define VRS_COLUMN_UNSUPPORTED 3 /**< An Arrow type that cannot be used. */

/** A column of a table. The text is valid until the handle that gave it is changed or freed. */
typedef struct vrs_column_info {
  int64_t size;             /**< `sizeof(vrs_column_info)`. */
  const char *name;         /**< The column's name. */
  const char *role;         /**< "feature", "dropped", or a role from "target" on. */
  int64_t type;             /**< A `VRS_COLUMN_` constant. */
  int64_t levels;           /**< Its distinct categories, with any baseline; 0 for numbers. */
  int64_t first;            /**< Data and models: a feature's first matrix column, from 0. */
  int64_t width;            /**< Data and models: a feature's number of matrix columns. */
  const char *baseline;     /**< Data and models: the level that has no column, or NULL. */
  int64_t missing;          /**< Tables and data: the table's rows that lack a value here. */
  int64_t unseen;           /**< Data: the rows whose level the model has not seen. */
  const char *first_unseen; /**< Data: the first such level, or NULL. */
} vrs_column_info;

/** Describes column `index`, from 0, as it was appended. Set `out->size` first. */
VRS_API vrs_status vrs_table_column(const vrs_table *table, int64_t index, vrs_column_info *out,
                                    vrs_error *error);

/** Describes one of the "table_columns": the features in order, then one for each other role. */
VRS_API vrs_status vrs_data_column(const vrs_data *data, int64_t index, vrs_column_info *out,
                                   vrs_error *error);

/** vrs_data_column() for the data that `model` was fitted on. */
VRS_API vrs_status vrs_model_column(const vrs_model *model, int64_t index, vrs_column_info *out,
                                    vrs_error *error);

/**
 * Copies out a `list` of names, and their number to `*count`. With `out` NULL and a `capacity` of
 * 0, gives the number alone. The text is valid until `data` is freed.
 *
 * - "coefficients": one a matrix column, such as `price` or `city=Paris`.
 * - "columns" and "levels": the two parts of each of those. A numeric column's level is NULL.
 * - "classes": the name of each label 0, 1, ... of a categorical target.
 * - "strata": the name of each stratum 0, 1, ...
 * - "warnings": sentences for the user, on classes that were lost with their incomplete rows and on
 *   levels that are spelled nearly alike. A model has no such list.
 *
 * A list is empty where there are no such names, as for data that was not made from a table.
 */
VRS_API vrs_status vrs_data_names(const vrs_data *data, const char *list, const char **out,
                                  int64_t capacity, int64_t *count, vrs_error *error);

/** vrs_data_names() for a model. Its "classes" stand in the order of vrs_model_classes(). */
VRS_API vrs_status vrs_model_names(const vrs_model *model, const char *list, const char **out,
                                   int64_t capacity, int64_t *count, vrs_error *error);

/** @} */

/** @defgroup csv Reading CSV
 * A reader turns CSV text into a table: create it, open a file, select columns, read the rows and
 * take the table. It finds the separator, the header and the decimal mark from the text. It reads
 * UTF-8, UTF-16 and UTF-32, and takes other bytes for Windows-1252. To read a compressed file or
 * another encoding, convert it in a #vrs_read_fn.
 *
 * Malformed text gives #VRS_ERROR_FORMAT with the file, the line and the cause. A failure of
 * vrs_csv_read() or vrs_csv_table() closes the file and discards the rows that the reader holds.
 * Only one thread at a time may use a reader. Text that it gives out is valid until the next call
 * that takes the reader without `const`. No pointer may be NULL unless that is stated.
 * @{ */

/** Settings, an open file, and the cells that have been read of the selected columns. */
typedef struct vrs_csv vrs_csv;

/** Creates a reader with no file. Release it with vrs_csv_free(). */
VRS_API vrs_status vrs_csv_create(vrs_csv **out, vrs_error *error);

/**
 * States what would otherwise be found from the text or assumed. Call it before the first file is
 * opened. The text is copied. `name` is one of:
 *
 * - "separator": "tab", "space" (any run of blanks), or one ASCII character other than a quote.
 * - "decimal": "point" or "comma".
 * - "header": "true" (the default) or "false", for text in which no line names the columns.
 * - "missing": a cell that stands for a missing value, as an empty one always does. The first call
 *   replaces the usual ones, such as NA and NULL, and each further call adds one.
 * - "expect": a name that the header should have, which tells it from a title. Each call adds one.
 * - "empty_rows": "skip" (the default), or "keep" to read an empty row between others as missing
 *   values, so that predictions line up with the file.
 *
 * Another name or value gives #VRS_ERROR_ARGUMENT.
 */
VRS_API vrs_status vrs_csv_set(vrs_csv *csv, const char *name, const char *value, vrs_error *error);

/** Closes any file, opens `path` (UTF-8) and reads its header. The selected columns and the rows
 * read so far are kept, so that several files can make one table. */
VRS_API vrs_status vrs_csv_open(vrs_csv *csv, const char *path, vrs_error *error);

/** vrs_csv_open() from a callback. Messages call the text `name`. `user` may be NULL. The callback
 * is called only within this function and vrs_csv_read(), and never after it has ended the text. */
VRS_API vrs_status vrs_csv_open_stream(vrs_csv *csv, const char *name, vrs_read_fn read, void *user,
                                       vrs_error *error);

/** Numbers if all of its values are, with true and false as 1 and 0; and otherwise text. */
#define VRS_CSV_AUTO 0
#define VRS_CSV_LABELS 1   /**< The same, except that true and false stay text. */
#define VRS_CSV_NUMBERS 2  /**< Any other value gives #VRS_ERROR_FORMAT. */
#define VRS_CSV_CODES 3    /**< Numbers if all are plain whole ones, such as 7 but not 007. */
#define VRS_CSV_TEXT 4     /**< Text, even if it looks like numbers. */
#define VRS_CSV_VERBATIM 5 /**< Not for the table: vrs_csv_column() gives its cells. */

/** Adds the open file's column `name` to those that are read, as a `VRS_CSV_` kind. A NULL `name`
 * adds each column that is not yet selected. Later files must have them too, in any order. An
 * absent or repeated name in the header gives #VRS_ERROR_FORMAT. It is #VRS_ERROR_ARGUMENT to
 * select while the reader holds rows, or to select a column twice for the table. */
VRS_API vrs_status vrs_csv_select(vrs_csv *csv, const char *name, int32_t kind, vrs_error *error);

/** Reads rows of the open file, and holds their selected cells. It stops at the end of the file,
 * after `max_rows` rows, or with the row that reaches `max_bytes` of text. 0 sets no limit. */
VRS_API vrs_status vrs_csv_read(vrs_csv *csv, int64_t max_rows, int64_t max_bytes,
                                vrs_error *error);

/** Moves the rows that the reader holds into a new table with an index base of 1, which the caller
 * frees. Only these rows decide whether a column is numbers or text, so name the kinds to read a
 * file in parts. A decimal mark that they show also holds for later rows. */
VRS_API vrs_status vrs_csv_table(vrs_csv *csv, vrs_table **out, vrs_error *error);

/** Reads "rows" (that the reader holds), "ended" (1 if no open file has more to read) or
 * "decimal_comma" (1 if that mark was stated or has been found). */
VRS_API vrs_status vrs_csv_get_int(const vrs_csv *csv, const char *name, int64_t *out,
                                   vrs_error *error);

/**
 * Copies out a `list` about the open file, as vrs_data_names() does.
 *
 * - "columns": their names. One that has none is called by its position, as "column3".
 * - "header": the same, but with an empty text for such a column.
 * - "notes": sentences on what was assumed or skipped so far, such as a title above the header.
 * - "warnings": sentences on what may have been misread, such as a last row of totals.
 */
VRS_API vrs_status vrs_csv_names(const vrs_csv *csv, const char *list, const char **out,
                                 int64_t capacity, int64_t *count, vrs_error *error);

/** What the latest vrs_csv_table() found in a selected column. */
typedef struct vrs_csv_column_info {
  int64_t size;     /**< `sizeof(vrs_csv_column_info)`. */
  const char *name; /**< The column's name. */
  /** 1 for a first column without a name that only numbers or names the rows, as pandas and R write
   * it. Declare it "dropped". */
  int64_t labels_rows;
  const char *first_text; /**< The first cell that kept it from being numbers, or NULL. */
  const char *warning;    /**< If it is text, but nearly all like numbers: a sentence; or NULL. */
  const char *cells;      /**< If verbatim: one terminated text a row, end to end; or NULL. */
} vrs_csv_column_info;

/** Describes selected column `index`, from 0, of the latest table. Set `out->size` first. */
VRS_API vrs_status vrs_csv_column(const vrs_csv *csv, int64_t index, vrs_csv_column_info *out,
                                  vrs_error *error);

/** Gives the file and the line, from 1, at which `row`, from 0, of the latest table starts. */
VRS_API vrs_status vrs_csv_locate(const vrs_csv *csv, int64_t row, const char **file, int64_t *line,
                                  vrs_error *error);

/** Closes any file and releases `csv`. Its tables stay valid. NULL is fine. */
VRS_API void vrs_csv_free(vrs_csv *csv);

/** @} */

/** @defgroup inference Inference
 * For unpenalised fits. An *estimate* is a coefficient or an intercept: each output has `cols + 1`
 * of them, the intercept last.
 * @{ */

/** The covariance of a fit's estimates, and its summary statistics. */
typedef struct vrs_inference vrs_inference;

#define VRS_COVARIANCE_MODEL 1     /**< The dispersion times the inverse of the information. */
#define VRS_COVARIANCE_ROBUST 2    /**< The sandwich of the rows' scores. */
#define VRS_COVARIANCE_CLUSTERED 3 /**< The sandwich of each cluster's summed scores. */
/** Added to a kind: estimate the dispersion even where the loss fixes it at 1, as the quasi-Poisson
 * and quasi-binomial models do. There is then no likelihood. The loss must have Pearson residuals;
 * see vrs_row_statistics(). */
#define VRS_COVARIANCE_QUASI 256

/** Computes, from the data, the covariance of the given `kind`. `data` and `options` are those of
 * the fit. `clusters` numbers each row's cluster from 0 for #VRS_COVARIANCE_CLUSTERED, or is NULL
 * for a table's own; other kinds take NULL. A penalised or limited fit gives
 * #VRS_ERROR_UNSUPPORTED, with the reason. A call that is cancelled or runs out of time gives the
 * estimates, with NaN for their covariance. With shards, every rank makes the call. */
VRS_API vrs_status vrs_infer(const vrs_model *model, const vrs_data *data,
                             const vrs_options *options, int32_t kind, const int32_t *clusters,
                             vrs_inference **out, vrs_error *error);

/** Reads "estimates" (their number), "rows" (those with weight), "rank", "residual_df", "null_df",
 * "dispersion", "deviance", "null_deviance", "log_likelihood", "aic" or "test_df" (of the t
 * distribution that the statistics follow; infinite for the normal). NaN where the loss has none.
 */
VRS_API vrs_status vrs_inference_get_real(const vrs_inference *inference, const char *name,
                                          double *out, vrs_error *error);

/** Copies out one value an estimate: "estimate", "standard_error", "statistic", "p_value", or
 * "aliased" (0 or 1). An aliased or absent estimate has NaN for the middle three, and so has one
 * that separation leaves undetermined. */
VRS_API vrs_status vrs_inference_values(const vrs_inference *inference, const char *name,
                                        double *out, int64_t capacity, vrs_error *error);

/** Copies out the ends of each estimate's Wald interval at the confidence `level`, from 0 to 1, by
 * the distribution of "test_df". They are NaN where the standard error is. */
VRS_API vrs_status vrs_inference_intervals(const vrs_inference *inference, double level,
                                           double *lower, double *upper, int64_t capacity,
                                           vrs_error *error);

/** Copies out the covariance, a square of side "estimates", with NaN for those that are aliased or
 * absent. */
VRS_API vrs_status vrs_inference_covariance(const vrs_inference *inference, double *out,
                                            int64_t capacity, vrs_error *error);

/** Releases `inference`. NULL is fine. */
VRS_API void vrs_inference_free(vrs_inference *inference);

/** @} */

/** @defgroup path Paths and cross-validation
 * A penalty `t` stands for `l1 = t * l1_ratio` and `l2 = t * (1 - l1_ratio)`.
 * @{ */

/** Fits over a sequence of penalties, with their cross-validation scores if asked for. */
typedef struct vrs_path vrs_path;

/**
 * Fits a model for each of the `count` `penalties`, kept in the caller's order.
 *
 * NULL with a `count` of 0 takes `path_length` values, falling geometrically from the smallest one
 * that zeroes every penalised coefficient. `options` may be NULL. `max_passes` applies to each fit
 * and `max_seconds` to the call. The status is that of the first fit that stopped early; after a
 * cancel or `max_seconds` the path holds only the fits begun by then, at least one. Fits run from
 * the largest penalty down, and `path_max_columns` or `path_max_entered` may end the path early
 * too.
 */
VRS_API vrs_status vrs_fit_path(const vrs_data *data, const vrs_options *options,
                                const double *penalties, int64_t count, vrs_path **out,
                                vrs_error *error);

/**
 * vrs_fit_path() on all rows, with each penalty scored by k-fold cross-validation.
 *
 * `folds` gives each row's fold, as any numbers that are not negative. NULL deals the rows into as
 * many folds as the `folds` option says, by `seed`, stratified for classes. Folds share the data
 * and run across `threads`. After a cancel or `max_seconds`, scores that some fold did not reach
 * are NaN.
 */
VRS_API vrs_status vrs_cross_validate(const vrs_data *data, const vrs_options *options,
                                      const double *penalties, int64_t count, const int32_t *folds,
                                      vrs_path **out, vrs_error *error);

/**
 * Fits a path to the training part of each of `splits` splits of the rows, and scores it on the
 * test part. The parts may overlap, repeat rows and leave rows out. Splits share the data and run
 * across `threads`. None uses a start model, and `max_seconds` applies to the call.
 *
 * Split `s` takes the `count` penalties from `penalties[s * count]` on. Its fits multiply the
 * weight of row `i` by `training[s * rows + i]`, and its scores count that row `testing[s * rows +
 * i]` times, which for `cox` is 0 or 1. `testing` may be NULL for no scores. A `cox` deviance is
 * what the test part adds to that of the training part.
 *
 * `out` receives `splits` handles. With `testing`, each reads as a cross-validation whose one fold,
 * number 0, is the test part, and whose models are those of the training part. So with
 * `keep_predictions`, vrs_path_predictions() gives the margins for a scorer of your own, and NaN
 * for the other rows. The status is that of the first split that stopped early.
 */
VRS_API vrs_status vrs_fit_splits(const vrs_data *data, const vrs_options *options,
                                  const double *penalties, int64_t count, const double *training,
                                  const int32_t *testing, int64_t splits, vrs_path **out,
                                  vrs_error *error);

/** Reads "length", the models' "cols" and "outputs", "nonzeros" (of all models together), "folds"
 * (0 without cross-validation) and, after cross-validation, "best_index" (the best `cv_measure`) or
 * "one_se_index" (the largest penalty within one standard error of it). Indices count from 0, and
 * are -1 if no penalty was scored. */
VRS_API vrs_status vrs_path_get_int(const vrs_path *path, const char *name, int64_t *out,
                                    vrs_error *error);

/** Copies out one value a penalty: "penalty", "nonzeros", any name of vrs_report_get_real(), and
 * after cross-validation "cv_" followed by any value of `cv_measure` that the loss has, each
 * also with the suffix "_se" for its standard error. */
VRS_API vrs_status vrs_path_values(const vrs_path *path, const char *name, double *out,
                                   int64_t capacity, vrs_error *error);

/** After cross-validation with `keep_predictions`: copies out each row's margins at penalty `index`
 * under the fit that held it out, laid out as #VRS_PREDICT_MARGIN. NaN for a row of weight 0. */
VRS_API vrs_status vrs_path_predictions(const vrs_path *path, int64_t index, double *out,
                                        int64_t capacity, vrs_error *error);

/** After cross-validation: copies out each row's fold, or -1 for a row of weight 0. */
VRS_API vrs_status vrs_path_folds(const vrs_path *path, int32_t *out, int64_t capacity,
                                  vrs_error *error);

/** Copies out the coefficients that are not 0 as a CSR matrix, whose row `index * outputs + k` is
 * output `k` of the model at `index`. Its `length * outputs + 1` offsets go to `offsets`, which has
 * room for `offset_capacity`. vrs_path_get_int() with "nonzeros" gives the number of entries. */
VRS_API vrs_status vrs_path_coefficients(const vrs_path *path, int64_t *offsets,
                                         int64_t offset_capacity, int32_t *columns, double *values,
                                         int64_t capacity, vrs_error *error);

/** Copies out the intercepts: `out[index * outputs + k]` is of the model at `index`. */
VRS_API vrs_status vrs_path_intercepts(const vrs_path *path, double *out, int64_t capacity,
                                       vrs_error *error);

/** Creates a copy of the model at `index`, from 0. */
VRS_API vrs_status vrs_path_model(const vrs_path *path, int64_t index, vrs_model **out,
                                  vrs_error *error);

/** Creates a copy of the report at `index`, from 0. */
VRS_API vrs_status vrs_path_report(const vrs_path *path, int64_t index, vrs_report **out,
                                   vrs_error *error);

/** Releases `path`. NULL is fine. */
VRS_API void vrs_path_free(vrs_path *path);

/** @} */

/** @defgroup checks Derivative checks and rates
 * @{ */

/** Where a derivative check failed. */
typedef struct vrs_mismatch {
  int64_t size;       /**< `sizeof(vrs_mismatch)`. */
  int64_t term;       /**< The term or row, from 0. */
  int64_t coordinate; /**< A sum's coordinate, from 0; a loss's order of derivative, 1 or 2. */
  double given;       /**< What the callback returned. */
  double expected;    /**< What finite differences give. */
} vrs_mismatch;

/** Compares every term's gradient at `x` with finite differences of its value, in a few calls a
 * term and coordinate. The first disagreement gives #VRS_ERROR_MISMATCH and fills `mismatch`, which
 * may be NULL; set its `size` first. */
VRS_API vrs_status vrs_check_sum(int64_t terms, int64_t dimension, vrs_sum_fn sum, void *user,
                                 const double *x, vrs_mismatch *mismatch, vrs_error *error);

/** Checks a loss's derivatives like vrs_check_sum(), for each row of `data`: at `margins`, one a
 * row, or with NULL at several margins between -3 and 3. `flags` as for vrs_options_set_loss(). */
VRS_API vrs_status vrs_check_loss(const vrs_data *data, vrs_loss_fn loss, void *user, int32_t flags,
                                  const double *margins, vrs_mismatch *mismatch, vrs_error *error);

/**
 * The paper's bound on the expected contraction of one outer loop: of `F - F*` for the method
 * "svrg", of the squared gradient norm for "sarah". Below 1 it guarantees linear convergence.
 *
 * `averaging` is "weighted" (Theorems 1 and 2), "uniform" or "last". The paper gives no rate for
 * SVRG with "last": that is #VRS_ERROR_UNSUPPORTED. Values outside a formula's domain give
 * #VRS_ERROR_ARGUMENT.
 */
VRS_API vrs_status vrs_convergence_rate(const char *method, const char *averaging, double lipschitz,
                                        double strong_convexity, double step_size,
                                        double inner_length, double *out, vrs_error *error);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
