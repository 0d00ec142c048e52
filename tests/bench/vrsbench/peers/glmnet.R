# Answers the requests of glmnet.py, one a line. Arrays are files of doubles.
suppressMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1)
folder <- commandArgs(trailingOnly = TRUE)[1]

read_array <- function(name) {
  path <- file.path(folder, name)
  readBin(path, "double", file.size(path) / 8)
}

write_array <- function(values, name) {
  writeBin(as.double(values), file.path(folder, name))
}

read_problem <- function(form) {
  y <- read_array("y")
  p <- read_array("p")
  x <- Matrix::sparseMatrix(
    i = read_array("i"), p = p, x = read_array("x"),
    dims = c(length(y), length(p) - 1), index1 = FALSE
  )
  list(x = if (form == "dense") as.matrix(x) else x, y = y)
}

timed_fit <- function(problem, family, alpha, thresh) {
  lambda <- read_array("lambda")
  y <- problem$y
  if (family == "binomial") {
    y <- cbind(y < 0, y > 0) + 0 # Spares glmnet a slow conversion to a factor.
  }
  processor <- proc.time()
  wall <- Sys.time()
  fit <- glmnet::glmnet(
    problem$x, y, family,
    alpha = alpha, lambda = lambda, thresh = thresh,
    standardize = FALSE, maxit = 1e7
  )
  wall <- as.double(Sys.time() - wall, units = "secs")
  processor <- sum((proc.time() - processor)[1:2])
  write_array(fit$beta@x, "beta_x")
  write_array(fit$beta@i, "beta_i")
  write_array(fit$beta@p, "beta_p")
  write_array(fit$a0, "a0")
  c(wall, processor)
}

requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  words <- strsplit(line, " ")[[1]]
  if (words[1] == "load") {
    problem <- read_problem(words[2])
    cat("loaded\n")
  } else {
    numbers <- as.double(words[3:4])
    cat(timed_fit(problem, words[2], numbers[1], numbers[2]), "\n")
  }
  flush(stdout())
}
