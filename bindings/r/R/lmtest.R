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
