# Checks a fit's inputs against its settings, and translates glmnet's conventions for the library.

# glmnet fits a gaussian response scaled to unit spread, which divides its ridge term by this.
response_spread <- function(y, weights, offset, intercept) {
  weights <- weights %||% rep(1, length(y))
  shares <- weights / sum(weights)
  if (!is.null(offset)) y <- y - offset
  # Subtracting a member first makes a constant response exactly 0.
  if (intercept) y <- y - y[which.max(weights)]
  if (intercept) y <- y - sum(shares * y)
  spread <- sqrt(sum(shares * y^2))
  if (spread > 0) spread else 1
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

check_class_weights <- function(weights, response) {
  if (is.null(weights) || identical(weights, "balanced")) {
    return(NULL)
  }
  if (!takes_classes(response$loss)) fail("class.weights needs a response of classes")
  weights_by_label(weights, "class.weights", as.character(response$classes), "class", default = 1)
}

# The settings and inputs of a call to `method`, as a problem. A formula's inputs come ready in `x`.
call_problem <- function(method, frame, dots, call) {
  settings <- collect_settings(method, frame, dots, names(call))
  settings$from_formula <- inherits(frame$x, "formula_inputs")
  if (settings$from_formula) {
    shortened <- names(without_nulls(settings[c(row_arguments, "subset", "na.action")]))
    if (length(shortened) > 0L) fail("with a formula, write the name ", shortened[1L], " in full")
    inputs <- unclass(frame$x)
  } else {
    if (!"y" %in% names(call)) fail("give a response y beside x, or a formula and data")
    inputs <- gather_inputs(frame$x, frame$y, settings, settings)
  }
  settings[row_arguments] <- NULL
  settings$row_arguments <- names(without_nulls(inputs[intersect(names(inputs), row_arguments)]))
  if (!is.null(attr(inputs$y, "strata"))) {
    settings$row_arguments <- setdiff(settings$row_arguments, "strata")
  }
  naming_rows(new_problem(inputs, settings), inputs)
}

new_problem <- function(inputs, settings) {
  x <- inputs$x
  if (nrow(x) == 0L) fail("no row is left after subset and na.action")
  family <- settings$family
  problem <- encode_response(inputs, settings, nrow(x))
  outputs <- if (family$name == "multinomial") length(problem$classes) else 1L
  offset <- check_offset(inputs$offset, "offset", nrow(x), outputs)
  form <- penalty_form(inputs, settings)
  form$class_weights <- check_class_weights(settings$class.weights, problem)

  options <- settings$options
  options$group_factors <- NULL
  if (family$name != "custom") options$loss <- problem$loss
  spread <- 1
  if (family$name == "gaussian" && settings$scales_response) {
    spread <- response_spread(problem$labels, problem$weights, offset, options$intercept)
  }
  traced <- check_flag(settings$trace.it, "trace.it")
  in_working_units(c(problem, list(
    x = x, offset = offset, outputs = outputs, family = family$name, custom_loss = family$custom,
    options = options, form = form, spread = spread, alpha = check_share(settings$alpha, "alpha"),
    lambda = check_lambda(settings$lambda), nlambda = check_count(settings$nlambda, "nlambda"),
    min_ratio = check_min_ratio(settings$lambda.min.ratio, x),
    progress = if (traced) progress_printer(), inputs = inputs, settings = settings
  )))
}

# A path takes l2 as a share of l1 + l2, and beside the l1 of a huge response that share would be
# rounded away. Such a response is fitted in units of its spread.
in_working_units <- function(problem) {
  mixed <- problem$alpha > 0 && problem$alpha < 1 && !is_unpenalised(problem$settings)
  unit <- if (mixed && problem$spread > 1e4) problem$spread else 1
  if (unit != 1) {
    problem$labels <- problem$labels / unit
    if (!is.null(problem$offset)) problem$offset <- problem$offset / unit
    if (!is.null(problem$form$limits)) problem$form$limits <- lapply(problem$form$limits, `/`, unit)
  }
  c(problem, unit = unit)
}

load_problem <- function(task, problem) {
  x <- problem$x
  columns <- problem$form$columns
  if (length(columns) < ncol(x)) x <- as_design(x[, columns, drop = FALSE], "x")
  naming_rows(load_matrix(task, x, "x", problem$labels, columns), problem$inputs)
  set_rows(task, problem)
  if (isTRUE(problem$custom_loss$check)) check_loss_derivatives(task, problem$custom_loss)
}

configure_problem <- function(task, problem, options) {
  options <- c(problem$options, options)
  configure_task(task, options, problem$form, problem$custom_loss, problem$progress)
}

# The library's l1 and l2 at lambda = 1.
penalty_per_lambda <- function(problem) {
  c(l1 = problem$alpha / problem$unit, l2 = (1 - problem$alpha) / problem$spread)
}

# The options that still apply when the default method solves a side problem.
side_options <- function(options, more = character()) {
  parameter <- .Call(C_describe_loss, options[["loss"]] %||% "custom", "parameter")
  shared <- c(
    "loss", parameter, "class_weight", "intercept", "threads", "max_memory", "instruction_set"
  )
  options[intersect(names(options), c(shared, more))]
}

# A solution holds the `fits`, their `lambda`, how many were `wanted`, and any `reason` to warn.
solve_single <- function(task, problem) {
  direct <- problem$settings$direct
  penalties <- if (!direct) as.list(problem$lambda * penalty_per_lambda(problem))
  configure_problem(task, problem, penalties)
  reason <- .Call(C_fit_one, task)
  fits <- list(read_fit(task))
  solution <- list(
    fits = fits, lambda = problem$lambda, wanted = 1L, reason = reason,
    bytes = if (is_unpenalised(problem$settings)) .Call(C_get_model_bytes, task)
  )
  if (direct) {
    report <- stack_reports(fits)
    solution$lambda <- report$l1 + report$l2 * problem$spread
    if (solution$lambda > 0) solution$alpha <- report$l1 / solution$lambda
  }
  solution
}

fit_problem <- function(problem, call) {
  task <- local_task()
  load_problem(task, problem)
  solution <- if (problem$settings$direct || length(problem$lambda) == 1L) {
    solve_single(task, problem)
  } else {
    solve_path(task, problem)
  }
  new_fit(problem, solution, call)
}
