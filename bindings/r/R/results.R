# Turns a task's results into a fit made of plain R values.

# Only the non-zeros are kept, because a path over wide data would be large otherwise.
read_fit <- function(task, problem) {
  model <- .Call(C_get_model, task)
  width <- length(problem$columns)
  outputs <- lapply(seq_len(problem$outputs), function(k) {
    values <- model$coefficients
    if (problem$outputs > 1L) values <- values[(k - 1) * width + seq_len(width)]
    nonzero <- which(values != 0)
    list(rows = problem$columns[nonzero], values = values[nonzero] * problem$unit)
  })
  list(
    outputs = outputs, intercepts = model$intercepts * problem$unit,
    report = in_given_units(read_report(task), problem$unit),
    trace = in_given_units(.Call(C_get_trace, task), problem$unit)
  )
}

# Undoes in_working_units().
in_given_units <- function(record, unit) {
  powers <- c(objective = 2, gap = 2, loss = 2, l1 = 1, gradient_norm = 1)
  for (name in intersect(names(powers), names(record))) {
    record[[name]] <- record[[name]] * unit^powers[[name]]
  }
  record
}

read_path <- function(task, problem) {
  lapply(seq_len(.Call(C_get_path_int, task, "length")), function(index) {
    .Call(C_select_fit, task, index)
    read_fit(task, problem)
  })
}

pluck <- function(items, name) lapply(items, `[[`, name)

stack_columns <- function(records) {
  columns <- stats::setNames(nm = names(records[[1L]]))
  lapply(columns, function(name) unlist(pluck(records, name), use.names = FALSE))
}

# The rows that determine the null model: without offsets, one for each class.
null_rows <- function(problem) {
  if (!is_classifier(problem$family) || !is.null(problem$offset)) {
    return(problem[c("labels", "weights", "offset")])
  }
  totals <- if (is.null(problem$weights)) {
    tabulate(problem$labels)
  } else {
    rowsum(problem$weights, problem$labels) / max(problem$weights)
  }
  list(labels = as.double(seq_along(totals)), weights = as.double(totals))
}

# The mean loss of a model with no features. A custom loss has no known floor to measure from.
null_loss <- function(task, problem) {
  if (problem$family == "custom") {
    return(NA_real_)
  }
  rows <- null_rows(problem)
  empty <- list(c(length(rows$labels), 1L), c(0L, 0L), integer(), double())
  .Call(C_set_sparse, task, empty, FALSE, rows$labels)
  .Call(C_set_rows, task, rows$weights, rows$offset)
  configure_task(task, side_options(problem))
  .Call(C_fit_one, task)
  read_report(task)$loss * problem$unit^2
}

stack_coefficients <- function(fits, problem, steps) {
  beta <- lapply(seq_len(problem$outputs), function(k) {
    columns <- pluck(pluck(fits, "outputs"), k)
    columns_as_sparse(
      pluck(columns, "rows"), pluck(columns, "values"), ncol(problem$x),
      list(colnames(problem$x), steps)
    )
  })
  a0 <- unlist(pluck(fits, "intercepts"))
  if (problem$outputs == 1L) {
    return(list(a0 = stats::setNames(a0, steps), beta = beta[[1L]], df = diff(beta[[1L]]@p)))
  }
  classes <- as.character(problem$classes)
  a0 <- matrix(a0, problem$outputs, dimnames = list(classes, steps))
  # A shift of all intercepts changes no probability; glmnet reports those that sum to 0.
  list(
    a0 = sweep(a0, 2L, colMeans(a0)), beta = stats::setNames(beta, classes),
    df = vapply(fits, function(fit) length(unique(unlist(pluck(fit$outputs, "rows")))), 0L)
  )
}

# Replaces the task's data, so it comes last.
new_fit <- function(task, problem, fits, lambda, call) {
  lambda <- lambda[seq_along(fits)]
  report <- stack_columns(pluck(fits, "report"))
  traces <- pluck(fits, "trace")
  trace <- c(
    list(fit = rep(seq_along(fits), lengths(pluck(traces, "passes")))), stack_columns(traces)
  )
  null <- null_loss(task, problem)
  total_weight <- if (is.null(problem$weights)) nrow(problem$x) else sum(problem$weights)
  fit <- c(
    stack_coefficients(fits, problem, paste0("s", seq_along(fits) - 1L)),
    list(
      lambda = lambda, alpha = problem$alpha, dim = c(ncol(problem$x), length(fits)),
      dev.ratio = if (isTRUE(null == 0)) 0 * lambda else 1 - report$loss / null,
      nulldev = 2 * total_weight * null, converged = report$status == "converged",
      report = list2DF(report), trace = list2DF(trace), family = problem$family,
      classes = problem$classes, offset = !is.null(problem$offset), nobs = nrow(problem$x),
      call = call
    )
  )
  structure(fit, class = "vrsolver")
}

warn_if_stopped <- function(fit, reason, wanted) {
  if (is.null(reason)) {
    return(invisible())
  }
  if (wanted == 1L && !fit$converged) {
    return(warn_not_converged("the fit did not converge: ", reason))
  }
  first <- which(!fit$converged)[1L]
  if (!is.na(first)) {
    reason <- paste0("at lambda ", format(fit$lambda[first]), ", ", fit$report$message[first])
  }
  short <- wanted - sum(fit$converged)
  subject <- if (short > 0L) paste(short, "of", wanted, "fits") else "a fit to a fold"
  warn_not_converged(subject, " did not converge: ", reason)
}
