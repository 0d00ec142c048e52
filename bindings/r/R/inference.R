#' Standard errors, intervals and likelihood
#'
#' For a fit with `lambda = 0` and no limits. A penalty biases the estimates, so other fits are
#' refused. [summary.vrsolver()] tests each coefficient.
#'
#' Weights are prior weights, as in [glm()]. A coefficient that the data do not determine is 0, with
#' `NA` here. Those of `"multinomial"` sum to 0 over the classes, and are named `class:column`.
#'
#' @param object A fit from [vrsolver()].
#' @param type `"model"`, the default, as for a `glm`; `"robust"`, as `sandwich::sandwich()`,
#'   which is the default for a loss that is no likelihood, and as in `coxph()` for a Cox model
#'   whose weights are not whole numbers; or `"clustered"`, as `sandwich::vcovCL()`, which is the
#'   default with `cluster`.
#' @param cluster Each row's cluster. It may include the rows that the fit left out.
#' @param parm Names or numbers of coefficients; by default all.
#' @param level The confidence level. Intervals are Wald's, with Student's t if the dispersion is
#'   estimated.
#' @param ... For `confint()`, the arguments of `vcov()`. If the fit did not keep its rows: `x`,
#'   `y`, and any `weights`, `offset` and `strata`.
#' @return As for a `glm`, so that [AIC()] and [BIC()] work too.
#' @examples
#' fit <- vrsolver(weight ~ Time + Diet, ChickWeight, lambda = 0)
#' confint(fit)
#' confint(fit, cluster = ChickWeight$Chick)
#' AIC(fit)
#' @export
vcov.vrsolver <- function(object, type = NULL, cluster = NULL, ...) {
  infer(object, type, cluster, ..., square = TRUE)$covariance
}

#' @rdname vcov.vrsolver
#' @export
confint.vrsolver <- function(object, parm, level = 0.95, ...) {
  intervals <- infer(object, ..., level = check_share(level, "level"))$intervals
  if (missing(parm)) {
    return(intervals)
  }
  known <- if (is.character(parm)) rownames(intervals) else seq_len(nrow(intervals))
  bad <- !(if (is.numeric(parm)) abs(parm) else parm) %in% known
  refuse_first(parm, bad, "parm", "the fit has no such coefficient")
  intervals[parm, , drop = FALSE]
}

#' @rdname vcov.vrsolver
#' @export
logLik.vrsolver <- function(object, ...) {
  if (!has_likelihood(object$family)) fail("the ", object$family, " loss is not a likelihood")
  as_log_likelihood(infer(object, ...), object)
}

as_log_likelihood <- function(inference, fit) {
  value <- inference$log_likelihood
  # The library's AIC also counts a variance that the likelihood estimates.
  df <- if (is.finite(value)) round(inference$aic / 2 + value) else inference$rank
  structure(value, df = df, nobs = nobs(fit), class = "logLik")
}

read_intervals <- function(task, layout, level) {
  tails <- c((1 - level) / 2, 1 - (1 - level) / 2)
  percents <- format(100 * tails, trim = TRUE, scientific = FALSE, digits = 3L)
  ends <- .Call(C_get_intervals, task, level)[layout$places, , drop = FALSE]
  structure(ends, dimnames = list(layout$names, paste(percents, "%")))
}

covariance_type <- function(type, cluster, problem) {
  # coxph() takes weights that are not whole numbers for sampling weights.
  sampled <- problem$family == "cox" && any(problem$weights %% 1 != 0)
  usual <- if (has_likelihood(problem$family) && !sampled) "model" else "robust"
  type <- type %||% if (is.null(cluster)) usual else "clustered"
  type <- check_choice(type, "type", c("model", "robust", "clustered"))
  if ((type == "clustered") == is.null(cluster)) {
    fail("type \"clustered\" needs cluster, and no other type takes it")
  }
  type
}

# The `places` of R's coefficients among the library's estimates, whose intercepts come last, and
# their `names`.
estimate_layout <- function(fit, problem) {
  columns <- problem$form$columns
  size <- max(length(columns), 1L) + 1L
  intercept <- problem$options$intercept && fit$family != "cox"
  places <- c(if (intercept) size, seq_along(columns))
  names <- c(if (intercept) "(Intercept)", feature_names(fit)[columns])
  if (problem$outputs > 1L) names <- paste0(rep(names(fit$beta), each = length(names)), ":", names)
  list(places = c(outer(places, size * (seq_len(problem$outputs) - 1L), `+`)), names = names)
}

inference_numbers <- c(
  "rank", "residual_df", "null_df", "dispersion", "deviance", "null_deviance", "log_likelihood",
  "aic", "test_df"
)

inference_values <- c("estimate", "standard_error", "statistic", "p_value", "aliased")

read_inference <- function(task, layout, square, level) {
  numbers <- lapply(inference_numbers, function(name) .Call(C_get_inference_number, task, name))
  values <- lapply(inference_values, function(name) {
    .Call(C_get_inference_values, task, name)[layout$places]
  })
  inference <- stats::setNames(c(numbers, values), c(inference_numbers, inference_values))
  if (square) {
    covariance <- .Call(C_get_covariance, task)[layout$places, layout$places, drop = FALSE]
    inference$covariance <- structure(covariance, dimnames = list(layout$names, layout$names))
  }
  if (!is.null(level)) inference$intervals <- read_intervals(task, layout, level)
  c(lapply(inference, function(values) replace(values, is.nan(values), NA)), layout["names"])
}

infer <- function(fit, type = NULL, cluster = NULL, ..., square = FALSE, level = NULL) {
  if (any(fit$lambda > 0) || !is_unpenalised(settings_of(fit))) {
    fail(
      "this needs one fit without a penalty, which biases the estimates so that standard errors ",
      "and likelihoods would mislead; fit with lambda = 0"
    )
  }
  inputs <- training_inputs(fit, list(...))
  if (!is.null(cluster)) {
    cluster <- as.integer(check_labels(for_kept_rows(cluster, inputs), "cluster", fit$nobs, "row"))
  }
  problem <- new_problem(inputs, fit$settings)
  type <- covariance_type(type, cluster, problem)
  task <- local_task()
  load_problem(task, problem)
  # A fit needs only the product of a row's weight and trials, but its likelihood needs them apart.
  if (!is.null(problem$counts)) {
    .Call(C_set_rows, task, problem$counts$weights, problem$offset)
    .Call(C_set_counts, task, problem$counts$successes, problem$counts$failures)
  }
  configure_task(task, side_options(problem$options), problem$form, problem$custom_loss)
  .Call(C_set_model_bytes, task, fit$bytes)
  reason <- .Call(C_infer, task, type, cluster, is_quasi(fit$settings$family))
  if (!is.null(reason)) fail("there are no standard errors: ", reason)
  c(read_inference(task, estimate_layout(fit, problem), square, level), type = type)
}

#' Tests and intervals of the lmtest package
#'
#' They take a fit with `lambda = 0`. As for an `lm` and a `glm`, they use Student's t for a
#' gaussian fit and otherwise the normal distribution.
#'
#' @param x A fit from [vrsolver()].
#' @param parm,level,vcov.,df As in `lmtest::coefci()`.
#' @param ... The arguments of `vcov.`, which by default is [vcov.vrsolver()].
#' @return What `lmtest::coeftest()` and `lmtest::coefci()` return for a `glm`.
#' @examples
#' if (requireNamespace("lmtest", quietly = TRUE)) {
#'   lmtest::coeftest(vrsolver(mpg ~ wt, mtcars, lambda = 0), type = "robust")
#' }
#' @exportS3Method lmtest::coeftest
coeftest.vrsolver <- function(x, vcov. = NULL, df = NULL, ...) { # nolint: object_name_linter.
  model <- as_lmtest_model(x, vcov., ...)
  lmtest::coeftest.default(model, model$covariance, df)
}

#' @rdname coeftest.vrsolver
#' @exportS3Method lmtest::coefci
coefci.vrsolver <- function(x, parm = NULL, level = 0.95,
                            vcov. = NULL, df = NULL, ...) { # nolint: object_name_linter.
  model <- as_lmtest_model(x, vcov., ...)
  lmtest::coefci.default(model, parm, level, model$covariance, df)
}

# lmtest needs a vector of just the estimates, where coef() gives glmnet's matrix.
as_lmtest_model <- function(fit, covariance, ...) {
  covariance <- covariance %||% vcov
  inference <- infer(fit)
  estimates <- replace(inference$estimate, inference$aliased == 1, NA)
  list(
    coefficients = stats::setNames(estimates, inference$names), nobs = nobs(fit),
    covariance = if (is.function(covariance)) covariance(fit, ...) else covariance,
    df.residual = if (fit$family == "gaussian") inference$residual_df else Inf
  )
}
