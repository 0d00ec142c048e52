#' Coefficients and predictions
#'
#' @param object A fit from [vrsolver()] or [cv.vrsolver()].
#' @param s Values of `lambda`; by default all of a path, or `"lambda.1se"` after cross-validation,
#'   where `"lambda.min"` is allowed too. Coefficients between two fitted values are interpolated,
#'   as in glmnet. Below the path they are those of its last fit, with a warning.
#' @param newx,newdata The rows to predict: a matrix or Matrix with the columns of `x`, or a data
#'   frame for a fit from a formula. Give either.
#' @param type `"link"` for the linear predictor, `"response"` for the mean or probability,
#'   `"class"`, `"coefficients"`, or `"nonzero"` for the numbers of the columns in use.
#' @param newoffset The offset of the new rows, if the fit was given one.
#' @param ... Passed on by the methods for cross-validation, and otherwise refused.
#' @return `coef()` gives a sparse matrix with the intercept first and a column for each `s`; for
#'   `"multinomial"`, a list of them by class.
#'
#'   `predict()` gives a matrix with a column for each `s`; for `"multinomial"`, an array of rows by
#'   classes by `s`. Classes have the type of `y`, and for one `s` are a plain vector.
#' @examples
#' x <- as.matrix(mtcars[c("mpg", "wt", "hp")])
#' fit <- vrsolver(x, mtcars$am == 1, "binomial", lambda = c(0.1, 0.01))
#' coef(fit)
#' predict(fit, x[1:5, ], type = "response")
#' predict(fit, x[1:5, ], s = 0.01, type = "class")
#' @export
predict.vrsolver <- function(object, newx, s = NULL, type = "link", newoffset = NULL, ...,
                             newdata) {
  refuse_dots(...)
  type <- check_choice(type, "type", c("link", "response", "class", "coefficients", "nonzero"))
  if (type == "coefficients") {
    return(coef(object, s))
  }
  if (type == "nonzero") {
    return(by_class(object, lapply(coefficients_at(object, s), nonzero_columns)))
  }
  if (type == "class" && is.null(object$classes)) {
    fail("type is \"class\", but the ", object$family, " family has no classes")
  }
  if (missing(newx) == missing(newdata)) fail("give the rows to predict as newx or as newdata")
  rows <- new_rows(object, if (missing(newx)) newdata else newx, newoffset)
  predict_rows(object, rows, coefficients_at(object, s), type)
}

#' @rdname predict.vrsolver
#' @export
coef.vrsolver <- function(object, s = NULL, ...) {
  refuse_dots(...)
  names <- c("(Intercept)", feature_names(object))
  by_class(object, lapply(coefficients_at(object, s), `rownames<-`, names))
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

chosen_lambda <- function(cv, s) {
  if (!is.character(s)) {
    return(s)
  }
  s <- vapply(s, check_choice, "", "s", c("lambda.1se", "lambda.min"))
  if (anyNA(cv$index)) fail("cross-validation stopped before it scored any lambda; give s a number")
  unlist(cv[s])
}

output_betas <- function(fit) if (is.list(fit$beta)) fit$beta else list(fit$beta)

by_class <- function(fit, outputs) {
  if (is.list(fit$beta)) stats::setNames(outputs, names(fit$beta)) else outputs[[1L]]
}

feature_names <- function(fit) {
  names <- rownames(output_betas(fit)[[1L]])
  if (is.null(names)) paste0("V", seq_len(fit$dim[1L])) else names
}

nonzero_columns <- function(coefficients) {
  steps <- stats::setNames(seq_len(ncol(coefficients)), colnames(coefficients))
  lapply(steps, function(step) unname(which(coefficients[-1L, step] != 0)))
}

# A matrix whose column k mixes the two fits on either side of s[k].
interpolation <- function(fit, s) {
  labels <- if (is.null(names(s))) paste0("s", seq_along(s)) else names(s)
  s <- check_numbers(s, "s", negative = FALSE)
  if (length(s) == 0L) fail("s is empty; leave it NULL for every lambda")
  lambda <- fit$lambda
  nearest <- pmin(pmax(s, min(lambda)), max(lambda))
  # Above a fit with no coefficients nothing changes, so that one is exact.
  outside <- abs(s - nearest) > 1e-6 * nearest & (s < nearest | fit$df[1L] > 0L)
  if (any(outside)) {
    warning(
      "s = ", format(s[outside][1L]), " is outside the fitted values; using lambda = ",
      format(nearest[outside][1L]),
      call. = FALSE
    )
  }
  above <- findInterval(-nearest, -lambda)
  below <- pmin(above + 1L, length(lambda))
  share <- ifelse(above == below, 1, (nearest - lambda[below]) / (lambda[above] - lambda[below]))
  sparseMatrix(c(above, below), rep(seq_along(s), 2L),
    x = c(share, 1 - share), dims = c(length(lambda), length(s)), dimnames = list(NULL, labels)
  )
}

# For each output, the intercept above the coefficients, with a column for each s.
coefficients_at <- function(fit, s) {
  mix <- if (!is.null(s)) interpolation(fit, s)
  betas <- output_betas(fit)
  intercepts <- matrix(fit$a0, length(betas))
  lapply(seq_along(betas), function(k) {
    stacked <- methods::rbind2(intercepts[k, , drop = FALSE], betas[[k]])
    Matrix::drop0(if (is.null(mix)) stacked else stacked %*% mix)
  })
}

refuse_missing_offset <- function() fail("the fit has an offset, so prediction needs newoffset")

check_columns <- function(fit, x) {
  if (ncol(x) != fit$dim[1L]) fail("newx has ", ncol(x), " columns; the fit has ", fit$dim[1L])
  fitted <- rownames(output_betas(fit)[[1L]])
  if (!is.null(fitted) && setequal(fitted, colnames(x)) && !identical(fitted, colnames(x))) {
    first <- which(fitted != colnames(x))[1L]
    fail(
      "column ", first, " of newx is ", colnames(x)[first], ", but the fit has ", fitted[first],
      " there; put the columns in the order of x"
    )
  }
}

new_rows <- function(fit, x, offset) {
  if (!is.null(fit$terms) && is.list(x)) {
    built <- formula_newdata(fit, x, offset)
    x <- built$x
    offset <- built$offset
  }
  if (is.vector(x) && !is.list(x)) x <- if (fit$dim[1L] == 1L) as.matrix(x) else t(x)
  x <- as_design(x, "newx")
  check_columns(fit, x)
  if (fit$offset && is.null(offset)) refuse_missing_offset()
  list(x = x, offset = check_offset(offset, "newoffset", nrow(x), length(output_betas(fit))))
}

predict_rows <- function(fit, rows, coefficients, type) {
  task <- new_task()
  on.exit(release_task(task))
  load_matrix(task, rows$x, "newx")
  .Call(C_set_rows, task, NULL, rows$offset)
  loss <- if (fit$family == "custom") "custom" else family_losses[[fit$family]]
  steps <- colnames(coefficients[[1L]])
  values <- unlist(lapply(seq_along(steps), function(step) {
    dense <- vapply(coefficients, function(output) output[, step], double(fit$dim[1L] + 1L))
    model <- list(loss, dense[-1L, ], dense[1L, ], as.double(seq_along(fit$classes)))
    .Call(C_predict_rows, task, model, type)
  }))
  shape_predictions(fit, values, type, rows$x, steps)
}

shape_predictions <- function(fit, values, type, x, steps) {
  if (type == "class") {
    values <- fit$classes[values]
    if (length(steps) == 1L) {
      return(values)
    }
  } else if (is.list(fit$beta)) {
    values <- array(values, c(length(fit$beta), nrow(x), length(steps)))
    names <- list(rownames(x), names(fit$beta), steps)
    return(structure(aperm(values, c(2L, 1L, 3L)), dimnames = names))
  }
  dim(values) <- c(nrow(x), length(steps))
  dimnames(values) <- list(rownames(x), steps)
  values
}
