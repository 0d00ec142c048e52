#' A loss written in R
#'
#' Pass the result as the `family` of [vrsolver()] or [cv.vrsolver()]. The loss must be convex and
#' differentiable in the linear predictor. It has no duality gap, so convergence rests on an
#' estimate.
#'
#' @param value,gradient,hessian Vectorised functions of `(y, eta)`, the responses and linear
#'   predictors of a block of rows. They return each row's loss, and its first and second derivative
#'   in `eta`. Without `hessian`, curvature comes from differences of `gradient`.
#' @param check Whether to compare the derivatives with finite differences before each fit.
#' @return An object of class `vrs_loss`.
#' @examples
#' log_cosh <- vrs_loss(
#'   value = function(y, eta) abs(eta - y) + log1p(exp(-2 * abs(eta - y))) - log(2),
#'   gradient = function(y, eta) tanh(eta - y)
#' )
#' coef(vrsolver(stack.loss ~ ., stackloss, family = log_cosh, lambda = 0.01))
#' @export
vrs_loss <- function(value, gradient, hessian = NULL, check = FALSE) {
  check_function(value, "value")
  check_function(gradient, "gradient")
  if (!is.null(hessian)) check_function(hessian, "hessian")
  structure(
    list(value = value, gradient = gradient, hessian = hessian, check = check_flag(check, "check")),
    class = "vrs_loss"
  )
}

loss_callback <- function(loss) {
  evaluate <- function(part, y, eta) {
    result <- loss[[part]](y, eta)
    must_be(
      holds_numbers(result) && length(result) == length(eta), result,
      paste("the result of the loss's", part, "function"),
      length(eta), " numbers, one for each element of eta"
    )
    as.double(result)
  }
  function(y, eta, wants_hessian) {
    list(
      evaluate("value", y, eta), evaluate("gradient", y, eta),
      if (wants_hessian) evaluate("hessian", y, eta)
    )
  }
}

# `mismatch` is NULL if a check of derivatives found none.
refuse_mismatch <- function(mismatch, what) {
  if (!is.null(mismatch)) {
    given <- format(mismatch$given)
    fail(what, " is ", given, ", but finite differences give ", format(mismatch$expected))
  }
}

check_loss_derivatives <- function(task, loss) {
  configure_task(task, list(), loss = loss)
  found <- .Call(C_check_loss, task)
  part <- c("gradient", "hessian")[found$coordinate]
  refuse_mismatch(found, sprintf("the loss's %s at row %d", part, found$term + 1L))
}
