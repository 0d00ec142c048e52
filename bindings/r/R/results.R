# Turns a task's results into a fit made of plain R values. Each step works on the whole path at
# once, since R code for each fit would cost more than a small fit does.

report_numbers <- c("objective", "gap", "loss", "passes", "seconds", "l1", "l2")
report_texts <- c("status", "certificate", "method", "message")
trace_numbers <- c(
  "passes", "seconds", "objective", "gap", "gradient_norm", "step_size", "inner_length"
)

read_report <- function(task) .Call(C_get_report, task, report_numbers, report_texts)

read_fit <- function(task) c(.Call(C_get_model, task), read_report(task))

# The named columns of records that follow one another in `values`.
as_columns <- function(values, names) {
  records <- matrix(values, length(names))
  lapply(stats::setNames(seq_along(names), names), function(k) records[k, ])
}

stack_reports <- function(fits) {
  numbers <- as_columns(join(fits, "numbers"), report_numbers)
  c(numbers, as_columns(join(fits, "texts"), report_texts))
}

stack_traces <- function(fits) as_columns(join(fits, "trace"), trace_numbers)

# Undoes in_working_units().
in_given_units <- function(record, unit) {
  powers <- c(objective = 2, gap = 2, loss = 2, l1 = 1, gradient_norm = 1)
  for (name in intersect(names(powers), names(record))) {
    record[[name]] <- record[[name]] * unit^powers[[name]]
  }
  record
}

class_totals <- function(problem) {
  if (is.null(problem$weights)) {
    return(as.double(tabulate(problem$labels)))
  }
  as.double(rowsum(problem$weights, problem$labels))
}

total_weight <- function(problem) {
  problem$class_weights <- problem$form$class_weights
  # Balancing alone keeps the total.
  weights <- if (is.null(problem$class_weights)) problem$weights else prior_weights(problem)
  sum(weights %||% nrow(problem$x))
}

# The mean loss of a model with no features. A custom loss has no known floor to measure from.
null_loss <- function(problem, fits, report) {
  if (problem$family == "custom") {
    return(NA_real_)
  }
  if (length(fits[[1L]]$values) == 0L && report$status[1L] == "converged") {
    return(report$loss[1L])
  }
  rows <- problem
  if (takes_classes(problem$loss) && is.null(problem$offset)) {
    totals <- class_totals(problem)
    rows <- list(labels = as.double(seq_along(totals)), weights = totals / max(totals))
  }
  task <- local_task()
  load_bare_rows(task, rows)
  configure_task(task, side_options(problem$options), problem$form["class_weights"])
  .Call(C_fit_one, task)
  stack_reports(list(read_report(task)))$loss
}

# Only the non-zeros are kept, because a path over wide data would be large otherwise.
stack_coefficients <- function(fits, problem) {
  steps <- paste0("s", seq_along(fits) - 1L)
  counts <- lengths(pluck(fits, "values"))
  rows <- problem$form$columns[join(fits, "columns")]
  values <- join(fits, "values") * problem$unit
  a0 <- join(fits, "intercepts") * problem$unit
  as_beta <- function(rows, values, counts) {
    columns_as_sparse(rows, values, counts, ncol(problem$x), list(colnames(problem$x), steps))
  }
  if (problem$outputs == 1L) {
    a0 <- if (problem$family != "cox") stats::setNames(a0, steps)
    return(list(a0 = a0, beta = as_beta(rows, values, counts), df = counts))
  }
  classes <- as.character(problem$classes)
  step <- rep(seq_along(fits), counts)
  output <- structure(join(fits, "outputs"), levels = classes, class = "factor")
  beta <- lapply(split(seq_along(rows), output), function(entries) {
    as_beta(rows[entries], values[entries], tabulate(step[entries], length(fits)))
  })
  a0 <- matrix(a0, problem$outputs, dimnames = list(classes, steps))
  # A shift of all intercepts changes no probability; glmnet reports those that sum to 0.
  list(
    a0 = sweep(a0, 2L, colMeans(a0)), beta = beta,
    df = lengths(lapply(pluck(fits, "columns"), unique)),
    dfmat = `colnames<-`(do.call(rbind, lapply(beta, function(output) diff(output@p))), steps)
  )
}

# What later methods need: the settings, and the inputs if they are to be kept.
remembered <- function(problem, solution) {
  settings <- problem$settings
  keep <- settings$keep.data %||% (settings$from_formula || !is.null(solution$bytes))
  counted <- (problem$weights %||% 1) > 0 & (problem$events %||% 1) > 0
  without_nulls(c(problem$inputs$recipe, list(
    settings = settings, inputs = if (check_flag(keep, "keep.data")) problem$inputs,
    bytes = solution$bytes, counted = if (length(counted) > 1L) sum(counted)
  )))
}

new_fit <- function(problem, solution, call) {
  fits <- solution$fits
  report <- stack_reports(fits)
  null <- null_loss(problem, fits, report) * problem$unit^2
  report <- in_given_units(report, problem$unit)
  report$message <- naming_columns(report$message, problem)
  trace <- c(
    list(fit = rep(seq_along(fits), lengths(pluck(fits, "trace")) %/% length(trace_numbers))),
    in_given_units(stack_traces(fits), problem$unit)
  )
  total <- total_weight(problem)
  fit <- c(
    stack_coefficients(fits, problem),
    list(
      lambda = solution$lambda, alpha = solution$alpha %||% problem$alpha,
      dim = c(ncol(problem$x), length(fits)),
      dev.ratio = if (isTRUE(null == 0)) 0 * solution$lambda else 1 - report$loss / null,
      nulldev = 2 * total * null, weight.sum = total, npasses = sum(report$passes),
      converged = report$status == "converged", report = list2DF(report), trace = list2DF(trace),
      family = problem$family, loss = problem$loss, classes = problem$classes,
      offset = !is.null(problem$offset), nobs = nrow(problem$x), call = call
    ),
    remembered(problem, solution)
  )
  warn_if_stopped(fit, naming_columns(solution$reason, problem), solution$wanted)
  structure(fit, class = "vrsolver")
}
