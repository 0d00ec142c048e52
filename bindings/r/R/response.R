# Turns y into the library's labels.

check_weights <- function(weights, rows) {
  if (is.null(weights)) {
    return(NULL)
  }
  weights <- check_numbers(weights, "weights", negative = FALSE)
  check_length(weights, "weights", rows, "row of x")
  if (!any(weights > 0)) fail("all weights are 0; at least one must be positive")
  weights
}

# y as a vector or a matrix of R's own.
plain_response <- function(y) {
  if (is.data.frame(y)) y <- if (ncol(y) == 1L) y[[1L]] else as.matrix(plain_columns(y))
  if (isS4(y) && is(y, "Matrix")) y <- as(y, "matrix")
  y <- plain_values(y)
  valid <- mode(y) %in% c("numeric", "logical", "character")
  must_be(valid, y, "y", "a numeric, logical, factor or character vector")
  y
}

response_vector <- function(y, rows) {
  if (NCOL(y) != 1L) {
    fail(
      "y is ", describe(y), "; a fit has one response, and only \"binomial\", \"multinomial\" and ",
      "\"cox\" take a matrix"
    )
  }
  check_length(y, "y", rows, "row of x")
  if (anyNA(y)) refuse_first(y, is.na(y), "y", "missing values are not allowed")
  if (!is.null(dim(y))) dim(y) <- NULL
  unname(y)
}

response_matrix <- function(y, rows) {
  if (nrow(y) != rows) fail("y has ", nrow(y), " rows; it must have ", rows, ", as x has")
  y <- unclass(y)
  matrix(check_numbers(y, "y", negative = FALSE), rows, dimnames = list(NULL, colnames(y)))
}

find_classes <- function(y, name, weights) {
  if (is.numeric(y)) check_numbers(y, "y")
  classes <- sort(unique(if (is.null(weights)) y else y[weights > 0]))
  among <- if (!is.null(weights)) " among the rows of positive weight"
  if (length(classes) < 2L) {
    fail("y has only the class ", format(classes), among, "; ", name, " needs at least two")
  }
  if (name != "multinomial" && length(classes) > 2L) {
    fail(
      "y has ", length(classes), " classes", among, "; ", name,
      " needs two, so use family = \"multinomial\""
    )
  }
  classes
}

# Labels 1, 2, ... for the library, and the classes they stand for, in the type of y.
encode_classes <- function(y, name, weights, classes) {
  classes <- classes %||% find_classes(y, name, weights)
  labels <- match(y, classes)
  if (anyNA(labels)) {
    # A row of weight 0 may hold any other class: it takes no part.
    unknown <- is.na(labels) & (weights %||% 1) > 0
    rule <- paste("the classes are", toString(classes, width = 80L))
    refuse_first(y, unknown, "y", rule)
    labels[is.na(labels)] <- 1L
  }
  list(labels = as.double(labels), classes = classes, weights = weights)
}

# glm counts the successes in the first column, and glmnet in the second.
encode_counts <- function(counts, weights, like_glm) {
  if (like_glm) counts <- counts[, 2:1, drop = FALSE]
  trials <- rowSums(counts)
  named <- sum(nzchar(unique(colnames(counts)))) == 2L
  list(
    labels = ifelse(trials > 0, counts[, 2L] / trials, 0), loss = "binomial",
    weights = check_weights(trials * (weights %||% 1), length(trials)),
    classes = if (named) colnames(counts) else c(0, 1),
    counts = list(successes = counts[, 2L], failures = counts[, 1L], weights = weights)
  )
}

encode_indicators <- function(counts, weights, classes) {
  mixed <- which(rowSums(counts > 0) > 1L)
  if (length(mixed) > 0L) {
    fail(
      "row ", mixed[1L], " of y counts several classes; a multinomial row has one, so repeat the ",
      "row for each, with the counts as weights"
    )
  }
  names <- colnames(counts) %||% seq_len(ncol(counts))
  y <- factor(max.col(counts, "first"), seq_along(names), names)
  weights <- check_weights(rowSums(counts) * (weights %||% 1), nrow(counts))
  encode_classes(y, "multinomial", weights, classes)
}

is_proportions <- function(y, family, classes) {
  fractions <- is.double(y) && all(y >= 0 & y <= 1) && any(y > 0 & y < 1)
  if (!fractions || all(y %in% classes)) {
    return(FALSE)
  }
  if (!is.null(family$object) || length(unique(y)) != 2L) {
    return(TRUE)
  }
  warn(
    "y has two values, which \"binomial\" takes for classes as glmnet does; ",
    "for proportions use family = binomial()"
  )
  FALSE
}

encode_survival <- function(y, strata, weights, rows) {
  type <- attr(y, "type") %||% "right"
  if (type != "right") {
    fail(
      "y is a Surv of type \"", type, "\"; only right-censored times are built in, and no ",
      "(start, stop] intervals"
    )
  }
  if (NCOL(y) != 2L) {
    fail("y is ", describe(y), "; \"cox\" needs Surv(time, status), or those two columns")
  }
  y <- response_matrix(y, rows)
  if (identical(colnames(y), c("status", "time"))) y <- y[, 2:1, drop = FALSE]
  refuse_first(y[, 2L], !y[, 2L] %in% 0:1, "status", "it must be 1 for an event or 0 if censored")
  if (!is.null(strata)) strata <- check_labels(strata, "strata", rows, "row of x")
  list(labels = y[, 1L], events = y[, 2L], strata = strata, weights = weights)
}

encode_numbers <- function(y, settings) {
  name <- settings$family$name
  if (is.factor(y) || is.character(y)) {
    fail(
      "y holds classes, but the ", name,
      " family needs numbers; use family = \"binomial\" or \"multinomial\""
    )
  }
  domain <- about_family(name, "labels")
  labels <- check_numbers(y, "y", negative = domain != "count")
  positive <- domain == "positive" || isTRUE(settings$options[["tweedie_power"]] == 2)
  if (positive) refuse_first(y, labels <= 0, "y", "values must be positive")
  labels
}

encode_vector <- function(y, weights, settings, classes) {
  name <- settings$family$name
  if (name == "binomial" && is_proportions(y, settings$family, classes)) {
    return(list(labels = y, weights = weights, classes = c(0, 1), loss = "binomial"))
  }
  if (takes_classes(library_loss(name))) {
    return(encode_classes(y, name, weights, classes))
  }
  list(labels = encode_numbers(y, settings), weights = weights)
}

# The `labels`, `weights` and `loss`, with any `classes`, `events` and `strata`. The classes are
# those of y unless they are given.
encode_response <- function(inputs, settings, rows, classes = NULL) {
  name <- settings$family$name
  y <- plain_response(inputs$y)
  weights <- check_weights(inputs$weights, rows)
  strata <- inputs$strata %||% attr(y, "strata")
  response <- if (name == "cox") {
    encode_survival(y, strata, weights, rows)
  } else if (inherits(y, "Surv") || !is.null(strata)) {
    fail("survival times and strata need family = \"cox\"")
  } else if (name == "binomial" && NCOL(y) == 2L) {
    like_glm <- isTRUE(settings$from_formula) || !is.null(settings$family$object)
    encode_counts(response_matrix(y, rows), weights, like_glm)
  } else if (name == "multinomial" && NCOL(y) > 1L) {
    encode_indicators(response_matrix(y, rows), weights, classes)
  } else {
    encode_vector(response_vector(y, rows), weights, settings, classes)
  }
  response$loss <- response$loss %||% library_loss(name)
  response
}
