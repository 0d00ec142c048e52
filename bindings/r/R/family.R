family_losses <- c(
  gaussian = "squared", binomial = "logistic", poisson = "poisson", multinomial = "multinomial",
  huber = "huber", squared_hinge = "squared_hinge", gamma = "gamma", tweedie = "tweedie",
  negative_binomial = "negative_binomial", cox = "cox"
)

# R's family objects, by their names without any parameter.
family_objects <- c(
  gaussian = "gaussian", binomial = "binomial", quasibinomial = "binomial", poisson = "poisson",
  quasipoisson = "poisson", Gamma = "gamma", Tweedie = "tweedie",
  `Negative Binomial` = "negative_binomial"
)

library_loss <- function(name) if (name == "custom") name else family_losses[[name]]

# What the library says of a family's loss: "labels", "link", "parameter", "measures", "dispersion".
about_family <- function(name, topic) .Call(C_describe_loss, library_loss(name), topic)

takes_classes <- function(loss) .Call(C_describe_loss, loss, "labels") %in% c("binary", "classes")

has_likelihood <- function(name) about_family(name, "dispersion") != "none"

# A list with the `name`, and perhaps R's family `object`, its `parameter`, or a `custom` loss.
as_family <- function(family) {
  if (inherits(family, "vrs_loss")) {
    return(list(name = "custom", custom = family))
  }
  if (isTRUE(is.character(family) && startsWith(family[1L], "quasi"))) {
    family <- get0(family[1L], asNamespace("stats"), ifnotfound = family)
  }
  if (is.function(family)) family <- family()
  if (inherits(family, "family")) from_family_object(family) else list(name = family_name(family))
}

family_name <- function(family) {
  if (is.numeric(family) && length(family) > 1L) {
    fail("family is ", describe(family), "; the third argument is family, so write weights =")
  }
  if (identical(family, "mgaussian")) {
    fail("family \"mgaussian\" is missing: a fit has one response, so fit each column of y in turn")
  }
  names <- names(family_losses)
  if (is_string(family) && nzchar(family)) {
    found <- c(names[family_losses %in% family], names[which(startsWith(names, family))])
    if (length(found) > 0L) family <- found[1L]
  }
  check_choice(family, "family", names)
}

from_family_object <- function(object) {
  name <- unname(family_objects[sub("\\(.*", "", object$family)])
  built_in <- if (!is.na(name)) about_family(name, "link")
  link <- if (identical(object$link, "mu^0")) "log" else object$link
  if (!isTRUE(link == built_in)) {
    fail(
      "family ", object$family, " with the ", link, " link is not built in; ",
      if (!is.na(name)) paste("use the", built_in, "link, or "),
      "write its loss with vrs_loss()"
    )
  }
  # The objects round a parameter in their names, but not in their variances.
  large <- 2^40
  parameter <- switch(name,
    tweedie = list(tweedie_power = log2(object$variance(2))),
    negative_binomial = list(nb_size = large^2 / (object$variance(large) - large))
  )
  list(name = name, object = object, parameter = parameter)
}

is_like_lm <- function(family) family$name == "gaussian" && is.null(family$object)

is_quasi <- function(family) !is.null(family$object) && startsWith(family$object$family, "quasi")
