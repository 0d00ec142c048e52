#' Print and summarise a fit
#'
#' `print()` shows the path as glmnet does. `summary()` adds how each fit ended: its objective, the
#' gap that bounds its distance from the minimum, and the work done. For a fit with `lambda = 0` it
#' also tests each coefficient, as [summary.glm()] does.
#'
#' @param x,object A fit from [vrsolver()] or [cv.vrsolver()], or its summary.
#' @param digits Significant digits.
#' @param ... For `summary()` of an unpenalised fit, the arguments of [vcov.vrsolver()].
#' @return `print()` returns `x` invisibly. `summary()` returns a list whose `fits` is a data frame
#'   with a row for each `lambda`, or after cross-validation for `lambda.min` and `lambda.1se`.
#'   An unpenalised fit adds the table `coefficients`, `aliased`, `dispersion`, `deviance`,
#'   `df.residual`, `null.deviance`, `df.null` and `aic`, or else a `note` on why it has none.
#'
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
  print_omitted(x$na.action)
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
  print_omitted(x$vrsolver.fit$na.action)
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
  result <- c(
    object[c("call", "family", "alpha", "nobs")],
    list(nvars = object$dim[1L], fits = fits, na.action = object$na.action)
  )
  if (!is.null(object$bytes)) result <- c(result, summary_tests(object, list(...)))
  structure(result, class = "summary.vrsolver")
}

# A fit that the library gives no standard errors still has a summary, unless they were asked for.
summary_tests <- function(fit, dots) {
  dots <- without_unused(dots, c("type", "cluster", refit_arguments))
  inference <- tryCatch(do.call(infer, c(list(fit), dots)), vrsolver_error = function(refusal) {
    if (length(dots) > 0L) stop(refusal) else list(note = conditionMessage(refusal))
  })
  if (!is.null(inference$note)) {
    return(inference)
  }
  aliased <- stats::setNames(inference$aliased == 1, inference$names)
  table <- do.call(cbind, inference[c("estimate", "standard_error", "statistic", "p_value")])
  test <- if (is.finite(inference$test_df)) "t" else "z"
  dimnames(table) <- list(
    inference$names, c("Estimate", "Std. Error", paste(test, "value"), sprintf("Pr(>|%s|)", test))
  )
  list(
    coefficients = table[!aliased, , drop = FALSE], aliased = aliased, type = inference$type,
    dispersion = inference$dispersion, deviance = inference$deviance,
    df.residual = inference$residual_df, null.deviance = inference$null_deviance,
    df.null = inference$null_df, aic = inference$aic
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
  if (!is.null(x$coefficients)) print_tests(x, digits)
  print(x$fits, digits = digits)
  print_omitted(x$na.action)
  if (!is.null(x$note)) writeLines(strwrap(paste0("No standard errors: ", x$note, ".")))
  invisible(x)
}

print_tests <- function(x, digits) {
  cat("Coefficients", if (x$type != "model") paste(", with", x$type, "standard errors"), ":\n",
    sep = ""
  )
  stats::printCoefmat(x$coefficients, digits = digits)
  if (any(x$aliased)) cat("Aliased, and held at 0:", toString(names(which(x$aliased)), 200L), "\n")
  number <- function(value) format(value, digits = digits + 1L)
  writeLines(c(
    "", if (!is.na(x$dispersion)) paste("Dispersion:", number(x$dispersion)),
    paste("Null deviance:", number(x$null.deviance), "on", x$df.null, "degrees of freedom"),
    paste("Residual deviance:", number(x$deviance), "on", x$df.residual, "degrees of freedom"),
    if (!is.na(x$aic)) paste("AIC:", number(x$aic)), ""
  ))
}

print_omitted <- function(omitted) {
  if (!is.null(omitted)) cat("(", stats::naprint(omitted), ")\n", sep = "")
}

#' @rdname print.vrsolver
#' @export
deviance.vrsolver <- function(object, ...) {
  # The ratio loses the digits of a close fit, but is all that earlier releases kept.
  if (is.null(object$weight.sum) || is.na(object$nulldev)) {
    return((1 - object$dev.ratio) * object$nulldev)
  }
  2 * object$weight.sum * object$report$loss
}

print_call <- function(call) {
  # A call made by do.call() holds the data itself.
  cat("\nCall:  ", paste(deparse(call, nlines = 6L), collapse = "\n"), "\n\n", sep = "")
}
