test_that("a factor's classes at several lambda serve as a factor and as characters", {
  y <- factor(iris$Species, c("virginica", "unused", "setosa", "versicolor"))
  fit <- vrsolver(iris_x, y, "multinomial", c(0.1, 0.01))
  classes <- predict(fit, iris_x, type = "class")
  columns <- lapply(fit$lambda, function(s) predict(fit, iris_x, s, "class"))
  labels <- matrix(sapply(columns, as.character), 150L, dimnames = list(NULL, c("s0", "s1")))

  expect_identical(classes[, 2L], columns[[2L]])
  expect_identical(classes[1:3, ][, "s1"], columns[[2L]][1:3])
  expect_identical(as.integer(classes), c(sapply(columns, as.integer)))
  expect_identical(as.numeric(classes), as.numeric(sapply(columns, as.integer)))
  expect_identical(levels(classes), levels(y))

  expect_true(is.character(classes) && isTRUE(all.equal(classes, labels)))
  expect_identical(classes == y, labels == y)
  expect_identical(apply(classes, 2L, unique), apply(labels, 2L, unique))
  expect_identical(data.frame(classes), data.frame(labels))
  expect_identical(capture.output(classes), capture.output(labels))
  expect_identical(c(table(classes))[levels(iris$Species)], c(table(labels)))
})

test_that("classes that are named by numbers give codes or those numbers, with a warning", {
  y <- factor(c(0, 0, 1, 1))
  classes <- predict(vrsolver(cbind(1:4), y, "binomial", c(0.1, 0.01)), 1:4, type = "class")
  expect_warning(expect_identical(as.integer(classes[, 2L]), c(1L, 1L, 2L, 2L)), "named by numbers")
  expect_warning(expect_identical(as.numeric(classes[, 2L]), c(0, 0, 1, 1)), "named by numbers")
  expect_warning(expect_identical(as.numeric(classes), rep(c(0, 0, 1, 1), 2L)), "named by numbers")
  expect_identical(expect_silent(c(table(classes[, 2L], y))), c(2L, 0L, 0L, 2L))
})

test_that("classes keep a type such as Date at several lambda", {
  y <- as.Date("2020-01-01") + c(0, 0, 1, 1)
  fit <- vrsolver(cbind(1:4), y, "binomial", c(0.1, 0.01))
  expect_identical(predict(fit, 1:4, type = "class")[, 2L], y)
})

test_that("what the first release accepted still gives its result", {
  fit <- vrsolver(cars_x, cars_y, lambda = 0)
  renamed <- `colnames<-`(cars_x, toupper(colnames(cars_x)))
  expect_warning(expect_identical(predict(fit, renamed), predict(fit, cars_x)), "newx is CYL")
  expect_warning(expect_identical(summary(fit, digits = 3), summary(fit)), "unused argument")
  cv <- cv.vrsolver(cars_x, mtcars$am, "binomial", 0.1, type.measure = "m", exclude = 8)
  expect_identical(cv$name, "Mean-Squared Error")
})

test_that("the fits that each release saved give what they gave then", {
  for (file in test_path("saved", c("fits_1_0.rds", "fits_1_1.rds"))) {
    for (case in readRDS(file)) {
      expect_equal(coef(case$fit), case$coefficients)
      expect_equal(predict(case$fit, case$newx, type = "response"), case$response)
      expect_equal(summary(case$fit)$fits, case$summary$fits)
      expect_equal(coef(summary(case$fit)), coef(case$summary), tolerance = 1e-10)
      expect_output(print(case$fit), "Lambda")
      expect_output(print(case$summary), "converged")
      expect_identical(nobs(case$fit), 32L)
      if (requireNamespace("generics", quietly = TRUE)) {
        expect_identical(generics::glance(case$fit)$nobs, 32L)
      }
    }
  }
})
