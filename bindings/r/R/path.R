# Fits a path over glmnet's sequence of lambda.

# Like glmnet, the library starts a ridge path as if the lasso had this share.
least_alpha <- 1e-3

# NULL where the library's own sequence is glmnet's. Near ridge, scaling y sets them apart.
path_lambda <- function(task, problem, l1_ratio) {
  limits <- problem$form$limits
  if (any(limits$lower > 0, limits$upper < 0)) {
    fail("the limits exclude 0, so no lambda zeroes every coefficient to start a path; give lambda")
  }
  if (problem$spread == 1 || min(problem$alpha, l1_ratio) >= least_alpha) {
    return(NULL)
  }
  lasso <- c(side_options(problem$options, "standardize"), list(l1_ratio = 1, path_length = 1))
  configure_task(task, lasso, problem$form)
  .Call(C_fit_path, task, NULL)
  # The margin keeps rounding from letting a coefficient into the first fit.
  zeroing <- .Call(C_get_path_values, task, "penalty") * (1 + 1e-12) * problem$unit
  first <- zeroing / max(problem$alpha, least_alpha)
  first * problem$min_ratio^seq(0, 1, length.out = problem$nlambda)
}

# `solve` takes the library's penalties, or NULL, and returns why it stopped early.
solve_path <- function(task, problem, options = list(),
                       solve = function(penalties) .Call(C_fit_path, task, penalties)) {
  rates <- penalty_per_lambda(problem)
  options$l1_ratio <- rates[["l1"]] / sum(rates)
  lambda <- problem$lambda %||% path_lambda(task, problem, options$l1_ratio)
  if (is.null(lambda)) {
    options <- c(options, path_length = problem$nlambda, path_min_ratio = problem$min_ratio)
  }
  limits <- without_nulls(list(
    path_max_columns = column_limit(problem$settings$dfmax, "dfmax"),
    path_max_entered = column_limit(problem$settings$pmax, "pmax")
  ))
  configure_problem(task, problem, c(options, limits))
  reason <- solve(if (!is.null(lambda)) lambda * sum(rates))
  fits <- lapply(seq_len(.Call(C_get_path_int, task, "length")), function(index) {
    .Call(C_select_fit, task, index)
    read_fit(task)
  })
  wanted <- if (is.null(lambda)) problem$nlambda else length(lambda)
  if (length(limits) > 0L) wanted <- length(fits)
  lambda <- lambda %||% (.Call(C_get_path_values, task, "penalty") / sum(rates))
  list(fits = fits, lambda = lambda[seq_along(fits)], wanted = wanted, reason = reason)
}

# NULL for no limit.
column_limit <- function(limit, name) {
  if (!is.null(limit) && !identical(limit, Inf)) check_count(limit, name, least = 0L)
}
