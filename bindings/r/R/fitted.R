#' Fitted values and residuals
#'
#' These need the rows of the fit. One from a formula or with `lambda = 0` has kept them; see
#' `keep.data` in [vrsolver()].
#'
#' @inheritParams predict.vrsolver
#' @param type `"deviance"`, `"pearson"`, `"working"` or `"response"`, as in [residuals.glm()]. The
#'   default is the first, except for `"gaussian"` by name, where it is the last as in [lm()].
#'   `"huber"`, `"multinomial"` and a [vrs_loss()] have only the last; `"squared_hinge"` and `"cox"`
#'   have none.
#' @param ... If the fit did not keep its rows: `x`, `y`, and any `weights`, `offset` and `strata`.
#' @return The mean response or residual of each row, shaped as by [predict.vrsolver()] but without
#'   the last dimension for one `s`. Rows that `na.exclude` left out are `NA`.
#'
#'   `nobs()` counts the rows of positive weight; for `"cox"`, like `coxph()`, the events.
#' @examples
#' fit <- vrsolver(breaks ~ wool + tension, warpbreaks, family = "poisson", lambda = 0.5)
#' plot(fitted(fit), residuals(fit))
#' @export
fitted.vrsolver <- function(object, s = NULL, ...) {
  inputs <- training_inputs(object, list(...))
  by_row(object, predict_rows(object, inputs, coefficients_at(object, s), "response"))
}

#' @rdname fitted.vrsolver
#' @export
residuals.vrsolver <- function(object, type = NULL, s = NULL, ...) {
  inputs <- training_inputs(object, list(...))
  name <- paste0(residual_type(type, object$settings$family), "_residual")
  by_row(object, row_statistics(object, inputs, name, s))
}

#' @rdname fitted.vrsolver
#' @export
nobs.vrsolver <- function(object, ...) object$counted %||% object$nobs

#' @rdname fitted.vrsolver
#' @export
fitted.cv.vrsolver <- function(object, s = "lambda.1se", ...) {
  fitted(object$vrsolver.fit, s = chosen_lambda(object, s), ...)
}

#' @rdname fitted.vrsolver
#' @export
residuals.cv.vrsolver <- function(object, type = NULL, s = "lambda.1se", ...) {
  residuals(object$vrsolver.fit, type, s = chosen_lambda(object, s), ...)
}

#' @rdname fitted.vrsolver
#' @export
nobs.cv.vrsolver <- function(object, ...) nobs(object$vrsolver.fit)

by_row <- function(fit, values) {
  shape <- dim(values)
  if (shape[length(shape)] == 1L) {
    names <- dimnames(values)
    values <- if (length(shape) == 3L) {
      matrix(values, shape[1L], dimnames = names[1:2])
    } else {
      stats::setNames(c(values), names[[1L]])
    }
  }
  stats::naresid(fit$na.action, values)
}

residual_type <- function(type, family) {
  if (family$name %in% c("squared_hinge", "cox")) {
    fail("residuals of the ", family$name, " family are not built in")
  }
  types <- c("deviance", "pearson", "working", "response")
  if (family$name == "multinomial" || !has_likelihood(family$name)) types <- "response"
  check_choice(type %||% if (is_like_lm(family)) "response" else types[1L], "type", types)
}

# The rows of the fit, with what over_steps() needs to weigh them as the fit did.
fitted_response <- function(fit, inputs) {
  rows <- encode_response(inputs, fit$settings, nrow(inputs$x), fit$classes)
  read <- c("class_weight", about_family(fit$family, "parameter"))
  rows$options <- fit$settings$options[names(fit$settings$options) %in% read]
  rows$class_weights <- check_class_weights(fit$settings$class.weights, rows)
  rows
}

# One of the library's statistics of each row, shaped as a prediction.
row_statistics <- function(fit, inputs, name, s) {
  rows <- fitted_response(fit, inputs)
  coefficients <- coefficients_at(fit, s)
  rows$margins <- by_step(predict_rows(fit, inputs, coefficients, "link"))
  values <- unlist(over_steps(rows, function(task) .Call(C_row_statistics, task, name)))
  shape_numbers(fit, values, inputs$x, colnames(coefficients[[1L]]))
}

#' Weights, degrees of freedom and residual spread
#'
#' As for [lm()] if the family is `"gaussian"` by name, for `coxph()` if it is `"cox"`, and
#' otherwise for [glm()].
#'
#' @inheritParams fitted.vrsolver
#' @param object A fit from [vrsolver()].
#' @param type `"prior"` for the given weights, times any numbers of trials and class weights, or
#'   `"working"` for those of [glm()]'s last iteration.
#' @param ... For `weights()`, if the fit did not keep its rows: `x`, `y`, and any `weights`,
#'   `offset` and `strata`. The others ignore it.
#' @return `weights()` gives one for each row; like `lm()` and `coxph()`, `NULL` if none were given.
#'
#'   `df.residual()` is the rows of positive weight less the estimates that are not aliased. It is
#'   `NULL` for a penalised fit and for `"cox"`.
#'
#'   `sigma()` is the root of the deviance over that number. For a penalised fit it has a value for
#'   each `lambda`, and counts the intercept and the coefficients that are not 0.
#' @examples
#' fit <- vrsolver(mpg ~ wt + I(2 * wt), mtcars, lambda = 0, weights = cyl)
#' c(df.residual(fit), sigma(fit))
#' weights(fit)
#' @export
weights.vrsolver <- function(object, type = "prior", s = NULL, ...) {
  type <- check_choice(type, "type", c("prior", "working"))
  if (type == "prior" && is.null(object$inputs) && ...length() == 0L) {
    warn_if_weighted(object)
    return(NULL)
  }
  inputs <- training_inputs(object, list(...))
  if (type == "working") {
    return(by_row(object, row_statistics(object, inputs, "working_weight", s)))
  }
  weights <- prior_weights(fitted_response(object, inputs)) %||% default_weights(object)
  if (!is.null(weights)) stats::naresid(object$na.action, `names<-`(weights, rownames(inputs$x)))
}

#' @rdname weights.vrsolver
#' @method df.residual vrsolver
#' @export
df.residual.vrsolver <- function(object, ...) {
  if (!is.null(object$bytes) && object$family != "cox") residual_totals(object)$residual_df
}

#' @rdname weights.vrsolver
#' @export
sigma.vrsolver <- function(object, ...) {
  totals <- residual_totals(object)
  df <- totals$residual_df
  sqrt(totals$deviance / ifelse(df > 0, df, NaN))
}

# lm() and coxph() have none where glm() has ones.
default_weights <- function(fit) {
  if (!is_like_lm(fit$settings$family) && fit$family != "cox") rep(1, fit$nobs)
}

warn_if_weighted <- function(fit) {
  weighted <- "weights" %in% fit$settings$row_arguments || identical(fit$loss, "binomial") ||
    !is.null(fit$settings$class.weights)
  if (weighted) warn("the fit did not keep its weights; use keep.data = TRUE")
}

# The weights that the library fitted with, or NULL if they are all 1.
prior_weights <- function(rows) {
  if (is.null(rows$class_weights) && !identical(rows$options[["class_weight"]], "balanced")) {
    return(rows$weights)
  }
  rows$margins <- list(NULL)
  over_steps(rows, function(task) .Call(C_row_statistics, task, "weight"))[[1L]]
}

# The `deviance` and `residual_df`. Where the library finds no rank, the estimates in use stand in.
residual_totals <- function(fit) {
  inference <- if (!is.null(fit$bytes) && fit$family != "cox") {
    tryCatch(infer(fit), vrsolver_error = function(refusal) NULL)
  }
  if (!is.null(inference)) {
    return(inference)
  }
  contrasts <- max(length(output_betas(fit)) - 1L, 1L)
  intercept <- fit$settings$options$intercept %||% any(fit$a0 != 0)
  estimates <- fit$df + (intercept && fit$family != "cox")
  list(deviance = deviance(fit), residual_df = contrasts * (nobs(fit) - estimates))
}
