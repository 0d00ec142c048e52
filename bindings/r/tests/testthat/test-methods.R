path <- vrsolver(cars_x, cars_y, nlambda = 10)

test_that("coefficients are named, with the intercept first", {
  expect_identical(rownames(coef(path)), c("(Intercept)", colnames(cars_x)))
  unnamed <- vrsolver(unname(cars_x[, 1:2]), cars_y, lambda = 1)
  expect_identical(rownames(coef(unnamed)), c("(Intercept)", "V1", "V2"))
  expect_named(coef(vrsolver(iris_x, iris$Species, "multinomial", 0.1)), levels(iris$Species))
  expect_identical(
    predict(path, s = 1, type = "nonzero")[[1L]], which(dense_coef(path, s = 1)[-1L] != 0)
  )
})

test_that("prediction takes one row or none, and refuses what it cannot honour", {
  expect_equal(c(predict(path, cars_x[2L, ])), unname(predict(path, cars_x)[2L, ]))
  expect_identical(dim(predict(path, cars_x[0L, ])), c(0L, 10L))
  expect_refusal(predict(path, cars_x[, 1:3]), "newx has 3 columns; the fit has 10")
  expect_refusal(predict(path, cars_x[, 10:1]), "column 1 of newx is carb")
  expect_refusal(predict(path, cars_x, type = "class"), "has no classes")
  expect_refusal(predict(path, cars_x, lambda = 1), "unused argument: lambda")
  expect_refusal(predict(path), "newx")
  expect_warning(coef(path, s = 0), "outside the fitted values")
  expect_equal(expect_silent(dense_coef(path, s = 100))[, 1L], c(mean(cars_y), rep(0, 10L)))
})

test_that("the library's options pass through", {
  expect_true(all(c("tolerance", "method", "threads") %in% vrs_options()$name))
  fit <- vrsolver(matrix(c(-2, 0, 2)), -1:1,
    l1 = 0.1, l2 = 0.1, intercept = FALSE, standardize = FALSE, tolerance = tight
  )
  expect_equal(dense_coef(fit)[2L], (4 / 3 - 0.1) / (8 / 3 + 0.1), tolerance = 1e-6)
  huber <- vrsolver(cars_x, cars_y, loss = "huber", huber_delta = 99, lambda = 1, tolerance = tight)
  expect_same_coef(huber, vrsolver(cars_x, cars_y, lambda = 1, tolerance = tight))
  expect_length(vrsolver(cars_x, cars_y, path_length = 3)$lambda, 3L)
  named <- vrsolver(scale(infert_x), infert$case, "binomial", 0.1, 0, method = "bb_sarah")
  expect_identical(named$report$method, "bb_sarah")
  progress <- capture_messages(fit <- vrsolver(cars_x, cars_y, lambda = 1, trace.it = TRUE))
  expect_length(progress, nrow(fit$trace))
})

test_that("not converging is a warning", {
  expect_unfinished <- function(code, message) {
    expect_warning(code, message, class = "vrsolver_not_converged")
  }
  expect_unfinished(
    fit <- vrsolver(infert_x, infert$case, "binomial", 1e-3, max_passes = 1), "max_passes"
  )
  expect_false(fit$converged)
  expect_output(print(fit), "max_passes")
  expect_unfinished(vrsolver(infert_x, infert$case, "binomial", max_passes = 1), "of 100 fits")
  expect_unfinished(cv.vrsolver(infert_x, infert$case, "binomial", max_passes = 1), "converge")
  expect_unfinished(vrsolver(matrix(c(-1, 1)), 0:1, "binomial", 0), "separable")
  expect_unfinished(centre_of(1:100, max_passes = 1), "max_passes")
})

test_that("print and summary show the fit", {
  expect_output(print(path), "Df +%Dev +Lambda\n1 +0 +0.00 +5.147")
  expect_output(print(summary(path)), "gaussian, alpha = 1, 32 rows, 10 columns")
  expect_identical(summary(path)$fits$certificate, rep("duality_gap", 10L))
  cv <- cv.vrsolver(mpg ~ ., mtcars, nlambda = 10)
  expect_output(print(cv), "Mean-Squared Error")
  expect_identical(summary(cv)$fits$lambda, c(cv$lambda.min, cv$lambda.1se))
  expect_equal(
    c(predict(cv, newdata = mtcars, s = "lambda.min")),
    c(predict(cv$vrsolver.fit, cars_x, cv$lambda.min))
  )
  expect_output(print(centre_of(1:3)), "Value 0.33333")
})

test_that("plots span their data", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_spans <- function(drawing, values) {
    expect_silent(drawing)
    expect_equal(graphics::par("usr")[1:2], grDevices::extendrange(values, f = 0.04))
  }
  expect_spans(plot(path, label = TRUE, xlab = "own"), log(path$lambda))
  expect_spans(plot(path, "dev"), path$dev.ratio)
  expect_spans(plot(path, "norm"), colSums(abs(dense_coef(path)[-1L, ])))
  expect_spans(plot(path, which = "convergence"), path$trace$passes)
  cv <- cv.vrsolver(iris_x, iris$Species, "multinomial", c(0.1, 0.01))
  expect_spans(plot(cv), log(cv$lambda))
  expect_spans(plot(cv$vrsolver.fit), log(cv$lambda))
  minimum <- centre_of(1:5)
  expect_spans(plot(minimum), minimum$trace$passes)
})
