# What to dispatch on when the formula is named, and perhaps not first.
named_formula <- function(...) {
  position <- match("formula", ...names())
  if (is.na(position)) fail("give a matrix x and a response y, or a formula and data")
  ...elt(position)
}

refuse_missing <- function(frame) {
  for (name in names(frame)) {
    row <- which(!stats::complete.cases(frame[[name]]))[1L]
    if (!is.na(row)) fail(name, " is NA in row ", row, "; missing values are not allowed")
  }
}

feature_matrix <- function(terms, frame, contrasts = NULL) {
  x <- stats::model.matrix(terms, frame, contrasts)
  structure(x[, attr(x, "assign") != 0L, drop = FALSE], contrasts = attr(x, "contrasts"))
}

# `call` holds the unevaluated weights and offset, which may name columns of `data`.
formula_design <- function(formula, data, call, caller) {
  frame <- stats::model.frame(formula, data, na.action = stats::na.pass)
  terms <- attr(frame, "terms")
  if (attr(terms, "response") == 0L) fail("the formula has no response; write it as y ~ x")
  refuse_missing(frame)
  # The response keeps its unused levels, so that predicted classes compare with it.
  for (column in which(vapply(frame, is.factor, NA))) {
    unused <- any(table(frame[[column]]) == 0L)
    if (column > 1L && unused) frame[[column]] <- droplevels(frame[[column]])
  }
  x <- feature_matrix(terms, frame)
  offset <- eval(call[["offset"]], data, caller)
  list(
    x = x, y = stats::model.response(frame), weights = eval(call[["weights"]], data, caller),
    offset = add_offsets(stats::model.offset(frame), offset),
    intercept = attr(terms, "intercept") == 1L,
    recipe = list(
      terms = terms, xlevels = stats::.getXlevels(terms, frame), contrasts = attr(x, "contrasts"),
      needs_newoffset = !is.null(offset)
    )
  )
}

add_offsets <- function(in_formula, argument) {
  if (is.null(in_formula) || is.null(argument)) {
    return(if (is.null(argument)) in_formula else argument)
  }
  check_length(argument, "offset", length(in_formula), "row")
  in_formula + argument
}

fit_design <- function(method, design, ..., intercept = design$intercept) {
  method(design$x, design$y, ...,
    weights = design$weights, offset = design$offset, intercept = intercept
  )
}

with_formula <- function(fit, design, call) {
  fit[names(design$recipe)] <- design$recipe
  fit$call <- call
  fit
}

# The features and total offset of new rows, built as they were for the fit.
formula_newdata <- function(fit, newdata, newoffset) {
  terms <- stats::delete.response(fit$terms)
  frame <- stats::model.frame(terms, newdata, na.action = stats::na.pass, xlev = fit$xlevels)
  refuse_missing(frame)
  stats::.checkMFClasses(attr(terms, "dataClasses"), frame)
  if (fit$needs_newoffset && is.null(newoffset)) refuse_missing_offset()
  list(
    x = feature_matrix(terms, frame, fit$contrasts),
    offset = add_offsets(stats::model.offset(frame), newoffset)
  )
}
