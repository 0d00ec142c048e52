#' The library's options
#'
#' Any of these can be passed by name to [vrsolver()], [cv.vrsolver()] and [vrs_minimize()]. An
#' unknown name is an error, and so is an option that the fit would ignore.
#'
#' @return A data frame with each option's `name`, `default`, `choices` and `description`.
#' @examples
#' vrs_options()[c("name", "default")]
#' @export
vrs_options <- function() list2DF(.Call(C_describe_options))

glmnet_hints <- c(
  thresh = "use tolerance, which bounds the objective's relative error",
  maxit = "use max_passes",
  parallel = "use threads",
  lower.limits = "coefficients cannot be bounded",
  upper.limits = "coefficients cannot be bounded",
  dfmax = "shorten the path with lambda.min.ratio",
  pmax = "shorten the path with lambda.min.ratio",
  relax = "refit the chosen columns with lambda = 0",
  type.multinomial = "the penalty is always ungrouped"
)

check_option <- function(name, value) {
  if (name %in% names(glmnet_hints)) {
    fail("glmnet's ", name, " is not supported; ", glmnet_hints[[name]])
  }
  scalar <- (is.numeric(value) || is.logical(value) || is.character(value)) && length(value) == 1L
  if (!scalar || is.na(value)) {
    fail("option ", name, " is ", describe(value), "; it must be one number, string or logical")
  }
}

# The named list of options in `...`, with a seed from R's generator unless one is given.
collect_options <- function(options) {
  options <- options[!vapply(options, is.null, NA)]
  if (length(options) > 0L && (is.null(names(options)) || !all(nzchar(names(options))))) {
    fail("every option in ... must have a name; see vrs_options()")
  }
  repeated <- anyDuplicated(names(options))
  if (repeated > 0L) fail("option ", names(options)[repeated], " is given twice")
  for (name in names(options)) check_option(name, options[[name]])
  if (is.null(options[["seed"]])) options$seed <- sample.int(.Machine$integer.max, 1L)
  options
}

# Library options for which this package has an argument of glmnet's.
option_aliases <- c(
  loss = "family", l1_ratio = "alpha", path_length = "nlambda",
  path_min_ratio = "lambda.min.ratio", folds = "nfolds", cv_measure = "type.measure"
)

# Moves such options into their arguments. `given` names the arguments that the caller set.
resolve_aliases <- function(arguments, options, given) {
  for (option in intersect(names(options), names(option_aliases))) {
    argument <- option_aliases[[option]]
    if (!argument %in% names(arguments)) next
    if (argument %in% given) fail(option, " and ", argument, " set the same thing; give only one")
    arguments[[argument]] <- options[[option]]
    options[[option]] <- NULL
  }
  c(arguments, list(options = options))
}

print_progress <- function(fit, passes, objective, gap) {
  message(sprintf("fit %3d  passes %8.1f  objective %.8e  gap %.1e", fit, passes, objective, gap))
}

configure_task <- function(task, options, factors = NULL, loss = NULL, trace = FALSE) {
  .Call(C_set_options, task, options, factors)
  .Call(
    C_set_callbacks, task, if (trace) print_progress, if (!is.null(loss)) loss_callback(loss),
    !is.null(loss$hessian)
  )
}
