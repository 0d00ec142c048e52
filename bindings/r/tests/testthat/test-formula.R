expect_like_lm <- function(fit, reference, newdata) {
  testthat::expect_equal(coef(fit)[, 1L][names(coef(reference))], coef(reference))
  testthat::expect_equal(fitted(fit), fitted(reference))
  testthat::expect_equal(residuals(fit), residuals(reference))
  testthat::expect_equal(predict(fit)[, 1L], predict(reference))
  testthat::expect_equal(predict(fit, newdata)[, 1L], predict(reference, newdata))
  testthat::expect_equal(vcov(fit), vcov(reference))
  testthat::expect_equal(confint(fit, level = 0.9), confint(reference, level = 0.9))
  testthat::expect_equal(c(AIC(fit), BIC(fit)), c(AIC(reference), BIC(reference)))
  testthat::expect_identical(nobs(fit), nobs(reference))
}

test_that("the arguments of lm mean the same", {
  air <- transform(airquality, Month = factor(Month))
  calls <- alist(
    lm(Ozone ~ Solar.R + Month, air),
    lm(Ozone ~ Solar.R + Month, air, na.action = na.exclude),
    lm(Ozone ~ poly(Wind, 2) + Month, air, subset = Month != 5, weights = Day %% 3),
    lm(Ozone ~ Wind + offset(Temp), air, offset = Solar.R / 10, subset = -(1:9)),
    lm(Ozone ~ Wind * Month, air, contrasts = list(Month = "contr.sum"), subset = c(1:153, 1:3)),
    lm("Ozone ~ 0 + Month + I(Day > 9)", as.list(air))
  )
  for (call in calls) {
    reference <- eval(call)
    call[[1L]] <- quote(vrsolver)
    call$lambda <- 0
    expect_like_lm(eval(call), reference, air[c(40L, 96L, 150L), ])
  }
})

test_that("missing values and new levels are met as lm meets them", {
  expect_output(print(vrsolver(Ozone ~ Wind, airquality, lambda = 1)), "37 observations deleted")
  expect_error(vrsolver(Ozone ~ Wind, airquality, na.action = na.fail), "missing values")
  fit <- vrsolver(Sepal.Length ~ Species, iris, lambda = 0.1, subset = Species != "setosa")
  expect_error(predict(fit, iris), "new level")
})

test_that("intercept = FALSE gives the first factor every level", {
  fit <- vrsolver(breaks ~ tension, warpbreaks, intercept = FALSE, lambda = 0)
  expect_equal(predict(fit, warpbreaks[1L, ])[1L], 36.3889, tolerance = 1e-6)
})

test_that("weights come from where the formula was written before the caller", {
  formula <- local({
    w <- 1:32
    mpg ~ wt
  })
  w <- 32:1
  expect_warning(fit <- vrsolver(formula, mtcars, lambda = 0, weights = w), "not the caller's")
  expect_equal(coef(fit)[, 1L], coef(lm(formula, mtcars, weights = w)))
  in_caller <- function(weights) vrsolver(formula, mtcars, lambda = 0, weights = weights)
  expect_same_coef(in_caller(1:32), fit)
  passing_on <- function(...) vrsolver(formula, mtcars, lambda = 0, ...)
  expect_equal(coef(passing_on(weights = hp))[, 1L], coef(lm(formula, mtcars, weights = hp)))
})

test_that("an offset is never counted twice or left out in silence", {
  fit <- vrsolver(stations ~ depth + offset(log(mag)), quakes, "poisson", 0.1)
  expect_warning(moved <- predict(fit, quakes, newoffset = quakes$lat), "would count it twice")
  expect_equal(moved, predict(fit, quakes) + quakes$lat)
  fit <- vrsolver(stations ~ depth, quakes, "poisson", 0.1, offset = log(quakes$mag))
  expect_refusal(predict(fit, quakes[1000:1, ]), "needs newoffset")
})

test_that("a data frame can be piped in", {
  reference <- lm(mpg ~ wt + hp, mtcars)
  fits <- list(
    mtcars |> vrsolver(formula = mpg ~ wt, lambda = 0), mtcars |> vrsolver(mpg ~ wt, lambda = 0)
  )
  for (fit in fits) expect_equal(coef(update(fit, . ~ . + hp))[, 1L], coef(reference))
  expect_s3_class(mtcars |> cv.vrsolver(formula = mpg ~ wt, nlambda = 3), "cv.vrsolver")
})

test_that("a dot stands for 20,000 columns", {
  set.seed(1)
  x <- matrix(rnorm(2e5), 10L, dimnames = list(NULL, paste0("gene", 1:20000)))
  data <- data.frame(id = 1:10, x, y = x[, 19999L])
  fit <- vrsolver(y ~ . - id, data, lambda = 0.1)
  expect_identical(rownames(fit$beta), colnames(x))
  expect_same_coef(fit, vrsolver(x, data$y, lambda = 0.1))
  expect_refusal(vrsolver(y ~ . * id, data), "or give a matrix")
})

test_that("a wide formula codes its factors as a narrow one does", {
  set.seed(1)
  data <- data.frame(y = rnorm(400L), matrix(rnorm(400L * 260L), 400L), z = runif(400L))
  data[c("X3", "X255")] <- list(gl(4L, 100L), rep_len(c("a", "b", "c"), 400L))
  data$X258[7L] <- NA
  for (formula in c(y ~ . - 1, y ~ . + z:X3 + offset(z))) {
    reference <- lm(formula, data)
    fit <- vrsolver(formula, data, lambda = 0)
    expect_setequal(c(rownames(fit$beta), "(Intercept)"), c(names(coef(reference)), "(Intercept)"))
    expect_equal(predict(fit, data[1:9, ])[, 1L], predict(reference, data[1:9, ]))
  }
})

test_that("foldid may include the rows that are left out", {
  folds <- rep_len(1:3, 153L)
  validate <- function(folds) cv.vrsolver(Ozone ~ ., airquality, nlambda = 4, foldid = folds)$cvm
  expect_equal(validate(folds), validate(folds[complete.cases(airquality)]))
})
