#' Minimise a convex finite sum
#'
#' Minimises the mean of `n` smooth convex functions, plus the penalties `l2 / 2 * sum(par^2)` and
#' `l1 * sum(abs(par))` if those options are given. No step size is needed. Convergence rests on an
#' estimate of the distance to the minimum; any other ending gives a warning of class
#' `vrsolver_not_converged`. An error in `fn` or `gr` reaches the caller unchanged.
#'
#' @param par The starting point. Its names and dimensions are kept, also for `fn` and `gr`.
#' @param fn A function of `(par, i)`, where `i` holds numbers of terms from 1 to `n`, perhaps with
#'   repeats. It returns the value of each of those terms, or their sum.
#' @param gr A function of `(par, i)` that returns the sum of those terms' gradients, or a matrix
#'   with a row for each.
#' @param n The number of terms.
#' @param ... Options of the library, such as `l2`, `tolerance` or `batch_size`; see
#'   [vrs_options()]. Without `seed`, [set.seed()] governs the result.
#' @param penalty.factor A factor on both penalties for each element of `par`. It is not rescaled.
#' @param lower.limits,upper.limits Limits on `par`: one for all its elements, or one for each.
#' @param check Whether to compare `gr` with finite differences of `fn` first.
#' @param trace.it Whether to report each snapshot in a [message()].
#' @return A list of class `vrs_minimum` with `par`, `value`, `converged`, `gap`, `passes`,
#'   `status`, `method`, `message` and `trace`, a data frame of snapshots.
#' @examples
#' x <- cbind(1, scale(trees[1:2]))
#' residual <- function(par, i) drop(x[i, , drop = FALSE] %*% par) - trees$Volume[i]
#' vrs_minimize(
#'   c(intercept = 0, girth = 0, height = 0),
#'   fn = function(par, i) residual(par, i)^2 / 2,
#'   gr = function(par, i) residual(par, i) * x[i, , drop = FALSE],
#'   n = nrow(x)
#' )
#' @export
vrs_minimize <- function(par, fn, gr, n, ..., penalty.factor = NULL, lower.limits = -Inf,
                         upper.limits = Inf, check = FALSE, trace.it = FALSE) {
  par <- plain_values(par)
  start <- check_numbers(par, "par")
  if (length(start) == 0L) fail("par is empty; it must hold the starting point")
  check_function(fn, "fn")
  check_function(gr, "gr")
  n <- check_count(n, "n")
  if (!is.null(penalty.factor)) {
    penalty.factor <- check_numbers(penalty.factor, "penalty.factor", negative = FALSE)
    check_length(penalty.factor, "penalty.factor", length(start), "element of par")
  }
  limits <- check_limits(lower.limits, upper.limits, length(start), "element of par")
  options <- collect_options(list(...), names(formals(vrs_minimize)), minimize_hints)
  shape <- attributes(par)
  callback <- sum_callback(fn, gr, shape)

  task <- local_task()
  progress <- if (check_flag(trace.it, "trace.it")) progress_printer()
  form <- list(factors = penalty.factor, limits = limits)
  configure_task(task, options, form, progress = progress)
  if (check_flag(check, "check")) check_sum_derivatives(task, start, n, callback)
  solution <- .Call(C_minimize, task, start, n, callback)
  attributes(solution) <- shape
  outcome <- list(read_report(task))
  report <- stack_reports(outcome)
  converged <- report$status == "converged"
  result <- c(
    list(par = solution, value = report$objective, converged = converged),
    report[c("gap", "passes", "status", "method", "message")],
    list(trace = list2DF(stack_traces(outcome)))
  )
  if (!converged) warn_not_converged("the fit did not converge: ", report$message)
  structure(result, class = "vrs_minimum")
}

#' @method print vrs_minimum
#' @export
print.vrs_minimum <- function(x, ...) {
  cat(x$message, "\nValue ", format(x$value), " after ", format(x$passes, digits = 3L),
    " passes, at\n",
    sep = ""
  )
  print(x$par, ...)
  invisible(x)
}

#' @export
coef.vrs_minimum <- function(object, ...) object$par

summed_value <- function(value, terms) {
  if (isS4(value)) value <- as.vector(value)
  if (!is.numeric(value) || (length(value) != 1L && length(value) != terms)) {
    fail("the result of fn is ", describe(value), "; it must be ", terms, " numbers or their sum")
  }
  sum(as.double(value))
}

summed_gradient <- function(gradient, terms, dimension) {
  if (isS4(gradient)) gradient <- as.matrix(gradient)
  if (is.numeric(gradient)) {
    if (length(gradient) == dimension) {
      return(as.double(gradient))
    }
    if (NROW(gradient) == terms && length(gradient) / terms == dimension) {
      return(.colSums(gradient, terms, dimension))
    }
  }
  fail(
    "the result of gr is ", describe(gradient), "; it must be ", dimension, " numbers or a ",
    terms, " x ", dimension, " matrix"
  )
}

sum_callback <- function(fn, gr, shape) {
  function(par, i, wants_value) {
    attributes(par) <- shape
    list(
      if (wants_value) summed_value(fn(par, i), length(i)),
      summed_gradient(gr(par, i), length(i), length(par))
    )
  }
}

check_sum_derivatives <- function(task, at, terms, callback) {
  found <- .Call(C_check_sum, task, at, terms, callback)
  what <- sprintf("the derivative of term %d in par[%d]", found$term + 1L, found$coordinate + 1L)
  refuse_mismatch(found, what)
}
