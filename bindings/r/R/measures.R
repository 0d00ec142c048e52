# The library's measures under glmnet's names.
glmnet_measures <- c(
  deviance = "deviance", class = "error_rate", auc = "auc", mse = "squared_error",
  mae = "absolute_error", C = "concordance"
)

measure_titles <- c(
  deviance = "Deviance", error_rate = "Misclassification Error", auc = "AUC",
  squared_error = "Mean-Squared Error", absolute_error = "Mean Absolute Error",
  concordance = "C-index"
)

family_measures <- function(name) {
  switch(name,
    gaussian = c("mse", "mae"),
    binomial = ,
    squared_hinge = c("deviance", "class", "auc", "mse", "mae"),
    multinomial = c("deviance", "class", "mse", "mae"),
    cox = c("deviance", "C"),
    c("deviance", "mse", "mae")
  )
}

#' @rdname assess.vrsolver
#' @export
vrs_measures <- function(family = "all") {
  if (identical(family, "all")) {
    return(lapply(stats::setNames(nm = names(family_losses)), family_measures))
  }
  family_measures(as_family(family)$name)
}

# The library's name of the measure.
check_measure <- function(measure, family) {
  if (isTRUE(measure %in% glmnet_measures)) measure <- names(which(glmnet_measures == measure))
  if (identical(measure, "m")) measure <- "mse" # it was short for that before there was "mae"
  measure <- check_choice(measure, "type.measure", c("default", names(glmnet_measures)))
  known <- family_measures(family)
  if (measure %in% c("default", "deviance")) measure <- known[1L]
  if (!measure %in% known) {
    fail(
      "type.measure is \"", measure, "\", but the ", family, " family ",
      if (measure == "class") "has no classes; it ", "has only ", toString(dQuote(known, FALSE))
    )
  }
  glmnet_measures[[measure]]
}
