# The inputs of a fit: the matrix `x`, and `y`, `weights`, `offset` and `strata` for its rows.
# Where rows were left out, `rows` holds the places of the rest among the `total`. `assign` gives
# each column's term, and `recipe` what the fit must keep to build the columns of new rows.

row_arguments <- c("weights", "offset", "strata")

take_rows <- function(values, rows) {
  if (length(dim(values)) == 2L) values[rows, , drop = FALSE] else values[rows]
}

# Adds vectors or matrices to a frame, under names such as "(weights)".
with_columns <- function(frame, columns) {
  for (name in names(without_nulls(columns))) {
    values <- plain_values(columns[[name]])
    check_length(seq_len(NROW(values)), name, nrow(frame), "row")
    frame[[paste0("(", name, ")")]] <- values
  }
  frame
}

# Applies `subset` and `na.action` as model.frame() does, and notes each row's place in "(row)".
select_rows <- function(frame, subset, na.action) {
  frame[["(row)"]] <- seq_len(nrow(frame))
  if (!is.null(subset)) frame <- frame[subset, , drop = FALSE]
  if (!is.null(na.action)) frame <- match.fun(na.action)(frame)
  if (anyNA(frame[["(row)"]])) fail("subset is NA somewhere, or names a row that does not exist")
  frame
}

select_inputs <- function(inputs, subset, na.action) {
  x <- inputs$x
  inputs$y <- plain_response(inputs$y)
  inputs$strata <- inputs$strata %||% attr(inputs$y, "strata")
  complete <- if (is.data.frame(x)) stats::complete.cases(x) else Matrix::rowSums(is.na(x)) == 0
  frame <- data.frame(x = ifelse(unname(complete), 0, NA))
  if (!is.null(rownames(x))) rownames(frame) <- make.unique(paste(rownames(x)))
  frame <- with_columns(frame, inputs[intersect(names(inputs), c("y", row_arguments))])
  frame <- select_rows(frame, subset, na.action)
  rows <- frame[["(row)"]]
  c(lapply(inputs, take_rows, rows), list(
    rows = rows, total = nrow(x), recipe = list(na.action = attr(frame, "na.action"))
  ))
}

# `given` holds any of the row_arguments.
gather_inputs <- function(x, y, given, settings) {
  is_table <- is.data.frame(x) && any(vapply(x, is_categorical, NA))
  inputs <- c(
    list(x = if (is_table) x else as_design(x, "x"), y = y),
    without_nulls(given[intersect(names(given), row_arguments)])
  )
  if (any(dim(x) == 0L)) fail("x is ", describe(x), "; it must have rows and columns")
  if (!is.null(settings$subset) || !is.null(settings$na.action)) {
    inputs <- select_inputs(inputs, settings$subset, settings$na.action)
  }
  if (is_table) {
    inputs$recipe$encoding <- frame_encoding(inputs$x, settings)
    inputs[c("x", "source")] <- encode_frame(inputs$x, inputs$recipe$encoding, "x")
  }
  if (is.data.frame(x)) inputs$assign <- inputs$source %||% seq_len(ncol(inputs$x))
  inputs
}

# Values for the rows of the fit, from values for those or for all the rows that were given.
for_kept_rows <- function(values, inputs) {
  if (isTRUE(length(values) == inputs$total)) values[inputs$rows] else values
}

# Makes a refusal count rows as the caller does.
naming_rows <- function(code, inputs) {
  if (is.null(inputs$rows)) {
    return(code)
  }
  indexed <- "^(x|y|weights|offset|status|strata)\\["
  rewording(code, function(message) relabel(message, indexed, inputs$rows))
}

settings_of <- function(fit) {
  fit$settings %||% fail("the fit is from an earlier release, which kept too little; fit it again")
}

# What a method may be given in `...` to see a fit's rows again. glmnet asks for the last three too.
refit_arguments <- c("x", "y", row_arguments, "penalty.factor", "lower.limits", "upper.limits")

# The inputs that the fit kept, or else those in `dots`.
training_inputs <- function(fit, dots) {
  refuse_dots(dots, refit_arguments)
  settings <- settings_of(fit)
  given <- names(without_nulls(dots))
  if (!is.null(fit$inputs) && !any(given %in% c("x", "y", row_arguments))) {
    return(fit$inputs)
  }
  absent <- setdiff(c("x", "y", settings$row_arguments), given)
  if (length(absent) > 0L) {
    fail(
      "this needs the rows of the fit; pass ", paste0(absent, " =", collapse = ", "),
      " as they were, or fit with keep.data = TRUE and pass none"
    )
  }
  inputs <- gather_inputs(dots[["x"]], dots[["y"]], dots, settings)
  check_columns(fit, inputs$x, "x")
  if (nrow(inputs$x) != fit$nobs) fail("x has ", nrow(inputs$x), " rows; the fit had ", fit$nobs)
  inputs
}
