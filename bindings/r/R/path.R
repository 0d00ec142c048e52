# Fits a path over glmnet's sequence of lambda, and cuts it at dfmax or pmax.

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
  configure_problem(task, problem, options)
  reason <- solve(if (!is.null(lambda)) lambda * sum(rates))
  fits <- lapply(seq_len(.Call(C_get_path_int, task, "length")), function(index) {
    .Call(C_select_fit, task, index)
    read_fit(task)
  })
  wanted <- if (is.null(lambda)) problem$nlambda else length(lambda)
  lambda <- lambda %||% (.Call(C_get_path_values, task, "penalty") / sum(rates))
  list(fits = fits, lambda = lambda[seq_along(fits)], wanted = wanted, reason = reason)
}

may_end_early <- function(problem) {
  !is.null(problem$settings$dfmax) || !is.null(problem$settings$pmax)
}

column_limit <- function(limit, name) {
  if (is.null(limit) || identical(limit, Inf)) Inf else check_count(limit, name, least = 0L)
}

cut_path <- function(solution, problem) {
  if (!may_end_early(problem)) {
    return(solution)
  }
  fits <- solution$fits
  used <- lapply(pluck(fits, "columns"), unique)
  ever_used <- cumsum(tabulate(rep(seq_along(used), lengths(used))[!duplicated(unlist(used))]))
  ends <- c(
    which(lengths(used) > column_limit(problem$settings$dfmax, "dfmax")),
    which(ever_used > column_limit(problem$settings$pmax, "pmax")) - 1L
  )
  if (length(ends) == 0L) {
    return(solution)
  }
  kept <- seq_len(max(min(ends), 1L))
  finished <- all(stack_reports(fits[kept])$status == "converged")
  list(
    fits = fits[kept], lambda = solution$lambda[kept], wanted = length(kept),
    reason = if (!finished) solution$reason
  )
}
