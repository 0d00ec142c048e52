#' @useDynLib vrsolver, .registration = TRUE, .fixes = "C_"
#' @importFrom Matrix sparseMatrix
#' @importFrom methods as is new
#' @importFrom stats coef predict
NULL

# The caller must release the task in on.exit().
new_task <- function() .Call(C_task_create)

release_task <- function(task) .Call(C_task_release, task)

report_numbers <- c("objective", "gap", "loss", "passes", "seconds", "l1", "l2")
report_texts <- c("status", "certificate", "method", "message")

read_report <- function(task) {
  report <- .Call(C_get_report, task, report_numbers, report_texts)
  stats::setNames(report, c(report_numbers, report_texts))
}
