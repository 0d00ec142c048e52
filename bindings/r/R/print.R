#' Print and summarise a fit
#'
#' `print()` shows the path as glmnet does. `summary()` adds how each fit ended: its objective, the
#' gap that bounds its distance from the minimum, and the work done.
#'
#' @param x,object A fit from [vrsolver()] or [cv.vrsolver()], or its summary.
#' @param digits Significant digits.
#' @param ... Ignored.
#' @return `print()` returns `x` invisibly. `summary()` returns a list whose `fits` is a data frame
#'   with a row for each `lambda`, or after cross-validation for `lambda.min` and `lambda.1se`.
#'   `deviance()` returns twice the weighted sum of losses at each `lambda`.
#' @examples
#' fit <- vrsolver(mpg ~ ., mtcars, nlambda = 5)
#' fit
#' summary(fit)
#' @method print vrsolver
#' @export
print.vrsolver <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  print_call(x$call)
  path <- data.frame(
    Df = x$df, `%Dev` = round(100 * x$dev.ratio, 2L), Lambda = signif(x$lambda, digits),
    check.names = FALSE
  )
  if (!all(x$converged)) path$Status <- x$report$status
  print(path)
  invisible(x)
}

#' @rdname print.vrsolver
#' @method print cv.vrsolver
#' @export
print.cv.vrsolver <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  print_call(x$call)
  cat("Measure: ", x$name, "\n\n", sep = "")
  index <- x$index[, 1L]
  chosen <- data.frame(
    Lambda = x$lambda[index], Index = index, Measure = x$cvm[index], SE = x$cvsd[index],
    Nonzero = x$nzero[index]
  )
  print(chosen, digits = digits)
  invisible(x)
}

#' @rdname print.vrsolver
#' @method summary vrsolver
#' @export
summary.vrsolver <- function(object, ...) {
  fits <- data.frame(
    object[c("lambda", "df", "dev.ratio")],
    object$report[c("objective", "gap", "passes", "status", "certificate", "method")]
  )
  structure(
    c(object[c("call", "family", "alpha", "nobs")], list(nvars = object$dim[1L], fits = fits)),
    class = "summary.vrsolver"
  )
}

#' @rdname print.vrsolver
#' @method summary cv.vrsolver
#' @export
summary.cv.vrsolver <- function(object, ...) {
  result <- summary(object$vrsolver.fit)
  result$call <- object$call
  fits <- cbind(result$fits[1L], object[c("cvm", "cvsd")], result$fits[-1L])
  result$fits <- `rownames<-`(fits[object$index[, 1L], ], c("lambda.min", "lambda.1se"))
  result
}

#' @rdname print.vrsolver
#' @method print summary.vrsolver
#' @export
print.summary.vrsolver <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  print_call(x$call)
  cat(sprintf(
    "Family %s, alpha = %s, %d rows, %d columns\n\n", x$family, format(x$alpha, digits = digits),
    x$nobs, x$nvars
  ))
  print(x$fits, digits = digits)
  invisible(x)
}

#' @rdname print.vrsolver
#' @importFrom stats deviance
#' @export
deviance.vrsolver <- function(object, ...) (1 - object$dev.ratio) * object$nulldev

print_call <- function(call) {
  # A call made by do.call() holds the data itself.
  cat("\nCall:  ", paste(deparse(call, nlines = 6L), collapse = "\n"), "\n\n", sep = "")
}
