test_that("on orthonormal columns, a group shrinks by its weight", {
  y <- c(3, 4, 1, -1, 6)
  fit <- function(...) {
    dense_coef(vrsolver(sqrt(5) * diag(5L), sqrt(5) * y,
      lambda = 2, groups = c("b", "b", "c", "c", "a"), standardize = FALSE, intercept = FALSE,
      tolerance = tight, ...
    ))[-1L]
  }
  expect_equal(fit(), c(c(3, 4) * (1 - 2 * sqrt(2) / 5), 0, 0, 4), tolerance = 1e-6)
  expect_equal(fit(group.weights = c(b = 1, a = 2, c = 1)), c(1.8, 2.4, 0, 0, 2), tolerance = 1e-6)
  expect_equal(fit(group.weights = c(9, 1, 1), exclude = 5), c(1.8, 2.4, 0, 0, 0), tolerance = 1e-6)
})

test_that("group_factors keeps or drops each term whole", {
  by_formula <- cv.vrsolver(weight ~ Diet + Time, ChickWeight, group_factors = TRUE, nlambda = 20)
  expect_setequal(by_formula$nzero, c(0L, 1L, 4L))
  by_frame <- vrsolver(ChickWeight[c("Diet", "Time")], ChickWeight$weight, group_factors = TRUE)
  expect_setequal(by_frame$df, c(0L, 1L, 5L))
})

test_that("limits hold in any unit of the response, and for a finite sum", {
  fit <- function(unit) {
    dense_coef(vrsolver(cars_x, cars_y * unit, "gaussian", 0.1 * unit, 0.5,
      lower.limits = 0.1 * unit, tolerance = tight
    )) / unit
  }
  expect_identical(min(fit(1)[-1L]), 0.1)
  expect_equal(fit(1e9), fit(1), tolerance = 1e-5)
  expect_equal(centre_of(1:9, upper.limits = 3)$par, 3)
})

test_that("class weights are weights of rows", {
  fit <- function(...) vrsolver(infert_x, infert$case, "binomial", 0.01, ..., tolerance = tight)
  fields <- c("a0", "beta", "nulldev", "dev.ratio")
  pairs <- list(
    list(fit(class.weights = c(`1` = 3)), fit(weights = 1 + 2 * infert$case)),
    list(fit(class.weights = "balanced"), fit(weights = 124 / c(165, 83)[infert$case + 1]))
  )
  for (pair in pairs) expect_equal(pair[[1L]][fields], pair[[2L]][fields], tolerance = 1e-5)
  expect_refusal(fit(class.weights = c(yes = 2)), "names(class.weights)[1] is yes")
})

test_that("bad limits and groups are refused in R's terms", {
  fit <- function(...) vrsolver(cars_x, cars_y, ...)
  expect_refusal(fit(lower.limits = -7:2, upper.limits = 1), "lower.limits[10] is 2")
  expect_refusal(fit(upper.limits = 1:3), "upper.limits has 3 values")
  expect_refusal(fit(lower.limits = 1), "give lambda")
  expect_refusal(fit(groups = c(1:9, NA)), "groups[10] is NA")
  expect_refusal(fit(groups = c(1:9, 9), penalty.factor = 1:10), "[9] and penalty.factor[10]")
  expect_refusal(fit(groups = 1:10, lower.limits = 0), "limits and groups")
})
