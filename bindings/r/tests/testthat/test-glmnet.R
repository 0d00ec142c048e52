skip_if_not_installed("glmnet")

precise_glmnet <- function(...) glmnet::glmnet(..., thresh = 1e-20, maxit = 1e7)

expect_like_glmnet <- function(x, y, ..., lambda = c(0.5, 0.05, 0.005)) {
  reference <- precise_glmnet(x, y, ..., lambda = lambda)
  fit <- vrsolver(x, y, ..., lambda = lambda, tolerance = tight)
  testthat::expect_equal(dense_coef(fit), dense_coef(reference), tolerance = 1e-5)
  testthat::expect_equal(unname(fit$df), unname(reference$df))
  testthat::expect_equal(fit$dev.ratio, reference$dev.ratio, tolerance = 1e-5)
  single <- vrsolver(x, y, ..., lambda = lambda[2L], tolerance = tight)
  testthat::expect_equal(dense_coef(single)[, 1L], dense_coef(reference)[, 2L], tolerance = 1e-5)
}

test_that("lambda, alpha, standardize and intercept mean what they do in glmnet", {
  cases <- expand.grid(alpha = c(0, 0.3, 1), standardize = 0:1, intercept = 0:1)
  for (case in split(cases, seq_len(nrow(cases)))) {
    do.call(expect_like_glmnet, c(list(cars_x, cars_y), case))
    do.call(expect_like_glmnet, c(list(infert_x, infert$case, family = "binomial"), case))
  }
})

test_that("weights and offsets enter the gaussian ridge scaling", {
  for (intercept in c(TRUE, FALSE)) {
    expect_like_glmnet(cars_x, cars_y,
      alpha = 0.4, weights = 1:32 %% 4, offset = 3 * sin(1:32), intercept = intercept
    )
  }
})

test_that("an elastic net is the same in any unit of the response", {
  validate <- function(unit) {
    cv.vrsolver(cars_x, cars_y * unit,
      alpha = 0.5, offset = unit * sin(1:32), nlambda = 5, foldid = rep(1:4, 8L), tolerance = 1e-12
    )
  }
  plain <- validate(1)
  for (unit in c(1e-20, 1e20)) {
    cv <- validate(unit)
    fit <- cv$vrsolver.fit
    expect_equal(cv$lambda / unit, plain$lambda)
    expect_equal(cv$cvm / unit^2, plain$cvm, tolerance = 1e-5)
    expect_equal(dense_coef(fit) / unit, dense_coef(plain$vrsolver.fit), tolerance = 1e-5)
    expect_equal(fit$report$objective / unit^2, plain$vrsolver.fit$report$objective)
    expect_equal(fit$dev.ratio, plain$vrsolver.fit$dev.ratio, tolerance = 1e-5)
  }
})

test_that("the gaussian family object has no ridge scaling", {
  reference <- precise_glmnet(cars_x, cars_y, gaussian(), alpha = 0.5, lambda = 0.3)
  fit <- vrsolver(cars_x, cars_y, gaussian(), 0.3, 0.5, tolerance = tight)
  expect_same_coef(fit, reference)
})

test_that("penalty factors are rescaled, and columns excluded, as in glmnet", {
  expect_like_glmnet(cars_x, cars_y, alpha = 0.5, penalty.factor = c(0, 1:9))
  expect_like_glmnet(cars_x, cars_y, alpha = 0.5, penalty.factor = c(3, Inf, 0, 1:7), exclude = 5)
})

test_that("poisson and multinomial fits equal glmnet's", {
  expect_like_glmnet(quakes_x, quakes$stations, family = "poisson", alpha = 0.7)
  expect_like_glmnet(quakes_x, quakes$stations, family = "poisson", offset = sin(1:1000) / 4)
  lambda <- c(0.2, 0.05, 0.01)
  expect_like_glmnet(iris_x, iris$Species, family = "multinomial", alpha = 0.5, lambda = lambda)
  expect_like_glmnet(iris_x, iris$Species,
    family = "multinomial", alpha = 0.5, lambda = lambda, offset = matrix(sin(1:450), 150L)
  )
})

test_that("a path has glmnet's values and starts with no coefficients", {
  cases <- list(
    list(cars_x, cars_y), list(cars_x, cars_y, alpha = 0.2), list(cars_x, cars_y, alpha = 0),
    list(cars_x[1:8, ], cars_y[1:8]), list(cars_x, cars_y, penalty.factor = 0:9),
    list(infert_x, infert$case, family = "binomial", alpha = 0.5),
    list(iris_x, iris$Species, family = "multinomial")
  )
  for (case in cases) {
    reference <- do.call(glmnet::glmnet, c(case, thresh = 1e-12, maxit = 1e7))
    fit <- do.call(vrsolver, case)
    expect_length(fit$lambda, 100L)
    expect_equal(fit$lambda[seq_along(reference$lambda)], reference$lambda, tolerance = 1e-5)
    expect_equal(fit$df[1:2], reference$df[1:2])
  }
})

test_that("interpolated predictions have glmnet's shape and values", {
  lambda <- c(0.1, 0.03, 0.01)
  s <- c(0.02, 0.1)
  for (y in list(iris$Species, iris$Species == "versicolor")) {
    family <- if (is.factor(y)) "multinomial" else "binomial"
    reference <- precise_glmnet(iris_x, y, family, alpha = 0.5, lambda = lambda)
    fit <- vrsolver(iris_x, y, family, lambda, 0.5, tolerance = tight)
    for (type in c("link", "response")) {
      expect_equal(
        unname(predict(fit, iris_x, s, type)), unname(predict(reference, iris_x, s, type)),
        tolerance = 1e-5
      )
    }
    expect_identical(
      as.character(predict(fit, iris_x, s, "class")), c(predict(reference, iris_x, s, "class"))
    )
  }
})

test_that("cross-validation over the same folds equals glmnet's", {
  cases <- list(
    list(cars_x, cars_y, weights = 1 + 1:32 %% 3),
    list(quakes_x, quakes$stations, family = "poisson"),
    list(infert_x, infert$case, family = "binomial"),
    list(infert_x, infert$case, family = "binomial", type.measure = "mse"),
    list(infert_x, infert$case, family = "binomial", type.measure = "class"),
    list(iris_x, iris$Species, family = "multinomial", alpha = 0.5),
    list(iris_x, iris$Species, family = "multinomial", alpha = 0.5, type.measure = "mse")
  )
  for (case in cases) {
    case <- c(case, list(lambda = 2^(0:-7), foldid = rep_len(1:4, nrow(case[[1L]]))))
    reference <- do.call(glmnet::cv.glmnet, c(case, thresh = 1e-16, maxit = 1e7))
    cv <- do.call(cv.vrsolver, c(case, tolerance = 1e-12))
    fields <- c("lambda", "cvm", "cvsd", "lambda.min", "lambda.1se")
    expect_equal(cv[fields], lapply(reference[fields], unname), tolerance = 1e-4)
    expect_same_coef(cv, reference, tolerance = 1e-4)
  }
})

test_that("limits, grouped classes and matrices of counts mean what they do in glmnet", {
  expect_like_glmnet(cars_x, cars_y, alpha = 0.5, lower.limits = -1, upper.limits = (1:10) / 10)
  expect_like_glmnet(cars_x, cars_y, lower = 0, exclude = 4)
  expect_like_glmnet(cars_x[, 1:4], as.matrix(mtcars[c("gear", "carb")]), family = "binomial")
  for (y in list(iris$Species, diag(3L)[iris$Species, ])) {
    expect_like_glmnet(iris_x, y,
      family = "multinomial", type.multinomial = "grouped", alpha = 0.7, lambda = c(0.2, 0.05, 0.01)
    )
  }
})

test_that("a filter chooses the columns to exclude", {
  small <- function(x, ...) which(colMeans(x) < 4)
  expect_like_glmnet(cars_x, cars_y, exclude = small)
})

test_that("a gamma path equals glmnet's", {
  reference <- glmnet::glmnet(quakes_x, quakes$stations, Gamma("log"), nlambda = 5, thresh = 1e-16)
  fit <- vrsolver(quakes_x, quakes$stations, Gamma("log"), nlambda = 5, thresh = 1e-16)
  expect_equal(fit$lambda, reference$lambda)
  expect_same_coef(fit, reference, tolerance = 1e-3)
})

test_that("held-out predictions and their scores equal glmnet's", {
  cases <- list(
    list(cars_x, cars_y, family = "gaussian", type = "mae"),
    list(infert_x, infert$case, family = "binomial", type = "auc"),
    list(iris_x, iris$Species, family = "multinomial", type = "class", alpha = 0.5)
  )
  for (case in cases) {
    y <- case[[2L]]
    case <- c(case, list(lambda = 2^(0:-6), foldid = rep_len(1:4, length(y)), keep = TRUE))
    reference <- do.call(glmnet::cv.glmnet, c(case, thresh = 1e-16, maxit = 1e7))
    cv <- do.call(cv.vrsolver, c(case, thresh = 1e-16, maxit = 1e7))
    fields <- c("cvm", "cvsd", "lambda.1se", "foldid")
    expect_equal(cv[fields], lapply(reference[fields], unname), tolerance = 1e-4)
    expect_equal(cv$fit.preval, reference$fit.preval, tolerance = 1e-4, ignore_attr = "classnames")
    scores <- glmnet::assess.glmnet(reference$fit.preval, newy = y, family = case$family)
    expect_equal(assess.vrsolver(cv$fit.preval, newy = y, family = case$family), scores,
      tolerance = 1e-4, ignore_attr = TRUE
    )
    scores <- glmnet::assess.glmnet(reference, case[[1L]], y)
    expect_equal(assess.vrsolver(cv, case[[1L]], y), scores, tolerance = 1e-4, ignore_attr = TRUE)
  }
})

test_that("ROC curves and confusion tables equal glmnet's", {
  fit <- vrsolver(infert_x, infert$case, "binomial", c(0.05, 0.01))
  margins <- predict(fit, infert_x)
  curves <- glmnet::roc.glmnet(margins, newy = infert$case)
  expect_equal(roc.vrsolver(fit, infert_x, infert$case), curves, ignore_attr = TRUE)
  reference <- glmnet::confusion.glmnet(margins, newy = infert$case, family = "binomial")[[2L]]
  expect_equal(c(confusion.vrsolver(fit, infert_x, infert$case, s = 0.01)), c(reference))
})
