# Default calls on small dense data, where the R code around the library counts.

median_ms <- function(work, times) {
  work()
  seconds <- replicate(times, {
    start <- Sys.time()
    work()
    as.double(Sys.time() - start, units = "secs")
  })
  1000 * stats::median(seconds)
}

time_package <- function(fit, validate, x, y) {
  path <- fit(x, y)
  c(
    lambdas = length(path$lambda), path = median_ms(function() fit(x, y), 21L),
    single = median_ms(function() fit(x, y, lambda = 0.5), 21L),
    predict = median_ms(function() stats::predict(path, x), 21L),
    cv = median_ms(function() validate(x, y), 3L)
  )
}

set.seed(1)
for (shape in list(c(100L, 20L), c(1000L, 60L), c(100L, 6000L))) {
  x <- matrix(stats::rnorm(prod(shape)), shape[1L])
  y <- drop(x[, 1:5] %*% 1:5) + stats::rnorm(shape[1L], sd = 3)
  cat("\n", shape[1L], " x ", shape[2L], ", in milliseconds\n", sep = "")
  print(round(rbind(
    vrsolver = time_package(vrsolver::vrsolver, vrsolver::cv.vrsolver, x, y),
    glmnet = time_package(glmnet::glmnet, glmnet::cv.glmnet, x, y)
  ), 1L))
}
