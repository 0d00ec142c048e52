expect_like_glm <- function(formula, data, family) {
  reference <- glm(formula, family, data, control = list(epsilon = 1e-13))
  fit <- vrsolver(formula, data, family = family, lambda = 0, tolerance = tight)
  expected <- coef(reference)
  if (!"(Intercept)" %in% names(expected)) expected <- c(`(Intercept)` = 0, expected)
  testthat::expect_equal(as.matrix(coef(fit)), cbind(s0 = expected), tolerance = 1e-6)
  testthat::expect_equal(deviance(fit), deviance(reference))
  testthat::expect_equal(fit$nulldev, reference$null.deviance, tolerance = 1e-7)
  testthat::expect_equal(
    predict(fit, data[3:5, ], type = "response")[, 1L], fitted(reference)[3:5],
    tolerance = 1e-6
  )
}

test_that("unpenalised fits equal glm's", {
  expect_like_glm(mpg ~ ., mtcars, "gaussian")
  expect_like_glm(Employed ~ ., longley, gaussian)
  expect_like_glm(case ~ age + education + spontaneous * induced, infert, "binomial")
  expect_like_glm(breaks ~ wool * tension, warpbreaks, poisson())
})

test_that("formulas mean what they do in glm", {
  expect_like_glm(log(Volume) ~ poly(Girth, 2) + scale(Height), trees, "gaussian")
  expect_like_glm(count ~ spray - 1, InsectSprays, "poisson")
  expect_like_glm(stations ~ depth + offset(log(mag)), quakes, "poisson")
  expect_like_glm(breaks ~ 1, warpbreaks, "poisson")
  expect_like_glm(Sepal.Length ~ Species, iris[51:150, ], "gaussian")
})

test_that("weights and offsets may name columns of the data", {
  passengers <- as.data.frame(Titanic)
  fit <- vrsolver(Survived ~ Class + Sex, passengers,
    family = "binomial", lambda = 0, weights = Freq, offset = (Age == "Child") / 2,
    tolerance = tight
  )
  reference <- glm(Survived ~ Class + Sex, binomial, passengers, Freq,
    offset = (Age == "Child") / 2
  )
  expect_equal(coef(fit)[, 1L], coef(reference), tolerance = 1e-6)
  expect_equal(predict(fit, passengers)[, 1L], predict(reference), tolerance = 1e-6)
  expect_equal(
    predict(fit, newdata = passengers, newoffset = (passengers$Age == "Child") / 2)[, 1L],
    predict(reference),
    tolerance = 1e-6
  )
})

test_that("update() refits", {
  fit <- vrsolver(data = mtcars, formula = mpg ~ wt, lambda = 1)
  expect_equal(coef(update(fit, lambda = 0))[, 1L], coef(lm(mpg ~ wt, mtcars)), tolerance = 1e-4)
  by_position <- vrsolver(mpg ~ wt, mtcars, "gaussian", 0)
  expect_same_coef(update(by_position, lambda = 1), fit)
})

test_that("proportions and counts are binomial, not classes", {
  dose <- matrix(1:6)
  p <- c(0.2, 0.2, 0.4, 0.2, 0.4, 0.4)
  counts <- cbind(dead = 5 * p, alive = 5 - 5 * p)
  fits <- list(
    vrsolver(dose, p, binomial(), 0, weights = rep(5, 6L)), vrsolver(dose, counts, binomial, 0),
    vrsolver(dose, counts[, 2:1], "binomial", 0), vrsolver(counts ~ dose, NULL, "binomial", 0)
  )
  for (fit in fits) expect_equal(dense_coef(fit)[, 1L], c(-1.546963, 0.193686), tolerance = 1e-6)
  expect_identical(predict(fits[[2L]], c(1, 20), type = "class"), c("alive", "dead"))
  expect_warning(vrsolver(dose, p, "binomial", 0.1), "for proportions use family = binomial()")
})

test_that("a family by name is its object", {
  skip_if_not_installed("MASS")
  skip_if_not_installed("statmod")
  fit <- function(...) vrsolver(breaks ~ ., warpbreaks, ..., lambda = 0.01, tolerance = tight)
  pairs <- list(
    list(fit("gamma"), fit(Gamma("log"))),
    list(fit("tweedie"), fit(statmod::tweedie(1.5, 0))),
    list(fit("negative_binomial", nb_size = 1 / 3), fit(MASS::negative.binomial(1 / 3)))
  )
  for (pair in pairs) expect_equal(residuals(pair[[1L]]), residuals(pair[[2L]]), tolerance = 1e-6)
  expect_refusal(fit(Gamma()), "use the log link")
  expect_refusal(vrsolver(count ~ spray, InsectSprays, "gamma"), "y[25] is 0; values must be posi")
})
