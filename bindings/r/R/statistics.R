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
  weights <- prior_weights(object, fitted_response(object, inputs))
  if (type == "working") {
    return(by_row(object, working_weights(object, inputs, weights, s)))
  }
  weights <- weights %||% default_weights(object)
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
  if (weighted) warning("the fit did not keep its weights; use keep.data = TRUE", call. = FALSE)
}

# The weights that the library fitted with, or NULL if they are all 1.
prior_weights <- function(fit, rows) {
  factors <- check_class_weights(fit$settings$class.weights, rows)
  if (identical(fit$settings$options[["class_weight"]], "balanced")) {
    totals <- class_totals(rows)
    factors <- (factors %||% 1) * mean(totals) / totals
  }
  if (is.null(factors)) rows$weights else (rows$weights %||% 1) * factors[rows$labels]
}

working_weights <- function(fit, inputs, weights, s) {
  family <- family_object(fit$settings)
  if (is.null(family)) fail("the ", fit$family, " family has no working weights")
  margins <- predict_rows(fit, inputs, coefficients_at(fit, s), "link")
  margins[] <- (weights %||% 1) * family$mu.eta(c(margins))^2 /
    family$variance(family$linkinv(c(margins)))
  margins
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
