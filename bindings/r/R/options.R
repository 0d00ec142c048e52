#' The library's options
#'
#' Any of these can be passed by name to [vrsolver()], [cv.vrsolver()] and [vrs_minimize()]. An
#' unknown name is an error, and so is an option that the fit would ignore. For a linear model
#' `l1` alone keeps the default `l2`, so a pure lasso also needs `l2 = 0`.
#'
#' @return A data frame with each option's `name`, `default`, `choices` and `description`.
#' @examples
#' vrs_options()[c("name", "default")]
#' @export
vrs_options <- function() list2DF(.Call(C_describe_options))

option_names <- function() .Call(C_describe_options)$name

check_option <- function(name, value) {
  valid <- (holds_numbers(value) || is.character(value)) && length(value) == 1L && !is.na(value)
  must_be(valid, value, paste("option", name), "one number, string or logical")
}

check_named <- function(dots) {
  if (length(dots) > 0L && (is.null(names(dots)) || !all(nzchar(names(dots))))) {
    fail("every option in ... must have a name; see vrs_options()")
  }
}

# The named list of options in `...`, with a seed from R's generator unless one is given.
# `arguments` and `hints` serve the message for a name that is no option.
collect_options <- function(options, arguments, hints) {
  options <- lapply(without_nulls(options), plain_values)
  check_named(options)
  repeated <- anyDuplicated(names(options))
  if (repeated > 0L) fail("option ", names(options)[repeated], " is given twice")
  for (name in names(options)) {
    if (!name %in% option_names()) {
      hints <- c(hints, hint(.Call(C_vrs_option_hint, name) %||% NA, name))
      refuse_name(name, c(arguments, option_names()), hints)
    }
    check_option(name, options[[name]])
  }
  if (is.null(options[["seed"]])) options$seed <- sample.int(.Machine$integer.max, 1L)
  options
}

progress_printer <- function(fold_names = NULL) {
  function(fit, passes, objective, gap, fold, folds) {
    place <- if (fold > 0) {
      sprintf("fold %s (%d of %d)  ", fold_names[fold], fold, folds)
    } else if (folds > 0) {
      "all rows  "
    }
    state <- sprintf("fit %3d  passes %8.1f  objective %.8e  gap %.1e", fit, passes, objective, gap)
    message(place, state)
  }
}

# `form` holds what is not a scalar option: penalty factors, limits, groups and class weights.
configure_task <- function(task, options, form = NULL, loss = NULL, progress = NULL) {
  .Call(C_set_options, task, options)
  if (!is.null(form)) {
    .Call(C_set_factors_and_limits, task, form$factors, form$limits$lower, form$limits$upper)
    groups <- form$groups$labels
    .Call(C_set_groups, task, as.integer(groups) - 1L, form$groups$weights, nlevels(groups))
    .Call(C_set_class_weights, task, as.double(seq_along(form$class_weights)), form$class_weights)
  }
  callback <- if (!is.null(loss)) loss_callback(loss)
  .Call(C_set_callbacks, task, progress, callback, !is.null(loss$hessian))
}
