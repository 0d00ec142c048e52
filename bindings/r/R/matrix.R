# Any accepted x as a double matrix, a dgCMatrix or a dgRMatrix. Sparse input stays sparse.
as_design <- function(x, name) {
  x <- if (is.data.frame(x)) frame_as_matrix(x, name) else plain_values(x)
  if (isS4(x) && is(x, "sparseMatrix")) {
    return(as_general_sparse(x, name))
  }
  if (isS4(x) && is(x, "Matrix")) x <- as(x, "matrix")
  must_be(is.matrix(x), x, name, "a matrix or a Matrix")
  if (!holds_numbers(x)) fail(name, " is a ", typeof(x), " matrix; it must be numeric or logical")
  if (!is.double(x)) storage.mode(x) <- "double"
  x
}

is_by_row <- function(x) inherits(x, "dgRMatrix")

sparse_slots <- function(x) list(x@Dim, x@p, if (is_by_row(x)) x@j else x@i, x@x)

as_general_sparse <- function(x, name) {
  if (!inherits(x, c("dgCMatrix", "dgRMatrix"))) {
    x <- as(as(as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
  }
  # The library checks the slots' contents, but cannot see their lengths.
  slots <- sparse_slots(x)
  lines <- x@Dim[if (is_by_row(x)) 1L else 2L]
  if (length(x@p) != lines + 1 || length(slots[[3L]]) != length(x@x)) {
    fail(name, " is not a valid sparse matrix: the lengths of its slots disagree")
  }
  x
}

# Reports the first bad value as R would index it. `columns` are x's places in the caller's matrix.
refuse_bad_value <- function(x, name, columns = seq_len(ncol(x))) {
  values <- if (is.matrix(x)) x else x@x
  first <- which(is_out_of_range(values))[1L]
  if (is.na(first)) {
    return(invisible())
  }
  place <- if (is.matrix(x)) {
    arrayInd(first, dim(x))
  } else if (is_by_row(x)) {
    c(findInterval(first - 1L, x@p), x@j[first] + 1L)
  } else {
    c(x@i[first] + 1L, findInterval(first - 1L, x@p))
  }
  label <- colnames(x)[place[2L]]
  fail(
    name, "[", place[1L], ", ", columns[place[2L]], "]",
    if (!is.null(label)) paste0(" (column ", label, ")"), " is ", values[first], "; ", range_rule
  )
}

# The library validates as it converts, so R searches the values only after a refusal.
load_matrix <- function(task, x, name, labels = NULL, columns = seq_len(ncol(x))) {
  if (ncol(x) == 0L) {
    # The library needs a column, and an empty one changes nothing.
    empty <- list(c(nrow(x), 1L), c(0L, 0L), integer(), double())
    return(.Call(C_set_sparse, task, empty, FALSE, labels))
  }
  tryCatch(
    if (is.matrix(x)) {
      .Call(C_set_dense, task, x, labels)
    } else {
      .Call(C_set_sparse, task, sparse_slots(x), is_by_row(x), labels)
    },
    vrsolver_error = function(refusal) {
      refuse_bad_value(x, name, columns)
      stop(refusal)
    }
  )
}

set_rows <- function(task, rows) {
  .Call(C_set_rows, task, rows$weights, rows$offset)
  .Call(C_set_survival, task, rows$events, as.integer(rows$strata))
}

# Rows without features, whose offsets are therefore their margins.
load_bare_rows <- function(task, rows, count = length(rows$labels)) {
  load_matrix(task, matrix(0, count, 0L), "x", rows$labels)
  set_rows(task, rows)
}

# Offsets in the library's order, with the outputs of one row together.
check_offset <- function(offset, name, rows, outputs) {
  if (is.null(offset)) {
    return(NULL)
  }
  values <- check_numbers(offset, name)
  if (outputs == 1L) {
    check_length(values, name, rows, "row")
    return(values)
  }
  valid <- identical(dim(offset), c(rows, outputs))
  must_be(valid, offset, name, "a ", rows, " x ", outputs, " matrix, with a column for each class")
  as.double(t(offset))
}

# A dgCMatrix from its entries, column after column, and the number in each column. Filling the
# slots skips a validity check that costs more than a small fit.
columns_as_sparse <- function(rows, values, counts, height, names) {
  x <- new("dgCMatrix")
  x@Dim <- c(height, length(counts))
  x@Dimnames <- names
  x@p <- c(0L, cumsum(counts))
  x@i <- rows - 1L
  x@x <- values
  x
}

# A dgCMatrix from the rows that the library made of text or of a table.
rows_as_sparse <- function(rows, ncol = rows$ncol) {
  x <- new("dgRMatrix", p = rows$p, j = rows$j, x = rows$x, Dim = c(length(rows$p) - 1L, ncol))
  as(x, "CsparseMatrix")
}

# Matrix's own `[` costs more than predicting a few rows.
dense_column <- function(x, column) {
  entries <- seq.int(x@p[column] + 1L, length.out = x@p[column + 1L] - x@p[column])
  replace(double(x@Dim[1L]), x@i[entries] + 1L, x@x[entries])
}
