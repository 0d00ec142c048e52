#' Choose lambda by cross-validation
#'
#' Fits a path to all rows, and scores each `lambda` on held-out folds. The folds share the data,
#' and run side by side with the `threads` option.
#'
#' @section Differences from glmnet:
#' Beside those of [vrsolver()]:
#' * The third argument is `family`, not `weights`.
#' * Folds are stratified by class, so the same seed deals other folds; `foldid` gives the same.
#' * Each fold is fitted at the values of `lambda` themselves, with no interpolation, and the
#'   gaussian ridge term is scaled by the spread of all of `y`, not of the fold.
#' * `exclude` cannot be a function, since all folds have the same columns.
#'
#' @inheritParams vrsolver
#' @param ... The other arguments of [vrsolver()], and options of the library.
#' @param exclude Numbers of columns to leave out.
#' @param type.measure `"deviance"`, `"mse"`, `"mae"`, `"class"` (the error rate), `"auc"` or `"C"`
#'   (concordance); [vrs_measures()] lists each family's. `"default"` is the deviance, which
#'   for `"gaussian"` is the mean squared error.
#' @param nfolds The number of folds.
#' @param foldid Each row's fold, in place of `nfolds`. It may include the rows that `subset` and
#'   `na.action` leave out.
#' @param keep Whether to return the held-out linear predictors and the folds.
#' @param grouped,alignment Only glmnet's defaults are built in, and `grouped = FALSE` where each
#'   fold is one row.
#' @param trace.it Whether to report each snapshot, with its fold, in a [message()].
#' @return A list of class `cv.vrsolver` with `lambda`, `cvm` (the mean score), `cvsd` (its standard
#'   error), `cvup`, `cvlo`, `nzero`, `name`, `lambda.min`, `lambda.1se`, `index` and
#'   `vrsolver.fit`, the path on all rows. `keep` adds `foldid` and `fit.preval`, which is shaped
#'   like the result of [predict.vrsolver()]; both are `NA` for a row of weight 0. For
#'   `"multinomial"`, `nzero` is the median of the classes' counts, rounded up, as in glmnet.
#' @examples
#' set.seed(1)
#' cv <- cv.vrsolver(mpg ~ ., mtcars)
#' cv
#' coef(cv, s = "lambda.min")
#' plot(cv)
#' @export
cv.vrsolver <- function(x, ...) UseMethod("cv.vrsolver", dispatched(x, ...))

#' @rdname cv.vrsolver
#' @export
cv.vrsolver.default <- function(x, y, family = "gaussian", lambda = NULL, alpha = 1,
                                weights = NULL, offset = NULL, penalty.factor = NULL,
                                standardize = TRUE, intercept = TRUE, ...,
                                type.measure = "default", nfolds = 10, foldid = NULL, keep = FALSE,
                                grouped = TRUE, alignment = "lambda", nlambda = 100,
                                lambda.min.ratio = NULL, exclude = NULL, trace.it = FALSE) {
  call <- generic_call(match.call(), "cv.vrsolver")
  problem <- call_problem(cv.vrsolver.default, environment(), list(...), call)
  warn_if_weights_as_lambda(lambda, nrow(problem$x), sys.call(), parent.frame())
  settings <- problem$settings
  measure <- check_measure(settings$type.measure, problem$family)
  folds <- choose_folds(problem)
  check_validation(settings, folds)
  keep <- check_flag(settings$keep, "keep")
  problem$settings[validation_arguments] <- NULL

  task <- local_task()
  load_problem(task, problem)
  solution <- solve_folds(task, problem, folds, list(cv_measure = measure, keep_predictions = keep))
  fit <- new_fit(problem, solution, path_call(call))
  scores <- read_scores(task, measure, problem$unit)
  cv <- list(
    lambda = fit$lambda, nzero = nonzero_counts(fit), lambda.min = fit$lambda[scores$index[1L]],
    lambda.1se = fit$lambda[scores$index[2L]], vrsolver.fit = fit, call = call
  )
  held_out <- if (keep) read_held_out(task, problem, fit, folds)
  structure(c(cv, scores, held_out), class = "cv.vrsolver")
}

#' @rdname cv.vrsolver
#' @export
cv.vrsolver.formula <- function(formula, data = NULL, ..., weights = NULL, offset = NULL,
                                strata = NULL, subset = NULL, na.action = getOption("na.action"),
                                contrasts = NULL, intercept = NULL) {
  design <- formula_design(environment(), generic_call(match.call(), "cv.vrsolver"), parent.frame())
  cv <- fit_design(cv.vrsolver.default, design, ...)
  cv$vrsolver.fit$call <- path_call(design$call)
  cv$call <- design$call
  cv
}

# For several classes, glmnet gives the median of their counts, rounded up.
nonzero_counts <- function(fit) {
  if (is.null(fit$dfmat)) fit$df else as.integer(ceiling(apply(fit$dfmat, 2L, stats::median)))
}

validation_arguments <- c("type.measure", "nfolds", "foldid", "keep", "grouped", "alignment")

path_call <- function(call) {
  shortened <- !is.na(pmatch(names(call), validation_arguments, duplicates.ok = TRUE))
  call[shortened | names(call) %in% c("cv_measure", "folds", "keep_predictions")] <- NULL
  generic_call(call, "vrsolver")
}

check_validation <- function(settings, folds) {
  if (settings$direct) fail("cross-validation chooses the penalty; give lambda, not l1 or l2")
  if (is.function(settings$exclude)) {
    fail(
      "exclude is a function, but a filter for each fold is not built in; if it does not look at ",
      "y, give the numbers that it returns"
    )
  }
  if (check_choice(settings$alignment, "alignment", c("lambda", "fraction")) != "lambda") {
    fail("alignment \"fraction\" is not built in; every fold is fitted at the same lambda")
  }
  if (!check_flag(settings$grouped, "grouped") && length(folds$names) < folds$rows) {
    fail("grouped = FALSE is not built in; the standard error is that of the folds' means")
  }
}

# The `names` of the folds, their number of `rows`, and any given `codes` from 0.
choose_folds <- function(problem) {
  count <- nrow(problem$x)
  weighted <- rep_len((problem$weights %||% 1) > 0, count)
  foldid <- for_kept_rows(problem$settings$foldid, problem$inputs)
  if (is.null(foldid)) {
    nfolds <- check_count(problem$settings$nfolds, "nfolds", least = 2L)
    if (nfolds > sum(weighted)) {
      fail("nfolds is ", nfolds, "; it must not exceed the ", sum(weighted), " rows in use")
    }
    return(list(names = seq_len(nfolds), rows = sum(weighted)))
  }
  check_labels(foldid, "foldid", count, "row of x")
  names <- sort(unique(foldid[weighted]))
  if (length(names) < 2L) fail("foldid names one fold; it must name at least two")
  list(names = names, rows = sum(weighted), codes = match(foldid, names, nomatch = 1L) - 1L)
}

solve_folds <- function(task, problem, folds, options) {
  if (is.null(folds$codes)) options$folds <- length(folds$names)
  if (!is.null(problem$progress)) problem$progress <- progress_printer(as.character(folds$names))
  # The library knows the folds and the classes only by their numbers.
  reword <- function(message) {
    relabel(relabel(message, "in fold ", folds$names, 1L), "^class ", problem$classes)
  }
  solve_path(task, problem, options, function(penalties) {
    reason <- rewording(.Call(C_cross_validate, task, penalties, folds$codes), reword)
    if (!is.null(reason)) reword(reason)
  })
}

read_scores <- function(task, measure, unit) {
  scale <- if (measure == "absolute_error") unit else unit^2
  cvm <- scale * .Call(C_get_path_values, task, paste0("cv_", measure))
  cvsd <- scale * .Call(C_get_path_values, task, paste0("cv_", measure, "_se"))
  index <- c(.Call(C_get_path_int, task, "best_index"), .Call(C_get_path_int, task, "one_se_index"))
  index <- ifelse(index < 0L, NA_integer_, index + 1L)
  list(
    cvm = cvm, cvsd = cvsd, cvup = cvm + cvsd, cvlo = cvm - cvsd, name = measure_titles[[measure]],
    index = matrix(index, 2L, dimnames = list(c("min", "1se"), "Lambda"))
  )
}

read_held_out <- function(task, problem, fit, folds) {
  margins <- .Call(C_get_path_predictions, task, problem$outputs) * problem$unit
  margins[is.nan(margins)] <- NA
  codes <- .Call(C_get_path_folds, task)
  list(
    fit.preval = shape_numbers(fit, margins, problem$x, colnames(output_betas(fit)[[1L]])),
    foldid = folds$names[ifelse(codes < 0L, NA_integer_, codes + 1L)]
  )
}
