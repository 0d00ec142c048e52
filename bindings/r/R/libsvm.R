#' Read LIBSVM text
#'
#' Reads lines of the form `label index:value ...`. Malformed text is an error that names the line.
#'
#' @param file The path of a file, plain or compressed by gzip, bzip2 or xz; or a connection, which
#'   must be binary if it is open.
#' @param ncol The number of columns, by default as many as the text uses. For a test set, give that
#'   of the training set. Values in later columns are dropped with a warning.
#' @param index_base Whether indices start at 0 or 1. By default they start at 0 if any is 0. For a
#'   test set, give that of the training set.
#' @return A list with `x`, a `dgCMatrix`; `y`, the labels; and `index_base`.
#' @examples
#' file <- tempfile()
#' writeLines(c("+1 1:0.5 3:2", "-1 2:1"), file)
#' read_libsvm(file)
#' @export
read_libsvm <- function(file, ncol = NULL, index_base = NULL) {
  if (!is.null(ncol)) ncol <- check_count(ncol, "ncol")
  if (!is.null(index_base) && !(is_number(index_base) && index_base %in% 0:1)) {
    fail("index_base is ", describe(index_base), "; it must be 0, 1 or NULL")
  }
  if (!inherits(file, "connection")) file <- gzfile(check_path(file))
  if (!isOpen(file)) {
    on.exit(close(file))
    open(file, "rb")
  }
  task <- new_task()
  on.exit(release_task(task), add = TRUE)
  # R only warns of damaged compressed data, and rows would go missing.
  read <- function(bytes) {
    withCallingHandlers(readBin(file, "raw", bytes), warning = function(problem) {
      fail("the file cannot be read: ", conditionMessage(problem))
    })
  }
  rows <- .Call(C_read_rows, task, read, index_base)
  x <- new("dgRMatrix",
    p = rows$p, j = rows$j, x = rows$x, Dim = c(length(rows$y), max(rows$ncol, ncol))
  )
  x <- as(x, "CsparseMatrix")
  if (!is.null(ncol) && rows$ncol > ncol) {
    warning("the file has ", rows$ncol, " columns; dropping those after ", ncol, call. = FALSE)
    x <- x[, seq_len(ncol), drop = FALSE]
  }
  list(x = x, y = rows$y, index_base = rows$index_base)
}

check_path <- function(path) {
  if (!is.character(path) || length(path) != 1L || is.na(path)) {
    fail("file is ", describe(path), "; it must be one path or a connection")
  }
  if (!utils::file_test("-f", path)) fail("there is no file ", describe(path))
  path
}
