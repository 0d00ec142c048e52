# A data frame as x. Its factors become sparse indicators, and predictions find columns by name.

is_categorical <- function(column) is.factor(column) || is.character(column)

columns_must_be <- function(valid, frame, name, rule) {
  first <- which(!valid)[1L]
  must_be(is.na(first), frame[[first]], paste("column", names(frame)[first], "of", name), rule)
}

frame_as_matrix <- function(frame, name) {
  frame <- plain_columns(frame)
  columns_must_be(vapply(frame, holds_numbers, NA), frame, name, "numeric")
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

# The names of the columns that a column of the frame becomes.
coded_names <- function(name, coding) {
  levels <- if (isTRUE(coding$baseline)) coding$levels[-1L] else coding$levels
  if (is.null(coding)) name else sprintf("%s=%s", name, levels)
}

# Each row's level by its place, or 0 for a new one.
level_places <- function(column, name, levels) {
  places <- match(as.character(column), levels, nomatch = 0L)
  if (any(places == 0L)) {
    new <- column[places == 0L][1L]
    warn(name, " has the new level ", new, ", which adds nothing to a prediction")
  }
  places
}

# The library's table knows columns and levels by their places, since R's names need not be UTF-8.
table_matrix <- function(frame, encoding, name) {
  task <- local_task()
  for (k in seq_along(frame)) {
    levels <- encoding[[k]]$levels
    values <- if (is.null(levels)) {
      check_numbers(frame[[k]], paste0(name, "$", names(frame)[k]))
    } else {
      as.double(level_places(frame[[k]], names(frame)[k], levels))
    }
    places <- if (!is.null(levels)) sprintf("%d", seq_along(levels))
    .Call(C_append_column, task, paste(k), values, places)
  }
  baselines <- join(encoding, "baseline")
  configure_task(task, list(intercept = all(baselines)))
  rows_as_sparse(.Call(C_encode_table, task, any(baselines)))
}

# The matrix `x`, and for each of its columns the column of the frame that is its `source`.
encode_frame <- function(frame, encoding, name) {
  absent <- setdiff(names(encoding), names(frame))
  if (length(absent) > 0L) fail(name, " has no column ", absent[1L])
  frame <- plain_columns(as.data.frame(frame)[names(encoding)])
  usable <- mapply(function(column, coding) {
    is.null(dim(column)) && if (is.null(coding)) holds_numbers(column) else is.atomic(column)
  }, frame, encoding)
  columns_must_be(usable, frame, name, "a numeric vector or a factor")
  refuse_missing(frame)
  names <- Map(coded_names, names(encoding), encoding)
  x <- if (nrow(frame) > 0L) {
    table_matrix(frame, encoding, name)
  } else {
    as_general_sparse(matrix(0, 0L, sum(lengths(names))), name)
  }
  rows <- if (.row_names_info(frame) > 0L) rownames(frame)
  dimnames(x) <- list(rows, unlist(names, use.names = FALSE))
  list(x = x, source = rep(seq_along(names), lengths(names)))
}
