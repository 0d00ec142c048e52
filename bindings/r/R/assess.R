#' Score predictions on labelled rows
#'
#' `assess.vrsolver()` gives every measure that the family has, as [cv.vrsolver()] defines them and
#' `vrs_measures()` lists them. `confusion.vrsolver()` counts predicted against true classes,
#' and `roc.vrsolver()` gives the ROC curve of a model of two classes.
#'
#' @param object A fit from [vrsolver()] or [cv.vrsolver()]; or linear predictors, such as
#'   `fit.preval`, shaped as [predict.vrsolver()] gives them.
#' @param newx The rows to predict, for a fit.
#' @param newy Their response, in any form that [vrsolver()] takes. For a fit from a formula it is
#'   by default found in `newx`.
#' @param weights Their weights.
#' @param family The family of linear predictors. A fit knows its own.
#' @param ... Passed to [predict.vrsolver()], such as `s` and `newoffset`.
#' @param newstrata Their strata, for a `"cox"` fit that has some.
#' @return `assess.vrsolver()` gives a list by measure, with a score for each `s`. `"auc"` and `"C"`
#'   are `NA` if there is no pair to rank. The other two give a table, or a data frame of `FPR` and
#'   `TPR`; for several `s`, a list of them.
#' @examples
#' train <- seq(1, 150, by = 2)
#' fit <- vrsolver(Species ~ ., iris[train, ], family = "multinomial", lambda = c(0.1, 0.01))
#' assess.vrsolver(fit, iris[-train, ])
#' confusion.vrsolver(fit, iris[-train, ], s = 0.01)
#' @export
assess.vrsolver <- function(object, newx = NULL, newy = NULL, weights = NULL, family = "gaussian",
                            ..., newstrata = NULL) {
  given <- list(y = newy, weights = weights, strata = newstrata)
  rows <- assessed_rows(object, newx, given, family, ...)
  measures <- family_measures(rows$family)
  # A model does not keep a loss written in R.
  if (rows$family == "custom") measures <- setdiff(measures, "deviance")
  measures <- glmnet_measures[measures]
  scores <- over_steps(rows, function(task) vapply(measures, score_rows, 0, task))
  Map(function(measure, name) {
    structure(vapply(scores, `[[`, 0, name), measure = measure_titles[[measure]])
  }, measures, names(measures))
}

#' @rdname assess.vrsolver
#' @export
confusion.vrsolver <- function(object, newx = NULL, newy = NULL, family = NULL, ...) {
  family <- family %||% if (length(dim(object)) == 3L) "multinomial" else "binomial"
  rows <- assessed_rows(object, newx, list(y = newy), family, ...)
  if (!takes_classes(rows$loss)) fail("a confusion table needs a response of classes")
  as_class <- function(labels) factor(labels, seq_along(rows$classes), as.character(rows$classes))
  one_or_all(over_steps(rows, function(task) {
    table(Predicted = as_class(.Call(C_predict_rows, task, "class")), True = as_class(rows$labels))
  }))
}

#' @rdname assess.vrsolver
#' @export
roc.vrsolver <- function(object, newx = NULL, newy = NULL, ...) {
  rows <- assessed_rows(object, newx, list(y = newy), "binomial", ...)
  if (!takes_classes(rows$loss) || rows$loss == "multinomial" || length(unique(rows$labels)) < 2L) {
    fail("a ROC curve needs a model of two classes, and rows of both")
  }
  one_or_all(over_steps(rows, function(task) list2DF(.Call(C_roc_curve, task))))
}

one_or_all <- function(results) if (length(results) == 1L) results[[1L]] else results

score_rows <- function(measure, task) {
  if (!measure %in% c("auc", "concordance")) {
    return(.Call(C_score_rows, task, measure))
  }
  # The deviance comes first, so only the lack of a pair is left to refuse.
  tryCatch(.Call(C_score_rows, task, measure), vrsolver_error = function(refusal) NA_real_)
}

# Fills in the response and strata that a formula finds in the new rows.
with_formula_response <- function(given, fit, newx) {
  if (!is.null(fit$terms) && is.list(newx)) {
    given$y <- given$y %||% eval(fit$terms[[2L]], as_data(newx), environment(fit$terms))
    given$strata <- given$strata %||% from_newdata(fit, "strata", newx)
  }
  if ("strata" %in% settings_of(fit)$row_arguments && is.null(given$strata)) {
    given$strata <- attr(given$y, "strata") %||% fail("the fit has strata, so give newstrata")
  }
  given
}

# The encoded response, with the loss's `options` and a list of `margins` in the library's order.
assessed_rows <- function(object, newx, given, family, ...) {
  fit <- if (inherits(object, "cv.vrsolver")) object$vrsolver.fit else object
  if (inherits(fit, "vrsolver")) {
    if (is.null(newx)) fail("give the rows to score as newx")
    margins <- predict(object, newx, ..., type = "link")
    given <- with_formula_response(given, fit, newx)
    settings <- settings_of(fit)
    classes <- fit$classes
  } else {
    refuse_dots(list(...))
    margins <- if (length(dim(object)) == 3L) object else as_design(as.matrix(object), "object")
    settings <- list(family = as_family(family))
    settings$options <- as.list(settings$family$parameter)
    classes <- if (length(dim(margins)) == 3L) dimnames(margins)[[2L]]
  }
  if (is.null(given[["y"]])) fail("give the response of the rows as newy")
  rows <- encode_response(given, settings, nrow(margins), classes)
  rows$family <- settings$family$name
  parameter <- about_family(rows$family, "parameter")
  rows$options <- settings$options[names(settings$options) == parameter]
  rows$margins <- split_margins(margins, rows)
  rows
}

split_margins <- function(margins, rows) {
  multinomial <- rows$family == "multinomial"
  if (multinomial != (length(dim(margins)) == 3L)) {
    fail("the predictions are ", describe(margins), "; only \"multinomial\" has three dimensions")
  }
  if (!is.null(rows$weights)) margins[rows$weights == 0] <- 0
  check_numbers(margins, "the prediction")
  by_step(margins)
}

# Each step's margins, in the library's order.
by_step <- function(margins) {
  lapply(asplit(margins, length(dim(margins))), function(step) as.double(t(step)))
}

# Applies `visit` to a task whose model predicts each step's margins in turn.
over_steps <- function(rows, visit) {
  task <- local_task()
  load_bare_rows(task, rows)
  configure_task(task, rows$options, list(class_weights = rows$class_weights))
  zeros <- double(if (rows$loss == "multinomial") length(rows$classes) else 1L)
  classes <- if (takes_classes(rows$loss)) seq_along(rows$classes)
  .Call(C_set_model, task, rows$loss, zeros, zeros, as.double(classes))
  lapply(rows$margins, function(margins) {
    .Call(C_set_rows, task, rows$weights, margins)
    visit(task)
  })
}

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
  has <- glmnet_measures %in% strsplit(about_family(name, "measures"), ",", fixed = TRUE)[[1L]]
  # The gaussian deviance is the mean squared error, and glmnet lists it once.
  setdiff(names(glmnet_measures)[has], if (name == "gaussian") "deviance")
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
