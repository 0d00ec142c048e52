# The C code calls this too, with the library's messages.
fail <- function(...) stop(errorCondition(paste0(...), class = "vrsolver_error"))

warn <- function(...) warning(..., call. = FALSE)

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

# Refuses `value` unless it is `valid`. `...` says what it must be.
must_be <- function(valid, value, name, ...) {
  if (!valid) fail(name, " is ", describe(value), "; it must be ", ...)
}

# integer64 keeps other bits in its doubles, and a labelled vector refuses arithmetic.
disguised_classes <- c("integer64", "haven_labelled")

plain_values <- function(values) {
  if (!inherits(values, disguised_classes)) {
    return(values)
  }
  if (inherits(values, "integer64")) {
    if (!requireNamespace("bit64", quietly = TRUE)) {
      fail("reading integer64 values needs the package bit64")
    }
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

holds_numbers <- function(values) is.numeric(values) || is.logical(values)

is_string <- function(value) is.character(value) && length(value) == 1L

check_flag <- function(value, name) {
  valid <- holds_numbers(value) && length(value) == 1L && value %in% 0:1
  must_be(valid, value, name, "TRUE or FALSE")
  as.logical(value)
}

check_count <- function(value, name, least = 1L) {
  value <- plain_values(value)
  most <- .Machine$integer.max
  valid <- is_number(value) && value == round(value) && value >= least && value <= most
  must_be(valid, value, name, "a whole number from ", least, " to ", most)
  as.integer(value)
}

check_positive <- function(value, name) {
  must_be(is_number(value) && value > 0, value, name, "one positive number")
  value
}

check_share <- function(value, name) {
  must_be(is_number(value) && value >= 0 && value <= 1, value, name, "one number from 0 to 1")
  as.double(value)
}

check_choice <- function(value, name, choices) {
  index <- if (is_string(value)) pmatch(value, choices) else NA
  must_be(!is.na(index), value, name, "one of ", toString(dQuote(choices, FALSE)))
  choices[index]
}

check_function <- function(value, name) must_be(is.function(value), value, name, "a function")

check_length <- function(values, name, size, unit) {
  if (length(values) != size) {
    fail(name, " has ", length(values), " values; it must have ", size, ", one for each ", unit)
  }
}

# If `bad` holds for any of `values`, names the first as R would index it.
refuse_first <- function(values, bad, name, rule) {
  if (any(bad)) {
    first <- which(bad)[1L]
    place <- if (is.matrix(values)) toString(arrayInd(first, dim(values))) else first
    fail(name, "[", place, "] is ", format(values[first]), "; ", rule)
  }
}

is_out_of_range <- function(values) is.na(values) | abs(values) > largest_value

range_rule <- "values must be finite, and at most 1e30 in magnitude"

check_numbers <- function(values, name, negative = TRUE) {
  values <- plain_values(values)
  must_be(holds_numbers(values), values, name, "numeric")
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
  must_be(is.atomic(labels), labels, name, "a vector")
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
