#' A fit as a data frame
#'
#' Methods for `tidy()` and `glance()` of the generics package, with the columns that broom gives a
#' `glm` if `lambda = 0`, and otherwise those that it gives glmnet's objects.
#'
#' @param x A fit from [vrsolver()] or [cv.vrsolver()].
#' @param conf.int,conf.level Whether to add the intervals of an unpenalised fit, and their level.
#' @param exponentiate Whether to give the estimates and intervals as ratios.
#' @param return_zeros Whether a penalised fit lists the coefficients that are 0.
#' @param ... For an unpenalised fit, the arguments of [vcov.vrsolver()].
#' @return A data frame. That of `tidy()` has a row for each coefficient and `lambda`, or after
#'   cross-validation for each `lambda`. That of `glance()` has one row.
#' @examples
#' if (requireNamespace("generics", quietly = TRUE)) {
#'   fit <- vrsolver(case ~ induced + spontaneous, infert, family = binomial(), lambda = 0)
#'   print(generics::tidy(fit, conf.int = TRUE, exponentiate = TRUE))
#'   print(generics::glance(fit))
#' }
#' @exportS3Method generics::tidy
tidy.vrsolver <- function(x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE,
                          return_zeros = FALSE, ...) {
  table <- if (has_tests(x) || check_flag(conf.int, "conf.int")) {
    level <- if (check_flag(conf.int, "conf.int")) check_share(conf.level, "level")
    tidy_tests(infer(x, ..., level = level))
  } else {
    tidy_path(x, check_flag(return_zeros, "return_zeros"))
  }
  ratios <- intersect(names(table), c("estimate", "conf.low", "conf.high"))
  if (check_flag(exponentiate, "exponentiate")) table[ratios] <- exp(table[ratios])
  table
}

#' @rdname tidy.vrsolver
#' @exportS3Method generics::glance
glance.vrsolver <- function(x, ...) {
  if (!has_tests(x)) {
    return(data.frame(nulldev = x$nulldev, npasses = sum(x$report$passes), nobs = nobs(x)))
  }
  inference <- infer(x, ...)
  likelihood <- as_log_likelihood(inference, x)
  data.frame(
    null.deviance = inference$null_deviance, df.null = inference$null_df, logLik = c(likelihood),
    AIC = inference$aic, BIC = stats::BIC(likelihood), deviance = inference$deviance,
    df.residual = inference$residual_df, nobs = nobs(x)
  )
}

#' @rdname tidy.vrsolver
#' @exportS3Method generics::tidy
tidy.cv.vrsolver <- function(x, ...) {
  data.frame(
    lambda = x$lambda, estimate = x$cvm, std.error = x$cvsd, conf.low = x$cvlo, conf.high = x$cvup,
    nzero = x$nzero
  )
}

#' @rdname tidy.vrsolver
#' @exportS3Method generics::glance
glance.cv.vrsolver <- function(x, ...) {
  data.frame(lambda.min = x$lambda.min, lambda.1se = x$lambda.1se, nobs = nobs(x))
}

has_tests <- function(fit) {
  limits <- unlist(fit$settings[c("lower.limits", "upper.limits")])
  !is.null(fit$bytes) && !any(is.finite(limits)) && fit$report$status != "no_minimum"
}

tidy_tests <- function(inference) {
  table <- data.frame(
    term = inference$names, estimate = replace(inference$estimate, inference$aliased == 1, NA),
    std.error = inference$standard_error, statistic = inference$statistic,
    p.value = inference$p_value
  )
  ends <- inference$intervals
  if (!is.null(ends)) table[c("conf.low", "conf.high")] <- unname(ends)
  table
}

tidy_path <- function(fit, zeros) {
  outputs <- coef(fit)
  tables <- lapply(if (is.list(outputs)) outputs else list(outputs), function(output) {
    entries <- Matrix::which(if (zeros) is.finite(output) else output != 0, arr.ind = TRUE)
    entries <- unname(entries[order(entries[, 1L]), , drop = FALSE])
    step <- entries[, 2L]
    data.frame(
      term = rownames(output)[entries[, 1L]], step = step, estimate = output[entries],
      lambda = fit$lambda[step], dev.ratio = fit$dev.ratio[step]
    )
  })
  table <- do.call(rbind, unname(tables))
  classes <- rep(names(tables), vapply(tables, nrow, 0L))
  if (is.list(outputs)) cbind(class = classes, table) else table
}
