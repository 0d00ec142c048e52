# A data frame as x. Its factors become sparse indicators, and predictions find columns by name.

is_numeric_column <- function(column) is.numeric(column) || is.logical(column)

is_categorical <- function(column) is.factor(column) || is.character(column)

refuse_column <- function(frame, bad, name, rule) {
  first <- which(bad)[1L]
  fail("column ", names(frame)[first], " of ", name, " is ", describe(frame[[first]]), "; ", rule)
}

frame_as_matrix <- function(frame, name) {
  frame <- plain_columns(frame)
  usable <- vapply(frame, is_numeric_column, NA)
  if (!all(usable)) refuse_column(frame, !usable, name, "it must be numeric")
  x <- as.matrix(frame)
  if (length(x) == 0L) storage.mode(x) <- "double"
  x
}

# For each column, by name: NULL if it is numeric, and otherwise its `levels` and how many of them
# are a `baseline` without a column. Only an unpenalised fit needs baselines.
frame_encoding <- function(frame, settings) {
  if (anyDuplicated(names(frame)) > 0L) {
    fail("x has two columns named ", names(frame)[anyDuplicated(names(frame))])
  }
  categorical <- vapply(frame, is_categorical, NA)
  baselines <- categorical & is_unpenalised(settings)
  if (!settings$options$intercept && settings$family$name != "cox") {
    baselines[which(categorical)[1L]] <- FALSE
  }
  Map(function(column, baseline) {
    if (is_categorical(column)) list(levels = levels(factor(column)), baseline = baseline)
  }, frame, baselines)
}

# The column's entries, and the names of the columns that they fill.
encode_column <- function(column, name, coding) {
  if (is.null(coding)) {
    rows <- which(column != 0)
    return(list(i = rows, j = rep(1L, length(rows)), x = as.double(column[rows]), names = name))
  }
  codes <- match(as.character(column), coding$levels) - coding$baseline
  if (anyNA(codes)) {
    warning(
      name, " has the new level ", column[is.na(codes)][1L], ", which adds nothing to a prediction",
      call. = FALSE
    )
  }
  rows <- which(codes > 0L)
  levels <- if (coding$baseline) coding$levels[-1L] else coding$levels
  list(i = rows, j = codes[rows], x = rep(1, length(rows)), names = sprintf("%s=%s", name, levels))
}

# The matrix `x`, and for each of its columns the column of the frame that is its `source`.
encode_frame <- function(frame, encoding, name) {
  absent <- setdiff(names(encoding), names(frame))
  if (length(absent) > 0L) fail(name, " has no column ", absent[1L])
  frame <- plain_columns(as.data.frame(frame)[names(encoding)])
  usable <- mapply(function(column, coding) {
    is.null(dim(column)) && if (is.null(coding)) is_numeric_column(column) else is.atomic(column)
  }, frame, encoding)
  if (!all(usable)) refuse_column(frame, !usable, name, "it must be a numeric vector or a factor")
  refuse_missing(frame)
  parts <- unname(Map(encode_column, frame, names(encoding), encoding))
  widths <- lengths(pluck(parts, "names"))
  starts <- rep(cumsum(widths) - widths, lengths(pluck(parts, "i")))
  x <- sparseMatrix(join(parts, "i"), join(parts, "j") + starts,
    x = join(parts, "x"), dims = c(nrow(frame), sum(widths)),
    dimnames = list(if (.row_names_info(frame) > 0L) rownames(frame), join(parts, "names"))
  )
  list(x = x, source = rep(seq_along(widths), widths))
}
