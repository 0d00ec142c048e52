cars_x <- as.matrix(mtcars[-1L])
cars_y <- mtcars$mpg
iris_x <- as.matrix(iris[1:4])
infert_x <- as.matrix(infert[c("age", "parity", "induced", "spontaneous")])
quakes_x <- as.matrix(quakes[1:4])

# Coefficients are only as close as the square root of the objective's error.
tight <- 1e-13

dense_coef <- function(fit, ...) {
  coefficients <- coef(fit, ...)
  if (!is.list(coefficients)) coefficients <- list(coefficients)
  unname(do.call(rbind, lapply(coefficients, as.matrix)))
}

expect_same_coef <- function(fit, reference, tolerance = 1e-5) {
  testthat::expect_equal(dense_coef(fit), dense_coef(reference), tolerance = tolerance)
}

expect_refusal <- function(code, message) {
  testthat::expect_error(code, message, fixed = TRUE, class = "vrsolver_error")
}

without_timings <- function(fit) fit[c("a0", "beta", "lambda", "dev.ratio")]

squared_loss <- function(before = function() NULL) {
  value <- function(y, eta) {
    before()
    (eta - y)^2 / 2
  }
  vrs_loss(value, function(y, eta) eta - y)
}

# The mean of these terms is least at the mean of the points.
centre_of <- function(points, ..., before = function() NULL) {
  gradient <- function(par, i) {
    before()
    par - points[i]
  }
  vrs_minimize(0, function(par, i) (par - points[i])^2 / 2, gradient, length(points), ...)
}
