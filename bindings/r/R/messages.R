# Passes the library's messages on in the caller's terms.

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
