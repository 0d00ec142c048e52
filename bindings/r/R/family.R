family_losses <- c(
  gaussian = "squared", binomial = "logistic", poisson = "poisson", multinomial = "multinomial",
  huber = "huber", squared_hinge = "squared_hinge"
)

canonical_links <- c(gaussian = "identity", binomial = "logit", poisson = "log")

is_classifier <- function(family) family %in% c("binomial", "multinomial", "squared_hinge")

family_name <- function(family) {
  if (inherits(family, "vrs_loss")) {
    return("custom")
  }
  if (is.function(family)) family <- family()
  if (inherits(family, "family")) {
    if (!identical(unname(canonical_links[family$family]), family$link)) {
      fail(
        "family ", family$family, " with the ", family$link,
        " link is not built in; write its loss with vrs_loss()"
      )
    }
    return(family$family)
  }
  as_loss <- if (is.character(family) && length(family) == 1L) match(family, family_losses) else NA
  if (!is.na(as_loss)) {
    return(names(family_losses)[as_loss])
  }
  check_choice(family, "family", names(family_losses))
}

response_vector <- function(y, rows) {
  if (is.data.frame(y) && ncol(y) == 1L) y <- y[[1L]]
  if (isS4(y) && is(y, "Matrix")) y <- as(y, "matrix")
  if (!mode(y) %in% c("numeric", "logical", "character") || NCOL(y) != 1L) {
    fail("y is ", describe(y), "; it must be a numeric, logical, factor or character vector")
  }
  check_length(y, "y", rows, "row of x")
  if (anyNA(y)) refuse_first(y, is.na(y), "y", "missing values are not allowed")
  if (!is.null(dim(y))) dim(y) <- NULL
  unname(y)
}

# Labels 1, 2, ... for the library, and the classes they stand for, in the type of y.
encode_classes <- function(y, family, weights) {
  if (is.numeric(y)) check_numbers(y, "y")
  classes <- sort(unique(if (is.null(weights)) y else y[weights > 0]))
  among <- if (!is.null(weights)) " among the rows of positive weight"
  if (length(classes) < 2L) {
    fail("y has only the class ", format(classes), among, "; ", family, " needs at least two")
  }
  if (family != "multinomial" && length(classes) > 2L) {
    fail(
      "y has ", length(classes), " classes", among, "; ", family,
      " needs two, so use family = \"multinomial\""
    )
  }
  # A row of weight 0 may hold any other class: it takes no part in the fit.
  list(labels = as.double(match(y, classes, nomatch = 1L)), classes = classes)
}

encode_response <- function(y, family, weights, rows) {
  y <- response_vector(y, rows)
  if (is_classifier(family)) {
    return(encode_classes(y, family, weights))
  }
  if (is.factor(y) || is.character(y)) {
    fail(
      "y holds classes, but the ", family,
      " family needs numbers; use family = \"binomial\" or \"multinomial\""
    )
  }
  list(labels = check_numbers(y, "y", negative = family != "poisson"))
}
