# A fit's coefficients at any lambda.

chosen_lambda <- function(cv, s) {
  if (!is.character(s)) {
    return(s)
  }
  s <- vapply(s, check_choice, "", "s", c("lambda.1se", "lambda.min"))
  if (anyNA(cv$index)) fail("cross-validation stopped before it scored any lambda; give s a number")
  unlist(cv[s])
}

output_betas <- function(fit) if (is.list(fit$beta)) fit$beta else list(fit$beta)

by_class <- function(fit, outputs) {
  if (is.list(fit$beta)) stats::setNames(outputs, names(fit$beta)) else outputs[[1L]]
}

feature_names <- function(fit) {
  names <- rownames(output_betas(fit)[[1L]])
  names %||% sprintf("V%d", seq_len(fit$dim[1L]))
}

nonzero_columns <- function(coefficients) {
  steps <- stats::setNames(seq_len(ncol(coefficients)), colnames(coefficients))
  lapply(steps, function(step) unname(which(coefficients[-1L, step] != 0)))
}

# A matrix whose column k mixes the two fits on either side of s[k].
interpolation <- function(fit, s) {
  labels <- if (is.null(names(s))) paste0("s", seq_along(s)) else names(s)
  s <- check_numbers(s, "s", negative = FALSE)
  if (length(s) == 0L) fail("s is empty; leave it NULL for every lambda")
  lambda <- fit$lambda
  nearest <- pmin(pmax(s, min(lambda)), max(lambda))
  # Above a fit with no coefficients nothing changes, so that one is exact.
  outside <- abs(s - nearest) > 1e-6 * nearest & (s < nearest | fit$df[1L] > 0L)
  if (any(outside)) {
    warn(
      "s = ", format(s[outside][1L]), " is outside the fitted values; using lambda = ",
      format(nearest[outside][1L]), ", where exact = TRUE would refit"
    )
  }
  above <- findInterval(-nearest, -lambda)
  below <- pmin(above + 1L, length(lambda))
  share <- ifelse(above == below, 1, (nearest - lambda[below]) / (lambda[above] - lambda[below]))
  sparseMatrix(c(above, below), rep(seq_along(s), 2L),
    x = c(share, 1 - share), dims = c(length(lambda), length(s)), dimnames = list(NULL, labels)
  )
}

# For each output, the intercept above the coefficients, with a column for each s.
coefficients_at <- function(fit, s) {
  mix <- if (!is.null(s)) interpolation(fit, s)
  betas <- output_betas(fit)
  intercepts <- matrix(fit$a0 %||% 0, length(betas), length(fit$lambda))
  lapply(seq_along(betas), function(k) {
    stacked <- methods::rbind2(intercepts[k, , drop = FALSE], betas[[k]])
    as_general_sparse(Matrix::drop0(if (is.null(mix)) stacked else stacked %*% mix), "beta")
  })
}

named_coefficients <- function(fit, coefficients) {
  names <- c("(Intercept)", feature_names(fit))
  by_class(fit, lapply(coefficients, function(output) {
    rownames(output) <- names
    if (fit$family == "cox") output[-1L, , drop = FALSE] else output
  }))
}

# The same model, fitted at the values of s.
refit_at <- function(fit, s, dots) {
  inputs <- training_inputs(fit, dots)
  settings <- fit$settings
  repeated <- setdiff(names(dots), c("x", "y", row_arguments))
  settings[repeated] <- dots[repeated]
  settings[c("lambda", "alpha", "direct", "dfmax", "pmax", "trace.it")] <-
    list(unique(s), fit$alpha, FALSE, NULL, NULL, FALSE)
  settings$options[c("l1", "l2")] <- NULL
  fit_problem(new_problem(inputs, settings), fit$call)
}

# `dots` may hold the rows of the fit. glmnet's gamma = 1 is the fit that is not relaxed.
requested_coefficients <- function(fit, s, exact, dots) {
  gamma <- dots[["gamma"]] %||% 1
  if (!all(gamma %in% c(1, "gamma.min", "gamma.1se"))) {
    fail("gamma is ", describe(gamma), ", but ", no_relaxed_fits)
  }
  dots$gamma <- NULL
  # Without x, an offset was surely meant for the new rows.
  refuse_dots(dots, setdiff(refit_arguments, if (is.null(dots[["x"]])) row_arguments))
  if (check_flag(exact, "exact") && !all(check_numbers(s %||% double(), "s") %in% fit$lambda)) {
    fit <- refit_at(fit, check_numbers(s, "s", negative = FALSE), dots)
  }
  coefficients_at(fit, s)
}
