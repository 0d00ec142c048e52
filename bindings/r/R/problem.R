# Checks the arguments of a fit, and translates glmnet's conventions into the library's.

check_weights <- function(weights, rows) {
  if (is.null(weights)) {
    return(NULL)
  }
  weights <- check_numbers(weights, "weights", negative = FALSE)
  check_length(weights, "weights", rows, "row of x")
  if (!any(weights > 0)) fail("all weights are 0; at least one must be positive")
  weights
}

check_exclude <- function(exclude, width) {
  if (is.null(exclude)) {
    return(integer())
  }
  exclude <- check_numbers(exclude, "exclude")
  bad <- !exclude %in% seq_len(width)
  if (any(bad)) refuse_first(exclude, bad, "exclude", paste("x has columns 1 to", width))
  exclude
}

# The columns to fit and their factors. glmnet drops a column whose factor is infinite, counts it
# as 1, and scales the factors to a mean of 1.
penalised_columns <- function(factors, exclude, width) {
  if (is.null(factors) && is.null(exclude)) {
    return(list(columns = seq_len(width)))
  }
  if (is.null(factors)) factors <- rep(1, width)
  check_length(factors, "penalty.factor", width, "column of x")
  dropped <- union(check_exclude(exclude, width), which(factors == Inf))
  factors <- check_numbers(replace(factors, dropped, 1), "penalty.factor", negative = FALSE)
  columns <- setdiff(seq_len(width), dropped)
  if (length(columns) == 0L) fail("every column of x is excluded; at least one must remain")
  if (!any(factors > 0)) fail("every penalty.factor is 0; for no penalty use lambda = 0")
  list(columns = columns, factors = (factors / mean(factors))[columns])
}

# glmnet fits a gaussian response scaled to unit spread, which divides its ridge term by this.
response_spread <- function(y, weights, offset, intercept) {
  if (is.null(weights)) weights <- rep(1, length(y))
  if (!is.null(offset)) y <- y - offset
  # Subtracting a member first makes a constant response exactly 0.
  if (intercept) y <- y - y[which.max(weights)]
  if (intercept) y <- y - stats::weighted.mean(y, weights)
  spread <- sqrt(stats::weighted.mean(y^2, weights))
  if (spread > 0) spread else 1
}

check_alpha <- function(alpha) {
  if (!is_number(alpha) || alpha < 0 || alpha > 1) {
    fail("alpha is ", describe(alpha), "; it must be one number from 0 to 1")
  }
  as.double(alpha)
}

check_lambda <- function(lambda) {
  if (is.null(lambda)) {
    return(NULL)
  }
  if (length(lambda) == 0L) fail("lambda is empty; leave it NULL for a path")
  lambda <- check_numbers(lambda, "lambda", negative = FALSE)
  if (length(lambda) > 1L) sort(lambda, decreasing = TRUE) else lambda
}

check_min_ratio <- function(ratio, x) {
  if (is.null(ratio)) {
    return(if (nrow(x) < ncol(x)) 0.01 else 1e-4)
  }
  if (!is_number(ratio) || ratio <= 0 || ratio >= 1) {
    fail("lambda.min.ratio is ", describe(ratio), "; it must lie strictly between 0 and 1")
  }
  ratio
}

new_problem <- function(x, y, arguments, options, given) {
  options <- collect_options(options)
  direct <- any(c("l1", "l2") %in% names(options))
  if (direct && (!is.null(arguments$lambda) || "alpha" %in% given)) {
    fail("l1 and l2 replace lambda and alpha; give only one pair")
  }
  # glmnet scales the response for the family's name, but not for a family object.
  scales_response <- is.character(arguments$family) && is.null(options[["l1_ratio"]])
  arguments <- resolve_aliases(arguments, options, given)

  x <- as_design(x, "x")
  if (any(dim(x) == 0L)) fail("x is ", describe(x), "; it must have rows and columns")
  family <- family_name(arguments$family)
  weights <- check_weights(arguments$weights, nrow(x))
  response <- encode_response(y, family, weights, nrow(x))
  outputs <- if (family == "multinomial") length(response$classes) else 1L
  offset <- check_offset(arguments$offset, "offset", nrow(x), outputs)
  intercept <- check_flag(arguments$intercept, "intercept")
  penalised <- penalised_columns(arguments$penalty.factor, arguments$exclude, ncol(x))

  options <- arguments$options
  options$intercept <- intercept
  options$standardize <- check_flag(arguments$standardize, "standardize")
  if (family != "custom") options$loss <- family_losses[[family]]
  spread <- 1
  if (family == "gaussian" && scales_response) {
    spread <- response_spread(response$labels, weights, offset, intercept)
  }
  problem <- list(
    x = x, labels = response$labels, classes = response$classes, weights = weights,
    offset = offset, outputs = outputs, family = family, options = options, direct = direct,
    custom_loss = if (family == "custom") arguments$family, columns = penalised$columns,
    factors = penalised$factors, spread = spread, alpha = check_alpha(arguments$alpha),
    lambda = check_lambda(arguments$lambda), nlambda = check_count(arguments$nlambda, "nlambda"),
    min_ratio = check_min_ratio(arguments$lambda.min.ratio, x),
    trace = check_flag(arguments$trace.it, "trace.it"), arguments = arguments
  )
  in_working_units(problem)
}

# A path takes l2 as a share of l1 + l2, and beside the l1 of a huge response that share would be
# rounded away. Such a response is fitted in units of its spread.
in_working_units <- function(problem) {
  mixed <- problem$alpha > 0 && problem$alpha < 1
  problem$unit <- if (mixed && problem$spread > 1e4) problem$spread else 1
  if (problem$unit != 1) {
    problem$labels <- problem$labels / problem$unit
    if (!is.null(problem$offset)) problem$offset <- problem$offset / problem$unit
  }
  problem
}

load_problem <- function(task, problem) {
  x <- problem$x
  if (length(problem$columns) < ncol(x)) x <- as_design(x[, problem$columns, drop = FALSE], "x")
  load_matrix(task, x, "x", problem$labels, problem$columns)
  .Call(C_set_rows, task, problem$weights, problem$offset)
  if (isTRUE(problem$custom_loss$check)) {
    configure_task(task, list(), loss = problem$custom_loss)
    check_loss_derivatives(task)
  }
}

configure_problem <- function(task, problem, options) {
  configure_task(task, c(problem$options, options), problem$factors, problem$custom_loss,
    trace = problem$trace
  )
}

# The library's l1 and l2 at lambda = 1.
penalty_per_lambda <- function(problem) {
  c(l1 = problem$alpha / problem$unit, l2 = (1 - problem$alpha) / problem$spread)
}

# The options that still apply when the default method solves a side problem.
side_options <- function(problem) {
  shared <- c("loss", "huber_delta", "intercept", "threads", "max_memory", "instruction_set")
  problem$options[intersect(names(problem$options), shared)]
}

# glmnet's sequence: it falls from the lasso's zeroing penalty over alpha, or over 0.001 for ridge.
path_lambda <- function(task, problem) {
  if (!is.null(problem$lambda)) {
    return(problem$lambda)
  }
  lasso <- list(l1_ratio = 1, path_length = 1, standardize = problem$options$standardize)
  configure_task(task, c(side_options(problem), lasso), problem$factors, problem$custom_loss)
  .Call(C_fit_path, task, NULL)
  # The margin keeps rounding from letting a coefficient into the first fit.
  largest <- .Call(C_get_path_values, task, "penalty") * (1 + 1e-12) / max(problem$alpha, 1e-3)
  largest * problem$unit * problem$min_ratio^seq(0, 1, length.out = problem$nlambda)
}

# Sets the options of a path, and returns the library's penalties for `lambda`.
configure_path <- function(task, problem, lambda, options = list()) {
  rates <- penalty_per_lambda(problem)
  configure_problem(task, problem, c(options, list(l1_ratio = rates[["l1"]] / sum(rates))))
  lambda * sum(rates)
}
