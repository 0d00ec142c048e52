#' Choose lambda by cross-validation
#'
#' Fits a path to all rows, and scores each `lambda` on held-out folds. The folds share the data,
#' and run side by side with the `threads` option.
#'
#' @section Differences from glmnet:
#' Beside those of [vrsolver()]:
#' * Folds are stratified by class, so the same seed deals other folds; `foldid` gives the same.
#' * Each fold is fitted at the values of `lambda` themselves, with no interpolation, and the
#'   gaussian ridge term is scaled by the spread of all of `y`, not of the fold.
#' * There is no `"auc"` or `"mae"` measure, and no `keep`.
#'
#' @inheritParams vrsolver
#' @param type.measure `"deviance"`, `"mse"` or `"class"` (the error rate). `"default"` is the
#'   deviance, which for `"gaussian"` is the mean squared error.
#' @param nfolds The number of folds.
#' @param foldid Each row's fold, in place of `nfolds`.
#' @return A list of class `cv.vrsolver` with `lambda`, `cvm` (the mean score), `cvsd` (its standard
#'   error), `cvup`, `cvlo`, `nzero`, `name`, `lambda.min`, `lambda.1se`, `index` and
#'   `vrsolver.fit`, the path on all rows.
#' @examples
#' set.seed(1)
#' cv <- cv.vrsolver(mpg ~ ., mtcars)
#' cv
#' coef(cv, s = "lambda.min")
#' plot(cv)
#' @export
cv.vrsolver <- function(x, ...) UseMethod("cv.vrsolver", if (missing(x)) named_formula(...) else x)

#' @rdname cv.vrsolver
#' @export
cv.vrsolver.default <- function(x, y, family = "gaussian", lambda = NULL, alpha = 1,
                                weights = NULL, offset = NULL, penalty.factor = NULL,
                                standardize = TRUE, intercept = TRUE, ...,
                                type.measure = "default", nfolds = 10, foldid = NULL,
                                nlambda = 100, lambda.min.ratio = NULL, exclude = NULL,
                                trace.it = FALSE) {
  call <- generic_call(match.call(), "cv.vrsolver")
  arguments <- model_arguments(environment(), c("type.measure", "nfolds"))
  problem <- new_problem(x, y, arguments, list(...), names(call))
  if (problem$direct) fail("cross-validation chooses the penalty; give lambda, not l1 or l2")
  measure <- check_measure(problem$arguments$type.measure, problem$family)
  options <- list(cv_measure = measure)
  if (is.null(foldid)) options$folds <- check_nfolds(problem$arguments$nfolds, nrow(problem$x))
  folds <- check_foldid(foldid, nrow(problem$x))

  task <- new_task()
  on.exit(release_task(task))
  load_problem(task, problem)
  lambda <- path_lambda(task, problem)
  penalties <- configure_path(task, problem, lambda, options)
  reason <- naming_classes(.Call(C_cross_validate, task, penalties, folds), problem$classes)
  scores <- read_scores(task, measure, problem$unit)
  fit <- new_fit(task, problem, read_path(task, problem), lambda, path_call(call))
  warn_if_stopped(fit, reason, length(lambda))
  cv <- list(
    lambda = fit$lambda, nzero = fit$df, lambda.min = fit$lambda[scores$index[1L]],
    lambda.1se = fit$lambda[scores$index[2L]], vrsolver.fit = fit, call = call
  )
  structure(c(cv, scores), class = "cv.vrsolver")
}

#' @rdname cv.vrsolver
#' @export
cv.vrsolver.formula <- function(formula, data = NULL, ..., weights = NULL, offset = NULL) {
  call <- generic_call(match.call(), "cv.vrsolver")
  design <- formula_design(formula, data, call, parent.frame())
  cv <- fit_design(cv.vrsolver.default, design, ...)
  cv$vrsolver.fit <- with_formula(cv$vrsolver.fit, design, path_call(call))
  cv$call <- call
  cv
}

# The library knows the classes only by their numbers.
naming_classes <- function(code, classes) {
  withCallingHandlers(code, vrsolver_error = function(refusal) {
    message <- conditionMessage(refusal)
    parts <- regmatches(message, regexec("^class ([0-9]+)( .*)", message))[[1L]]
    if (length(parts) > 0L) fail("class ", format(classes[as.integer(parts[2L])]), parts[3L])
  })
}

path_call <- function(call) {
  call[names(call) %in% c("type.measure", "nfolds", "foldid", "cv_measure", "folds")] <- NULL
  generic_call(call, "vrsolver")
}

glmnet_measures <- c(
  default = "deviance", deviance = "deviance", mse = "squared_error", class = "error_rate"
)

measure_titles <- c(
  deviance = "Deviance", squared_error = "Mean-Squared Error",
  error_rate = "Misclassification Error"
)

check_measure <- function(measure, family) {
  if (!isTRUE(measure %in% glmnet_measures)) {
    measure <- glmnet_measures[[check_choice(measure, "type.measure", names(glmnet_measures))]]
  }
  if (measure == "error_rate" && !is_classifier(family)) {
    fail("type.measure is \"class\", but the ", family, " family has no classes")
  }
  if (measure == "deviance" && family == "gaussian") "squared_error" else measure
}

check_nfolds <- function(nfolds, rows) {
  nfolds <- check_count(nfolds, "nfolds", least = 2L)
  if (nfolds > rows) fail("nfolds is ", nfolds, "; it must not exceed the ", rows, " rows of x")
  nfolds
}

check_foldid <- function(foldid, rows) {
  if (is.null(foldid)) {
    return(NULL)
  }
  check_length(foldid, "foldid", rows, "row of x")
  if (anyNA(foldid)) refuse_first(foldid, is.na(foldid), "foldid", "every row needs a fold")
  if (all(foldid == foldid[1L])) {
    fail("foldid names one fold; it must name at least two")
  }
  as.integer(factor(foldid))
}

read_scores <- function(task, measure, unit) {
  cvm <- unit^2 * .Call(C_get_path_values, task, paste0("cv_", measure))
  cvsd <- unit^2 * .Call(C_get_path_values, task, paste0("cv_", measure, "_se"))
  index <- c(.Call(C_get_path_int, task, "best_index"), .Call(C_get_path_int, task, "one_se_index"))
  index <- ifelse(index < 0L, NA_integer_, index + 1L)
  list(
    cvm = cvm, cvsd = cvsd, cvup = cvm + cvsd, cvlo = cvm - cvsd, name = measure_titles[[measure]],
    index = matrix(index, 2L, dimnames = list(c("min", "1se"), "Lambda"))
  )
}
