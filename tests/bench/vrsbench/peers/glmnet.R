# Answers the requests of glmnet_process.py, each with one line. Arrays are files of doubles.
suppressMessages(library(glmnet))
early_stop <- glmnet.control()[c("fdev", "devmax")]
folder <- commandArgs(trailingOnly = TRUE)[1]

read_array <- function(name) {
  path <- file.path(folder, name)
  readBin(path, "double", file.size(path) / 8)
}

write_array <- function(values, name) {
  writeBin(as.double(values), file.path(folder, name))
}

read_problem <- function(form, family) {
  y <- read_array("y")
  p <- read_array("p")
  x <- Matrix::sparseMatrix(
    i = read_array("i"), p = p, x = read_array("x"),
    dims = c(length(y), length(p) - 1), index1 = FALSE
  )
  indicators <- y
  if (family %in% c("binomial", "multinomial")) {
    indicators <- outer(y, sort(unique(y)), "==") + 0 # The form that glmnet need not convert.
    y <- factor(y)
  }
  if (family == "proportions") indicators <- cbind(1 - y, y)
  if (family == "cox") indicators <- cbind(time = y, status = read_array("events"))
  if (form == "dense") x <- as.matrix(x)
  optional <- function(name) if (length(values <- read_array(name)) > 0) values
  list(
    x = x, y = y, indicators = indicators, family = family,
    weights = optional("weights"), offsets = optional("offsets")
  )
}

# The defaults, replaced by any words of the form name=number.
read_model <- function(words) {
  model <- list(lower = -Inf, upper = Inf, intercept = 1, grouped = 0, parameter = NA)
  for (pair in strsplit(words, "=")) model[[pair[1]]] <- as.double(pair[2])
  model
}

family_of <- function(name, parameter) {
  switch(name,
    proportions = "binomial",
    gamma = Gamma("log"),
    tweedie = statmod::tweedie(parameter, 0),
    negative_binomial = MASS::negative.binomial(parameter),
    name
  )
}

timed <- function(call) {
  processor <- proc.time()
  wall <- Sys.time()
  fit <- force(call)
  wall <- as.double(Sys.time() - wall, units = "secs")
  list(fit = fit, seconds = c(wall, sum((proc.time() - processor)[1:2])))
}

at_defaults <- function(solver, problem, alpha) {
  do.call(glmnet::glmnet.control, early_stop)
  set.seed(1)
  timed(solver(problem$x, problem$y, family = problem$family, alpha = alpha))
}

at_threshold <- function(problem, alpha, thresh, standardize, updates, model) {
  glmnet::glmnet.control(fdev = 0, devmax = 1)
  lambda <- read_array("lambda")
  if (updates == "default") updates <- if (ncol(problem$x) < 500) "covariance" else "naive"
  family <- family_of(problem$family, model$parameter)
  # A family object is fitted by an outer loop, which has a tolerance of its own.
  if (is.list(family)) glmnet::glmnet.control(epsnr = thresh, mxitnr = 100)
  timed(glmnet::glmnet(
    problem$x, problem$indicators, family,
    weights = problem$weights, offset = problem$offsets, intercept = model$intercept == 1,
    lower.limits = model$lower, upper.limits = model$upper,
    type.multinomial = if (model$grouped == 1) "grouped" else "ungrouped",
    alpha = alpha, lambda = lambda, thresh = thresh,
    standardize = standardize, type.gaussian = updates, maxit = 1e7
  ))
}

write_fit <- function(fit) {
  if (inherits(fit, "cv.glmnet")) fit <- fit$glmnet.fit
  beta <- if (is.list(fit$beta)) do.call(rbind, fit$beta) else fit$beta
  write_array(beta@x, "beta_x")
  write_array(beta@i, "beta_i")
  write_array(beta@p, "beta_p")
  write_array(if (is.null(fit$a0)) 0 * fit$lambda else fit$a0, "a0")
  write_array(fit$lambda, "fitted_lambda")
  nrow(beta)
}

# R loads code on first use, which no timing should include.
invisible(glmnet(Matrix::Matrix(diag(20)[, 1:2], sparse = TRUE), rep(0:1, 10), "binomial"))

requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  words <- strsplit(line, " ")[[1]]
  if (words[1] == "load") {
    last <- NULL
    problem <- read_problem(words[2], words[3])
    invisible(gc())
    cat("loaded\n")
  } else if (words[1] == "write") {
    cat(write_fit(last$fit), "\n")
  } else {
    alpha <- as.double(words[2])
    last <- switch(words[1],
      path = at_defaults(glmnet, problem, alpha),
      folds = at_defaults(cv.glmnet, problem, alpha),
      fit = at_threshold(
        problem, alpha, as.double(words[3]), as.logical(words[4]), words[5],
        read_model(words[-(1:5)])
      )
    )
    cat(last$seconds, "\n")
  }
  flush(stdout())
}
