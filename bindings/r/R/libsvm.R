#' Read LIBSVM text
#'
#' Reads lines of the form `label index:value ...`. Malformed text is an error that names the line.
#'
#' @param file The path of a file, plain or compressed by gzip, bzip2 or xz (the first two need
#'   their programs); or a connection, which must be binary if it is open.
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
  valid <- is.null(index_base) || (is_number(index_base) && index_base %in% 0:1)
  must_be(valid, index_base, "index_base", "0, 1 or NULL")
  rows <- read_source(file, index_base)
  x <- rows_as_sparse(rows, max(rows$ncol, ncol))
  if (!is.null(ncol) && rows$ncol > ncol) {
    warn("the file has ", rows$ncol, " columns; dropping those after ", ncol)
    x <- x[, seq_len(ncol), drop = FALSE]
  }
  list(x = x, y = rows$y, index_base = rows$index_base)
}

read_source <- function(source, index_base) {
  connection <- if (inherits(source, "connection")) source else connect_to(source)
  if (isOpen(connection)) {
    return(read_connection(connection, index_base))
  }
  piped <- inherits(connection, "pipe")
  rows <- tryCatch(
    {
      open(connection, "rb")
      read_connection(connection, index_base)
    },
    finally = status <- close(connection)
  )
  if (piped && status != 0L) fail("the file cannot be read: it is damaged or was cut off")
  rows
}

# R's own gzip and bzip2 connections take a cut-off file for a whole one, and rows would go missing.
connect_to <- function(path) {
  must_be(is_string(path) && !is.na(path), path, "file", "one path or a connection")
  if (!utils::file_test("-f", path)) fail("there is no file ", describe(path))
  start <- readBin(path, "raw", 2L)
  signatures <- list(gzip = as.raw(c(0x1f, 0x8b)), bzip2 = charToRaw("BZ"))
  program <- names(Filter(function(signature) identical(signature, start), signatures))
  if (length(program) == 0L) {
    return(gzfile(path))
  }
  if (!nzchar(Sys.which(program))) fail("reading ", describe(path), " needs the program ", program)
  pipe(paste(program, "-dc 2>/dev/null <", shQuote(path.expand(path))))
}

read_connection <- function(connection, index_base) {
  task <- local_task()
  # Damaged xz data gives only a warning.
  read <- function(bytes) {
    withCallingHandlers(readBin(connection, "raw", bytes), warning = function(problem) {
      fail("the file cannot be read: ", conditionMessage(problem))
    })
  }
  .Call(C_read_rows, task, read, index_base)
}
