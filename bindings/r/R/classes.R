# The predicted classes of a factor at several lambda. A factor matrix prints and compares badly,
# and glmnet's character matrix loses the levels. This is the latter, with columns that are factors.

class_matrix <- function(labels, levels, ordered) {
  structure(labels, levels = levels, ordered = ordered, class = c("vrs_classes", "matrix", "array"))
}

plain_labels <- function(x) structure(x, levels = NULL, ordered = NULL, class = NULL)

level_numbers <- function(x) suppressWarnings(as.double(levels(x)))

# Levels such as "0" and "1" are other numbers as text than as a factor.
has_two_readings <- function(x) {
  numbers <- level_numbers(x)
  !anyNA(numbers) && any(numbers != seq_along(numbers))
}

level_codes <- function(x) match(as.character(x), levels(x))

warn_of_two_readings <- function() {
  warn(
    "the classes are named by numbers, so as.numeric() gives those and as.integer() the factor's ",
    "codes; as.numeric(as.character(x)) and match(x, levels(x)) do so without this warning"
  )
}

#' @export
`[.vrs_classes` <- function(x, ...) {
  part <- plain_labels(x)[...]
  if (is.matrix(part)) {
    return(class_matrix(part, levels(x), attr(x, "ordered")))
  }
  part <- factor(part, levels(x), exclude = NULL, ordered = attr(x, "ordered"))
  if (has_two_readings(part)) class(part) <- c("vrs_numbered_classes", class(part))
  part
}

#' @export
as.integer.vrs_classes <- function(x, ...) {
  # table() and the like take a factor's codes too, and cannot mean anything else.
  if (has_two_readings(x) && !identical(topenv(parent.frame()), .BaseNamespaceEnv)) {
    warn_of_two_readings()
  }
  level_codes(x)
}

#' @export
as.double.vrs_classes <- function(x, ...) {
  if (!has_two_readings(x)) {
    return(as.double(level_codes(x)))
  }
  warn_of_two_readings()
  level_numbers(x)[level_codes(x)]
}

#' @export
xtfrm.vrs_classes <- function(x) level_codes(x)

#' @export
as.integer.vrs_numbered_classes <- as.integer.vrs_classes

#' @export
as.double.vrs_numbered_classes <- as.double.vrs_classes

#' @export
xtfrm.vrs_numbered_classes <- xtfrm.vrs_classes

#' @method all.equal vrs_classes
#' @export
all.equal.vrs_classes <- function(target, current, ...) {
  if (inherits(current, "vrs_classes")) current <- plain_labels(current)
  all.equal(plain_labels(target), current, ...)
}

#' @method print vrs_classes
#' @export
print.vrs_classes <- function(x, ...) {
  print(plain_labels(x), ...)
  invisible(x)
}
