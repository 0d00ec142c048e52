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

need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) fail(purpose, " needs the package ", package)
}

# integer64 keeps other bits in its doubles, and a labelled vector refuses arithmetic.
disguised_classes <- c("integer64", "haven_labelled")

plain_values <- function(values) {
  if (!inherits(values, disguised_classes)) {
    return(values)
  }
  if (inherits(values, "integer64")) {
    need_package("bit64", "reading integer64 values")
    plain <- as.double(values)
  } else {
    plain <- replace(unclass(values), is.na(values), NA)
  }
  shape <- attributes(values)
  attributes(plain) <- shape[names(shape) %in% c("names", "dim", "dimnames")]
  plain
}

plain_columns <- function(frame) {
  for (k in which(vapply(frame, inherits, NA, disguised_classes))) {
    frame[[k]] <- plain_values(frame[[k]])
  }
  frame
}

is_number <- function(value) is.numeric(value) && length(value) == 1L && is.finite(value)

check_flag <- function(value, name) {
  if (!(is.logical(value) || is.numeric(value)) || length(value) != 1L || !value %in% 0:1) {
    fail(name, " is ", describe(value), "; it must be TRUE or FALSE")
  }
  as.logical(value)
}

check_count <- function(value, name, least = 1L) {
  value <- plain_values(value)
  if (!is_number(value) || value != round(value) || value < least ||
        value > .Machine$integer.max) {
    fail(
      name, " is ", describe(value), "; it must be a whole number from ", least, " to ",
      .Machine$integer.max
    )
  }
  as.integer(value)
}

check_positive <- function(value, name) {
  if (!is_number(value) || value <= 0) {
    fail(name, " is ", describe(value), "; it must be one positive number")
  }
  value
}

check_share <- function(value, name) {
  if (!is_number(value) || value < 0 || value > 1) {
    fail(name, " is ", describe(value), "; it must be one number from 0 to 1")
  }
  as.double(value)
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
  values <- plain_values(values)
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

# One label for each `unit`, of any type, as a factor.
check_labels <- function(labels, name, size, unit) {
  labels <- plain_values(labels)
  if (!is.atomic(labels)) fail(name, " is ", describe(labels), "; it must be a vector")
  check_length(labels, name, size, unit)
  if (anyNA(labels)) refuse_first(labels, is.na(labels), name, paste("each", unit, "needs one"))
  factor(labels)
}

refuse_missing <- function(frame, rows = seq_len(nrow(frame))) {
  first <- which(vapply(frame, anyNA, NA))[1L]
  if (!is.na(first)) {
    row <- rows[!stats::complete.cases(frame[[first]])][1L]
    fail(names(frame)[first], " is NA in row ", row, "; missing values are not allowed")
  }
}
