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
  by_row(object, row_residuals(object, training_inputs(object, list(...)), type, s))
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
  if (family$name %in% c("huber", "multinomial", "custom")) types <- "response"
  check_choice(type %||% if (is_like_lm(family)) "response" else types[1L], "type", types)
}

fitted_response <- function(fit, inputs) {
  encode_response(inputs, fit$settings, nrow(inputs$x), fit$classes)
}

row_residuals <- function(fit, inputs, type, s) {
  type <- residual_type(type, fit$settings$family)
  rows <- fitted_response(fit, inputs)
  y <- switch(rows$loss,
    logistic = rows$labels - 1,
    multinomial = c(outer(rows$labels, seq_along(fit$classes), `==`)),
    rows$labels
  )
  coefficients <- coefficients_at(fit, s)
  mean <- predict_rows(fit, inputs, coefficients, "response")
  if (type == "response") {
    return(y - mean)
  }
  family <- family_object(fit$settings)
  weights <- rep_len(prior_weights(fit, rows) %||% 1, length(mean))
  switch(type,
    working = (y - mean) / family$mu.eta(c(predict_rows(fit, inputs, coefficients, "link"))),
    pearson = (y - mean) * sqrt(weights / family$variance(c(mean))),
    sign(y - mean) * sqrt(pmax(family$dev.resids(rep_len(y, length(mean)), c(mean), weights), 0))
  )
}
