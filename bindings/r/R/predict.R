#' Coefficients and predictions
#'
#' @param object A fit from [vrsolver()] or [cv.vrsolver()].
#' @param s Values of `lambda`; by default all of a path, or `"lambda.1se"` after cross-validation,
#'   where `"lambda.min"` is allowed too. Coefficients between two fitted values are interpolated,
#'   as in glmnet. Below the path they are those of its last fit, with a warning.
#' @param newx,newdata The rows to predict; give either, or neither for those that the fit kept. A
#'   matrix must have the columns of `x` in their order, and other names for them give a warning.
#'   The columns of a data frame are found by name. A new level is an error after a formula, as in
#'   [predict.lm()], and otherwise adds nothing, with a warning.
#' @param type `"link"` for the linear predictor, `"response"` for the mean, probability or relative
#'   risk, `"class"`, `"coefficients"`, or `"nonzero"` for the numbers of the columns in use.
#' @param newoffset The offset of the new rows, if the fit was given one. A formula's `offset()`
#'   comes from `newdata`, and so by default does an `offset` argument that names its columns.
#' @param exact Whether to refit at `s` in place of interpolating.
#' @param na.action What to do with incomplete rows for a formula. By default they give `NA`.
#' @param ... For `exact = TRUE`, unless the fit kept its rows: `x`, `y`, and any `weights`,
#'   `offset` and `strata`.
#' @return `coef()` gives a sparse matrix with the intercept first and a column for each `s`; for
#'   `"multinomial"`, a list of them by class. `"cox"` has no intercept.
#'
#'   `predict()` gives a matrix with a column for each `s`; for `"multinomial"`, an array of rows by
#'   classes by `s`. Classes at one `s` are a vector of the type of `y`. At several they are a
#'   matrix. If `y` was a factor, it holds characters, as glmnet's does, but a column taken from it
#'   is that factor again, and `as.integer()` gives the factor's codes.
#' @examples
#' x <- as.matrix(mtcars[c("mpg", "wt", "hp")])
#' fit <- vrsolver(x, mtcars$am == 1, "binomial", lambda = c(0.1, 0.01))
#' coef(fit)
#' coef(fit, s = 0.05, exact = TRUE, x = x, y = mtcars$am == 1)
#' predict(fit, x[1:5, ], type = "response")
#' predict(fit, x[1:5, ], s = 0.01, type = "class")
#' @export
predict.vrsolver <- function(object, newx, s = NULL, type = "link", newoffset = NULL, ...,
                             newdata, exact = FALSE, na.action = stats::na.pass) {
  type <- check_choice(type, "type", c("link", "response", "class", "coefficients", "nonzero"))
  if (type == "class" && is.null(object$classes)) {
    fail("type is \"class\", but the ", object$family, " family has no classes")
  }
  dots <- list(...)
  coefficients <- requested_coefficients(object, s, exact, dots)
  if (type == "coefficients") {
    return(named_coefficients(object, coefficients))
  }
  if (type == "nonzero") {
    return(by_class(object, lapply(coefficients, nonzero_columns)))
  }
  given <- without_nulls(list(if (!missing(newx)) newx, if (!missing(newdata)) newdata))
  if (length(given) == 1L) {
    rows <- new_rows(object, given[[1L]], newoffset, na.action)
    return(predict_rows(object, rows, coefficients, type))
  }
  predict_kept(object, c(given, list(newoffset, dots[["x"]])), coefficients, type)
}

#' @rdname predict.vrsolver
#' @export
coef.vrsolver <- function(object, s = NULL, exact = FALSE, ...) {
  named_coefficients(object, requested_coefficients(object, s, exact, list(...)))
}

#' @rdname predict.vrsolver
#' @export
predict.cv.vrsolver <- function(object, newx, s = "lambda.1se", ...) {
  predict(object$vrsolver.fit, newx, s = chosen_lambda(object, s), ...)
}

#' @rdname predict.vrsolver
#' @export
coef.cv.vrsolver <- function(object, s = "lambda.1se", ...) {
  coef(object$vrsolver.fit, s = chosen_lambda(object, s), ...)
}

refuse_missing_offset <- function() fail("the fit has an offset, so prediction needs newoffset")

check_columns <- function(fit, x, name) {
  if (ncol(x) != fit$dim[1L]) fail(name, " has ", ncol(x), " columns; the fit has ", fit$dim[1L])
  fitted <- rownames(output_betas(fit)[[1L]])
  first <- which(fitted != colnames(x) & nzchar(fitted) & nzchar(colnames(x)))[1L]
  if (is.na(first)) {
    return(invisible())
  }
  mismatch <- paste0(
    "column ", first, " of ", name, " is ", colnames(x)[first], ", but the fit has ",
    fitted[first], " there; give the columns of x in their order, or no names"
  )
  # New rows may only have been named differently, but the same names in another order are a slip.
  if (name == "x" || setequal(fitted, colnames(x))) fail(mismatch)
  warn(mismatch)
}

new_columns <- function(fit, x) {
  names <- rownames(output_betas(fit)[[1L]])
  if (is.data.frame(x) && !is.null(fit$encoding)) {
    return(encode_frame(x, fit$encoding, "newx")$x)
  }
  by_name <- is.data.frame(x) && length(names) > 0L && !anyDuplicated(names)
  if (by_name && all(names %in% names(x))) x <- as.data.frame(x)[names]
  x <- plain_values(x)
  if (is.vector(x) && !is.list(x)) x <- if (fit$dim[1L] == 1L) as.matrix(x) else t(x)
  as_design(x, "newx")
}

new_rows <- function(fit, x, offset, na.action = stats::na.pass) {
  rows <- if (!is.null(fit$terms) && is.list(x)) {
    formula_newdata(fit, x, offset, na.action)
  } else {
    list(x = new_columns(fit, x), offset = offset)
  }
  check_columns(fit, rows$x, "newx")
  if (fit$offset && is.null(rows$offset)) refuse_missing_offset()
  rows
}

# The rows that the fit kept. Any of `others` shows that the caller meant different ones.
predict_kept <- function(fit, others, coefficients, type) {
  if (is.null(fit$inputs) || length(without_nulls(others)) > 0L) {
    fail("give the rows to predict as newx or as newdata")
  }
  stats::napredict(fit$na.action, predict_rows(fit, fit$inputs, coefficients, type))
}

predict_rows <- function(fit, rows, coefficients, type) {
  offset <- check_offset(rows$offset, "newoffset", nrow(rows$x), length(coefficients))
  task <- local_task()
  load_matrix(task, rows$x, "newx")
  set_rows(task, list(offset = offset))
  steps <- colnames(coefficients[[1L]])
  classes <- as.double(seq_along(fit$classes))
  values <- unlist(lapply(seq_along(steps), function(step) {
    dense <- do.call(cbind, lapply(coefficients, dense_column, step))
    # load_matrix() gives a matrix without columns an empty one.
    slopes <- if (nrow(dense) > 1L) dense[-1L, ] else 0 * dense
    .Call(C_set_model, task, library_loss(fit$family), slopes, dense[1L, ], classes)
    .Call(C_predict_rows, task, type)
  }))
  shape <- if (type == "class") shape_classes else shape_numbers
  values <- shape(fit, values, rows$x, steps)
  if (any(rows$incomplete)) values[rows$incomplete] <- NA
  values
}

shape_classes <- function(fit, labels, x, steps) {
  classes <- fit$classes[labels]
  if (length(steps) == 1L) {
    return(classes)
  }
  values <- structure(if (is.factor(classes)) as.character(classes) else classes,
    dim = c(nrow(x), length(steps)), dimnames = list(rownames(x), steps)
  )
  if (is.factor(classes)) class_matrix(values, levels(classes), is.ordered(classes)) else values
}

shape_numbers <- function(fit, values, x, steps) {
  if (!is.list(fit$beta)) {
    return(matrix(values, nrow(x), length(steps), dimnames = list(rownames(x), steps)))
  }
  values <- array(values, c(length(fit$beta), nrow(x), length(steps)))
  structure(aperm(values, c(2L, 1L, 3L)), dimnames = list(rownames(x), names(fit$beta), steps))
}
