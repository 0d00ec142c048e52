#' @useDynLib vrsolver, .registration = TRUE, .fixes = "C_"
#' @importFrom Matrix sparseMatrix
#' @importFrom methods as is new
#' @importFrom stats coef confint deviance df.residual fitted logLik nobs predict residuals sigma
#' @importFrom stats vcov weights
NULL

# A task that is released when the caller exits.
local_task <- function() {
  task <- .Call(C_task_create)
  do.call(on.exit, list(call("release_task", task), add = TRUE), envir = parent.frame())
  task
}

release_task <- function(task) .Call(C_task_release, task)

`%||%` <- function(value, otherwise) { # nolint: object_name_linter. An operator.
  if (is.null(value)) otherwise else value
}

pluck <- function(items, name) lapply(items, .subset2, name)

without_nulls <- function(items) items[!vapply(items, is.null, NA)]

join <- function(items, name) unlist(pluck(items, name), use.names = FALSE)
