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
  expect_warning(predict(path, as.matrix(mtcars[-11L])), "column 1 of newx is mpg")
  expect_warning(predict(path, mtcars[-11L]), "column 1 of newx is mpg")
  expect_refusal(predict(path, cars_x, offset = cars_y), "use newoffset")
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
  expect_spans(plot(path, xlab = "own"), log(path$lambda))
  expect_spans(plot(path, "dev"), path$dev.ratio)
  expect_spans(plot(path, "norm"), colSums(abs(dense_coef(path)[-1L, ])))
  expect_spans(plot(path, which = "convergence"), path$trace$passes)
  cv <- cv.vrsolver(iris_x, iris$Species, "multinomial", c(0.1, 0.01))
  expect_spans(plot(cv), log(cv$lambda))
  expect_spans(plot(cv, sign.lambda = -1), -log(cv$lambda))
  expect_spans(plot(cv$vrsolver.fit), log(cv$lambda))
  expect_spans(plot(cv$vrsolver.fit, type.coef = "2norm"), log(cv$lambda))
  norms <- sqrt(apply(array(dense_coef(cv$vrsolver.fit)^2, c(5L, 3L, 2L))[-1L, , ], c(1, 3), sum))
  used <- norms[rowSums(norms) > 0, ]
  expect_equal(graphics::par("usr")[3:4], grDevices::extendrange(used, f = 0.04))
  minimum <- centre_of(1:5)
  expect_spans(plot(minimum), minimum$trace$passes)
})

test_that("the labels of a path do not overlap", {
  label_heights <- function(fit) {
    file <- tempfile()
    grDevices::pdf(file, compress = FALSE, useKerning = FALSE)
    plot(fit, label = TRUE)
    grDevices::dev.off()
    labels <- grep("Tm \\(V[0-9]+\\) Tj", readLines(file), value = TRUE, useBytes = TRUE)
    sort(as.double(sub(".* ([0-9.]+) Tm .*", "\\1", labels)))
  }
  # In points; the letters are 6 high.
  few <- label_heights(vrsolver(unname(cars_x), cars_y, nlambda = 10))
  expect_length(few, 10L)
  expect_gt(min(diff(few)), 6)
  many <- label_heights(vrsolver(diag(200L), sqrt(1:200), alpha = 0, nlambda = 3))
  expect_gt(length(many), 20L)
  expect_gt(min(diff(many)), 6)
})

test_that("exact = TRUE refits, from kept rows or from given ones", {
  weights <- 1 + 1:32 %% 3
  fit_cars <- function(...) {
    vrsolver(cars_x, cars_y, ..., alpha = 0.5, weights = weights, upper.limits = 1, thresh = 1e-20)
  }
  wanted <- dense_coef(fit_cars(lambda = c(0.7, 0.2)))[, 2:1]
  coarse <- fit_cars(nlambda = 2)
  exactly <- function(fit, ...) dense_coef(fit, s = c(0.2, 0.7), exact = TRUE, ...)
  expect_equal(exactly(coarse, x = cars_x, y = cars_y, weights = weights), wanted, tolerance = 1e-5)
  expect_equal(exactly(fit_cars(nlambda = 2, keep.data = TRUE)), wanted, tolerance = 1e-5)
  expect_refusal(exactly(coarse, x = cars_x, y = cars_y), "pass weights =")
  expect_identical(coef(coarse, s = 1, exact = FALSE), coef(coarse, s = 1))
  cv <- cv.vrsolver(mpg ~ ., mtcars, nlambda = 3)
  expect_equal(predict(cv, mtcars, s = 0, exact = TRUE)[, 1L], fitted(lm(mpg ~ ., mtcars)))
})

test_that("a path ends early only when asked to", {
  full <- vrsolver(cars_x, cars_y)
  expect_identical(vrsolver(cars_x, cars_y, dfmax = 4)$df, full$df[1:which(full$df > 4L)[1L]])
  expect_identical(max(cv.vrsolver(cars_x, cars_y, pmax = 3)$nzero), 3L)
})
