test_that("every kind of matrix gives the fit of its dense form", {
  set.seed(1)
  base <- Matrix::rsparsematrix(12L, 12L, 0.4)
  y <- rnorm(12L)
  unit_triangle <- Matrix::triu(base, 1L)
  unit_triangle@diag <- "U"
  forms <- list(
    base, as(base, "RsparseMatrix"), as(base, "TsparseMatrix"), as(base, "unpackedMatrix"),
    as(base, "nMatrix"), as(base > 0, "RsparseMatrix"), Matrix::forceSymmetric(base),
    as(Matrix::forceSymmetric(base), "RsparseMatrix"), Matrix::tril(base), unit_triangle,
    as(Matrix::forceSymmetric(base), "packedMatrix"), Matrix::Diagonal(12L),
    Matrix::Diagonal(x = 1:12), as(12:1, "pMatrix"), as(rep(1:3, 4L), "indMatrix"),
    as.matrix(base) > 0, matrix(1:24 %% 5L, 12L), as.data.frame(as.matrix(base))
  )
  for (x in forms) {
    dense <- as.matrix(x) + 0
    reference <- vrsolver(dense, y, lambda = 0.05, alpha = 0.5, tolerance = tight)
    expect_same_coef(vrsolver(x, y, lambda = 0.05, alpha = 0.5, tolerance = tight), reference)
    expect_equal(c(predict(reference, x)), c(cbind(1, dense) %*% dense_coef(reference)))
  }
})

test_that("sparse matrices far too large to be dense are fitted", {
  size <- 2e5
  diagonal <- Matrix::Diagonal(size)
  symmetric <- Matrix::sparseMatrix(1:size, 1:size, symmetric = TRUE)
  y <- rep_len(c(-2, 2), size)
  for (x in list(diagonal, symmetric)) {
    fit <- vrsolver(x, y, l2 = 1 / size, standardize = FALSE, intercept = FALSE)
    expect_equal(c(predict(fit, x)), y / 2, tolerance = 1e-3)
  }
})

test_that("classes come back as they were given", {
  x <- matrix(c(-2, -1, 1, 2))
  given <- list(
    c(-1, -1, 1, 1), c(7L, 7L, 3L, 3L), c(TRUE, TRUE, FALSE, FALSE), c("no", "no", "ja", "ja"),
    factor(c("z", "z", "a", "a"), c("z", "unused", "a")), ordered(c(1, 1, 2, 2))
  )
  for (y in given) {
    for (family in c("binomial", "multinomial", "squared_hinge")) {
      expect_identical(predict(vrsolver(x, y, family, 0.01), x, type = "class"), y)
    }
    classes <- predict(vrsolver(x, y, "binomial", c(0.1, 0.01)), x, type = "class")
    expect_identical(unname(classes[, 2L]), y)
  }
})

test_that("a row of weight 0 is a dropped row, even with a class of its own", {
  kept <- 51:150
  weighted <- vrsolver(iris_x, iris$Species, "binomial", 0.05,
    weights = 1:150 %in% kept, tolerance = tight
  )
  dropped <- vrsolver(iris_x[kept, ], iris$Species[kept], "binomial", 0.05, tolerance = tight)
  expect_same_coef(weighted, dropped)
  expect_equal(weighted$nulldev, dropped$nulldev)
})

test_that("a constant response gives its intercept", {
  for (lambda in list(0.1, NULL)) {
    fit <- vrsolver(cars_x, rep(0.1, 32L), lambda = lambda, alpha = 0.5)
    expect_equal(dense_coef(fit)[, 1L], c(0.1, rep(0, 10L)))
  }
})

test_that("a bad value is reported where R would index it", {
  x <- cars_x
  x[7L, 3L] <- NA
  sparse <- as(x, "CsparseMatrix")
  for (form in list(x, sparse, as(sparse, "RsparseMatrix"))) {
    expect_refusal(vrsolver(form, cars_y), "x[7, 3] (column hp) is NA")
    expect_refusal(vrsolver(form, cars_y, exclude = 1), "x[7, 3] (column hp) is NA")
  }
  expect_refusal(predict(vrsolver(cars_x, cars_y, lambda = 1), x), "newx[7, 3]")
  expect_refusal(vrsolver(matrix(c(1L, NA)), 1:2), "x[2, 1] is NA")
  expect_refusal(vrsolver(matrix(c(1, 1e200)), 1:2), "x[2, 1] is 1e+200")
  expect_refusal(vrsolver(cars_x, replace(cars_y, 4L, Inf)), "y[4] is Inf")
  expect_refusal(vrsolver(iris_x, replace(iris$Species, 9L, NA), "multinomial"), "y[9] is NA")
  expect_refusal(vrsolver(cars_x, cars_y, weights = c(1, NA, 1:30)), "weights[2] is NA")
  expect_refusal(vrsolver(cars_x, cars_y, offset = c(1:31, NaN)), "offset[32] is NaN")
  expect_refusal(vrsolver(Temp ~ Ozone, airquality, na.action = NULL), "Ozone is NA in row 5")
  expect_refusal(vrsolver(Temp ~ Ozone, airquality, weights = 40 - 1:153), "weights[41] is -1")
  expect_refusal(vrsolver(cars_x, replace(cars_y, 2L, -1), "poisson"), "y[2] is -1")
})

test_that("bad arguments are refused by name", {
  fit_cars <- function(...) vrsolver(cars_x, cars_y, ...)
  expect_refusal(vrsolver(cars_x, 1:3), "y has 3 values; it must have 32")
  expect_refusal(vrsolver(cars_x[0L, ], double()), "x is a 0 x 10 matrix")
  expect_refusal(vrsolver(data.frame(day = Sys.Date() + 1:3), 1:3), "column day of x")
  expect_refusal(vrsolver(iris_x, iris$Species), "y holds classes")
  expect_refusal(vrsolver(iris_x, iris$Species, "binomial"), "use family = \"multinomial\"")
  expect_refusal(vrsolver(cars_x, rep(1, 32L), "binomial"), "y has only the class 1")
  expect_refusal(fit_cars("weibull"), "family is \"weibull\"")
  expect_refusal(fit_cars(binomial("probit")), "probit link")
  expect_refusal(fit_cars(lambda = c(1, -1)), "lambda[2] is -1")
  expect_refusal(fit_cars(alpha = 2), "alpha is 2")
  expect_refusal(fit_cars(weights = rep(0, 32L)), "all weights are 0")
  expect_refusal(fit_cars(penalty.factor = 1:2), "penalty.factor has 2 values")
  expect_refusal(fit_cars(exclude = 11), "exclude[1] is 11")
  expect_refusal(fit_cars(intercept = NA), "intercept is NA")
  expect_refusal(fit_cars(thresh = 1e-9, tolerance = 1e-9), "give only one")
  expect_refusal(fit_cars(tolerence = 1e-9), "tolerance")
  expect_refusal(fit_cars(threads = 1:2), "option threads")
  expect_refusal(fit_cars(lambda = 1, l2 = 1), "give only one pair")
  expect_refusal(fit_cars(family = "gaussian", loss = "huber"), "give only one")
  expect_refusal(cv.vrsolver(cars_x, rep(c("a", "b"), c(31, 1)), "binomial"), "class b has 1 row")
  expect_refusal(cv.vrsolver(cars_x, cars_y, nfolds = 33), "nfolds is 33")
  expect_refusal(cv.vrsolver(cars_x, cars_y, foldid = rep(1, 32L)), "foldid names one fold")
  expect_refusal(cv.vrsolver(cars_x, cars_y, type.measure = "class"), "has no classes")
})

test_that("a sparse matrix with damaged slots is refused", {
  x <- as(cars_x, "CsparseMatrix")
  short <- x
  short@p <- x@p[1:3]
  expect_refusal(vrsolver(short, cars_y), "not a valid sparse matrix")
  x@i[1L] <- 1000L
  expect_refusal(vrsolver(x, cars_y), "1000")
})

test_that("integer64 is read by value wherever it appears", {
  skip_if_not_installed("bit64")
  big <- bit64::as.integer64
  x <- c(3, 5, 4, 9, 12, 11)
  as_column <- structure(big(x), dim = c(6L, 1L))
  frame <- data.frame(x = big(x), y = big(1:6))
  fits <- list(
    vrsolver(as_column, 1:6, lambda = 0), vrsolver(frame["x"], frame$y, lambda = big(0)),
    vrsolver(y ~ x, frame, lambda = 0, weights = big(rep(2, 6L))),
    vrsolver(1:6 ~ big(x), lambda = 0, offset = big(rep(0, 6L)))
  )
  for (fit in fits) expect_equal(dense_coef(fit)[, 1L], c(0.2, 0.45))
  expect_equal(c(predict(fits[[1L]], as_column)), 0.2 + 0.45 * x)
  expect_equal(c(predict(fits[[3L]], frame)), 0.2 + 0.45 * x)
  validate <- function(as) cv.vrsolver(cars_x, cars_y, nlambda = as(3), foldid = as(1:32 %% 3))$cvm
  expect_equal(validate(big), validate(identity))
})

test_that("labelled vectors are their values", {
  labelled <- function(values) {
    structure(values, labels = c(yes = 1), class = c("haven_labelled", "vctrs_vctr", "double"))
  }
  reference <- vrsolver(am ~ wt + vs, mtcars, family = "binomial", lambda = 0.05)
  cars <- mtcars
  cars[c("am", "vs")] <- lapply(cars[c("am", "vs")], labelled)
  expect_same_coef(vrsolver(am ~ wt + vs, cars, family = "binomial", lambda = 0.05), reference)
  expect_same_coef(vrsolver(cars[c("wt", "vs")], cars$am, "binomial", 0.05), reference)
})

test_that("a matrix that R has wrapped to change its attributes is not copied", {
  x <- matrix(sin(1:1e6), 1e4)
  wrapped <- x
  colnames(wrapped) <- 1:100
  cells <- function() gc()["Vcells", "used"]
  before <- cells()
  vrsolver(wrapped, x[, 1L], lambda = 10)
  expect_lt(cells() - before, length(x) / 2)
})

test_that("weights in glmnet's place are noticed", {
  weights <- rep(1:2, each = 16L)
  expect_warning(vrsolver(cars_x, cars_y, "gaussian", weights), "fourth argument is lambda")
  expect_warning(vrsolver(mpg ~ ., mtcars, "gaussian", weights), "fourth argument is lambda")
  expect_silent(vrsolver(cars_x, cars_y, "gaussian", lambda = weights))
  expect_silent(vrsolver(cars_x, cars_y, "gaussian", 32:1))
  expect_refusal(cv.vrsolver(cars_x, cars_y, weights), "write weights =")
})

test_that("a matrix takes subset and na.action", {
  x <- as.matrix(airquality[c("Solar.R", "Wind")])
  summer <- airquality$Month > 5
  reference <- lm(Ozone ~ Solar.R + Wind, airquality, summer, Day, na.exclude)
  for (form in list(x, as(x, "CsparseMatrix"))) {
    fit <- vrsolver(form, airquality$Ozone,
      lambda = 0, weights = airquality$Day, subset = summer, na.action = na.exclude
    )
    expect_equal(fitted(fit), fitted(reference), ignore_attr = TRUE)
  }
})

test_that("a data frame's factors are expanded, and its columns found by name", {
  fit <- vrsolver(iris[-1L], iris$Sepal.Length, lambda = 0)
  reference <- lm(Sepal.Length ~ ., iris)
  expect_equal(dense_coef(fit)[, 1L], unname(coef(reference)))
  expect_equal(c(predict(fit, iris[150:149, 5:1])), unname(fitted(reference)[150:149]))
  expect_refusal(predict(fit, iris[1:4]), "newx has no column Species")

  frame <- transform(iris[-1L], Species = as.character(Species))
  indicators <- cbind(iris_x[, -1L], diag(3L)[iris$Species, ])
  ridge <- function(x, ...) vrsolver(x, iris_x[, 1L], "gaussian", 0.1, 0, ..., tolerance = tight)
  fit <- ridge(frame, penalty.factor = 1:4)
  expect_same_coef(fit, ridge(indicators, penalty.factor = c(1:4, 4, 4)))
  expect_identical(rownames(fit$beta)[4:6], paste0("Species=", levels(iris$Species)))
  expect_warning(unseen <- predict(fit, replace(frame[1L, ], "Species", "new")), "new level new")
  expect_equal(c(unseen), sum(c(1, iris_x[1L, -1L]) * dense_coef(fit)[1:4]))
  expect_equal(c(predict(ridge(iris[2:4]), iris[5:1])), c(predict(ridge(iris[2:4]), iris[2:4])))
})
