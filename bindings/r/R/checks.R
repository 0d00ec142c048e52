# The C code calls this too, with the library's messages.
fail <- function(...) stop(errorCondition(paste0(...), class = "vrsolver_error"))

warn_not_converged <- function(...) {
  warning(warningCondition(paste0(...), class = "vrsolver_not_converged"))
}

# The library refuses anything larger, so that squares and their sums stay finite.
largest_value <- 1e30

describe <- function(value) {
  if (is.null(value) || (is.atomic(value) && length(value) == 1L && !is.object(value))) {
    return(deparse(unname(value), control = NULL))
  }
  if (!is.null(dim(value))) {
    return(paste("a", paste(dim(value), collapse = " x "), class(value)[1L]))
  }
  paste("of class", class(value)[1L], "and length", length(value))
}

is_number <- function(value) is.numeric(value) && length(value) == 1L && is.finite(value)

check_flag <- function(value, name) {
  if (!(is.logical(value) || is.numeric(value)) || length(value) != 1L || !value %in% 0:1) {
    fail(name, " is ", describe(value), "; it must be TRUE or FALSE")
  }
  as.logical(value)
}

check_count <- function(value, name, least = 1L) {
  if (!is_number(value) || value != round(value) || value < least ||
        value > .Machine$integer.max) {
    fail(
      name, " is ", describe(value), "; it must be a whole number from ", least, " to ",
      .Machine$integer.max
    )
  }
  as.integer(value)
}

check_choice <- function(value, name, choices) {
  index <- if (is.character(value) && length(value) == 1L) pmatch(value, choices) else NA
  if (is.na(index)) {
    fail(name, " is ", describe(value), "; it must be one of ", toString(dQuote(choices, FALSE)))
  }
  choices[index]
}

check_function <- function(value, name) {
  if (!is.function(value)) fail(name, " is ", describe(value), "; it must be a function")
}

check_length <- function(values, name, size, unit) {
  if (length(values) != size) {
    fail(name, " has ", length(values), " values; it must have ", size, ", one for each ", unit)
  }
}

# Names the first of `values` at which `bad` holds, as R would index it.
refuse_first <- function(values, bad, name, rule) {
  first <- which(bad)[1L]
  place <- if (is.matrix(values)) toString(arrayInd(first, dim(values))) else first
  fail(name, "[", place, "] is ", format(values[first]), "; ", rule)
}

is_out_of_range <- function(values) is.na(values) | abs(values) > largest_value

range_rule <- "values must be finite, and at most 1e30 in magnitude"

check_numbers <- function(values, name, negative = TRUE) {
  if (!is.numeric(values) && !is.logical(values)) {
    fail(name, " is ", describe(values), "; it must be numeric")
  }
  if (anyNA(values) || max(values, 0) > largest_value || min(values, 0) < -largest_value) {
    refuse_first(values, is_out_of_range(values), name, range_rule)
  }
  if (!negative && min(values, 0) < 0) {
    refuse_first(values, values < 0, name, "values must not be negative")
  }
  as.double(values)
}

# A misspelt argument of a method would otherwise vanish into `...`.
refuse_dots <- function(...) {
  if (...length() == 0L) {
    return(invisible())
  }
  name <- c(names(match.call())[-1L], "")[1L]
  if (name == "exact") fail("exact is not supported; refit with update(fit, lambda = s)")
  fail("unused argument", if (nzchar(name)) paste0(": ", name))
}
