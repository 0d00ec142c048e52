# Gathers the arguments of a fit, other than x and y, into one list of settings.

# Arguments of glmnet that become options, or that have one value which can be honoured.
glmnet_arguments <- list(
  thresh = NULL, maxit = NULL, parallel = FALSE, relax = FALSE, type.gaussian = "naive",
  type.logistic = "Newton", standardize.response = FALSE
)

# glmnet's thresh may lie far below rounding, where no gap could be proved.
smallest_tolerance <- 1e-13

# Library options for which this package has an argument of glmnet's.
option_aliases <- c(
  loss = "family", l1_ratio = "alpha", path_length = "nlambda",
  path_min_ratio = "lambda.min.ratio", folds = "nfolds", cv_measure = "type.measure",
  keep_predictions = "keep", path_max_columns = "dfmax", path_max_entered = "pmax"
)

setting_names <- function(method) setdiff(names(formals(method)), c("x", "y", "..."))

# R completes no name of an argument after `...`, but glmnet's users shorten them. The arguments
# of cross-validation come first, so that `type` is `type.measure`.
complete_name <- function(name, own, shared) {
  is_hinted <- name %in% names(model_hints) || !is.null(.Call(C_vrs_option_hint, name))
  if (is_hinted || name %in% c(own, shared, option_names())) {
    return(name)
  }
  found <- c(own[pmatch(name, own)], shared[pmatch(name, shared)], name)
  found[!is.na(found)][1L]
}

# `frame` is that of a call to `method`, which may leave some of vrsolver()'s arguments to `dots`.
collect_settings <- function(method, frame, dots, given) {
  shared <- setting_names(vrsolver.default)
  settings <- c(lapply(formals(vrsolver.default)[shared], eval), glmnet_arguments)
  own <- setdiff(setting_names(method), shared)
  for (name in setting_names(method)) settings[name] <- list(frame[[name]])

  dots <- without_nulls(dots)
  check_named(dots)
  names(dots) <- vapply(names(dots), complete_name, "", own, setdiff(names(settings), own))
  is_setting <- names(dots) %in% names(settings)
  given <- c(intersect(given, setting_names(method)), names(dots)[is_setting])
  if (anyDuplicated(given) > 0L) fail(given[anyDuplicated(given)], " is given twice")
  settings[names(dots)[is_setting]] <- dots[is_setting]
  settings <- lapply(settings, plain_values)
  settings$options <- collect_options(dots[!is_setting], names(settings), model_hints)

  settings$direct <- any(c("l1", "l2") %in% names(settings$options))
  if (settings$direct && (!is.null(settings$lambda) || "alpha" %in% given)) {
    fail("l1 and l2 replace lambda and alpha; give only one pair")
  }
  # glmnet scales the response for the family's name, but not for a family object.
  settings$scales_response <- is.character(settings$family) &&
    is.null(settings$options[["l1_ratio"]])
  settings <- resolve_aliases(settings, given)
  settings$family <- as_family(settings$family)
  settings$options <- with_implied_options(settings)
  settings
}

# Moves aliased options into their arguments. `given` names the arguments that the caller set.
resolve_aliases <- function(settings, given) {
  for (option in intersect(names(settings$options), names(option_aliases))) {
    argument <- option_aliases[[option]]
    if (!argument %in% names(settings)) next
    if (argument %in% given) fail(option, " and ", argument, " set the same thing; give only one")
    settings[[argument]] <- settings$options[[option]]
    settings$options[[option]] <- NULL
  }
  settings
}

# For each argument that stands for options, those options.
implied_options <- function(settings) {
  if (check_flag(settings$relax, "relax")) fail("relax is TRUE, but ", no_relaxed_fits)
  check_choice(settings$type.gaussian, "type.gaussian", c("covariance", "naive"))
  check_choice(settings$type.logistic, "type.logistic", c("Newton", "modified.Newton"))
  type <- check_choice(settings$type.multinomial, "type.multinomial", c("ungrouped", "grouped"))
  list(
    thresh = if (!is.null(settings$thresh)) {
      list(tolerance = max(check_positive(settings$thresh, "thresh"), smallest_tolerance))
    },
    maxit = if (!is.null(settings$maxit)) {
      list(max_passes = check_positive(settings$maxit, "maxit"))
    },
    parallel = if (check_flag(settings$parallel, "parallel")) list(threads = 0),
    type.multinomial = if (type == "grouped" && settings$family$name == "multinomial") {
      list(group_classes = TRUE)
    },
    class.weights = if (identical(settings$class.weights, "balanced")) {
      list(class_weight = "balanced")
    },
    family = settings$family$parameter,
    intercept = list(intercept = check_flag(settings$intercept, "intercept")),
    standardize = list(standardize = check_flag(settings$standardize, "standardize"))
  )
}

with_implied_options <- function(settings) {
  options <- settings$options
  implied <- without_nulls(implied_options(settings))
  for (argument in names(implied)) {
    option <- names(implied[[argument]])
    if (option %in% names(options)) {
      fail(option, " and ", argument, " set the same thing; give only one")
    }
    options <- c(options, implied[[argument]])
  }
  options
}

is_unpenalised <- function(settings) {
  penalties <- settings$lambda
  if (settings$direct) {
    penalties <- max(settings$options[["l1"]] %||% 0, settings$options[["l2"]] %||% 1)
  }
  length(penalties) == 1L && isTRUE(penalties == 0)
}

# glmnet's fourth argument is weights. `call` is as it was written, in the frame `caller`.
warn_if_weights_as_lambda <- function(lambda, rows, call, caller) {
  suspect <- is.numeric(lambda) && length(lambda) == rows && !anyNA(lambda) &&
    is.unsorted(lambda, strictly = TRUE) && is.unsorted(-lambda, strictly = TRUE)
  if (!suspect) {
    return(invisible())
  }
  written <- names(match.call(function(...) NULL, call, envir = caller))
  if (all(is.na(pmatch(written, "lambda")))) {
    warn(
      "the fourth argument is lambda, but it has one unsorted value a row; ",
      "for glmnet's fourth argument write weights ="
    )
  }
}
