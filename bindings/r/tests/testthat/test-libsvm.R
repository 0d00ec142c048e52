written <- function(lines, connect = file) {
  path <- tempfile()
  connection <- connect(path, "wb")
  on.exit(close(connection))
  writeLines(lines, connection)
  path
}

lines <- c("+1 3:2 1:0.5", "-1", "2 2:1E3 # comment")
values <- rbind(c(0.5, 0, 2), 0, c(0, 1000, 0))

test_that("plain and compressed files, and connections, give a sparse matrix", {
  sources <- lapply(list(file, gzfile, bzfile, xzfile), written, lines = lines)
  for (source in c(sources, list(file(written(lines))))) {
    data <- read_libsvm(source)
    expect_s4_class(data$x, "dgCMatrix")
    expect_identical(as.matrix(data$x), values)
    expect_identical(data$y, c(1, -1, 2))
  }
})

test_that("a test set can be given the training set's shape", {
  path <- written(lines)
  expect_identical(as.matrix(read_libsvm(path, ncol = 4)$x), cbind(values, 0))
  expect_warning(narrow <- read_libsvm(path, ncol = 2), "has 3 columns")
  expect_identical(as.matrix(narrow$x), values[, 1:2])
  expect_identical(as.matrix(read_libsvm(path, index_base = 0)$x), cbind(0, values))
  expect_identical(read_libsvm(written("1 0:1"))$index_base, 0L)
})

test_that("bad files are refused", {
  expect_refusal(read_libsvm(written(c("1 1:1", "1 3:0,5"))), "line 2")
  expect_refusal(read_libsvm(tempfile()), "there is no file")
  expect_refusal(read_libsvm(written(lines), index_base = 2), "index_base is 2")
})

test_that("a compressed file that was cut off is refused", {
  for (connect in list(gzfile, bzfile, xzfile)) {
    # Any part of this text is valid, so only the decompression can notice.
    path <- written(as.character(1:20000), connect)
    writeBin(readBin(path, "raw", file.size(path) * 0.9), path)
    expect_refusal(read_libsvm(path), "cannot be read")
  }
})
