# Passes the library's messages on in the caller's terms, and advises on unknown names.

# Puts `labels[n + shift]` in place of the number n that follows the pattern `before`.
relabel <- function(message, before, labels, shift = 0L) {
  place <- regexpr(paste0(before, "\\K[0-9]+"), message, perl = TRUE)
  number <- as.integer(regmatches(message, place))
  regmatches(message, place) <- as.character(labels[number + shift])
  message
}

# Runs `code`, and passes the message of a refusal through `reword`.
rewording <- function(code, reword) {
  withCallingHandlers(code, vrsolver_error = function(refusal) {
    message <- reword(conditionMessage(refusal))
    if (message != conditionMessage(refusal)) fail(message)
  })
}

# The library counts only the columns that it is given, and those of a sparse matrix from 0.
naming_columns <- function(messages, problem) {
  columns <- problem$form$columns
  rename <- function(listed, shift) {
    numbers <- gregexpr("[0-9]+\\b(?! more)", listed, perl = TRUE)
    places <- columns[as.integer(regmatches(listed, numbers)[[1L]]) + shift]
    names <- colnames(problem$x)[places]
    if (any(nzchar(names))) places <- sprintf("%d (%s)", places, names)
    regmatches(listed, numbers) <- list(as.character(places))
    listed
  }
  for (k in if (length(columns) > 0L) grep(" (from ", messages, fixed = TRUE)) {
    shift <- as.integer(grepl(" (from 0)", messages[k], fixed = TRUE))
    message <- gsub(" \\(from [01]\\)", "", messages[k])
    lists <- gregexpr("columns? [0-9]+((, | and )[0-9]+)*( more)?", message)
    regmatches(message, lists) <- list(vapply(regmatches(message, lists)[[1L]], rename, "", shift))
    messages[k] <- message
  }
  messages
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

# What to tell someone who uses a neighbouring package's keyword. The library has the hints that
# lead to its options, and these lead to this package's own arguments.

hint <- function(advice, ...) stats::setNames(rep(advice, ...length()), c(...))

no_relaxed_fits <- "there are no relaxed fits; refit the chosen columns with lambda = 0"

option_hints <- c(
  hint("use seed, or set.seed()", "random_state"),
  hint("use trace.it", "verbose"),
  hint("use lower.limits and upper.limits", "bounds", "lower_bounds", "upper_bounds"),
  hint("use lower.limits = 0", "positive", "nonneg"),
  hint("use penalty.factor", "penalty_factor", "penalty_factors", "pf"),
  hint("give tolerance, max_passes and the other options by name", "control")
)

model_hints <- c(
  option_hints,
  hint("use weights", "wts", "wt", "weight", "sample_weight", "case_weights", "case.weights"),
  hint("use offset", "offsets", "base_margin"),
  hint("use offset = log(exposure)", "exposure"),
  hint("use lambda, which is 1 / (C * nrow(x))", "C", "cost"),
  hint("use lambda", "lambdas", "penalties", "alphas"),
  hint("use nlambda", "n_lambda", "n_alphas"),
  hint("use alpha", "mixture"),
  hint("use groups", "group"),
  hint("use family, as in Gamma(link = \"log\")", "link", "distribution", "objective"),
  hint("use class.weights", "class_weights", "classwt", "wi"),
  hint("use keep.data", "model"),
  hint("it needs a formula in place of x and y", "data", "contrasts"),
  hint("use cv.vrsolver() and its nfolds", "cv", "cross", "K"),
  hint("it is an argument of cv.vrsolver()", "nfolds", "foldid", "type.measure"),
  hint("it is an argument of vcov() and summary()", "cluster", "robust"),
  hint(no_relaxed_fits, "gamma", "path", "maxp")
)

minimize_hints <- c(
  option_hints,
  hint("use l1 and l2", "lambda", "alpha", "C"),
  hint("use lower.limits and upper.limits", "lower", "upper"),
  hint("build it into fn and gr", "weights", "wts", "offset")
)

method_hints <- c(
  hint("use s", "lambda", "penalty"),
  hint("use newoffset", "offset", "offsets"),
  hint("use newdata", "data", "new_data"),
  hint("predictions have no standard errors; vcov() gives the coefficients'", "se.fit", "interval")
)

# A guess at the spelling is offered only if it is close.
refuse_name <- function(name, known, hints) {
  advice <- hints[name]
  if (is.na(advice) && length(known) > 0L) {
    distances <- utils::adist(name, known, ignore.case = TRUE)
    nearest <- known[which.min(distances)]
    if (min(distances) <= nchar(name) / 3) advice <- paste("the nearest is", nearest)
  }
  fail("unused argument: ", name, if (!is.na(advice)) paste0("; ", advice))
}

# A misspelt argument of a method would otherwise vanish into `...`.
refuse_dots <- function(dots, allowed = character()) {
  for (name in setdiff(names(dots) %||% character(length(dots)), allowed)) {
    if (!nzchar(name)) fail("unused argument without a name")
    refuse_name(name, allowed, method_hints)
  }
}

# For a method that generic code calls with other methods' arguments, such as `digits`.
without_unused <- function(dots, allowed) {
  names <- names(dots) %||% character(length(dots))
  unused <- nzchar(names) & is.na(pmatch(names, allowed, duplicates.ok = TRUE))
  tryCatch(refuse_dots(dots[unused], allowed), vrsolver_error = function(refusal) {
    warn(conditionMessage(refusal))
  })
  dots[!unused]
}
