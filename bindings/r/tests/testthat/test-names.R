choices_of <- function(option) strsplit(with(vrs_options(), choices[name == option]), ",")[[1L]]

# A response for each loss of the library.
responses <- with(infert, list(
  logistic = case, squared_hinge = case, squared = age, huber = age, poisson = parity,
  multinomial = induced, binomial = induced / 2, gamma = age, tweedie = induced,
  negative_binomial = induced, cox = cbind(age, case)
))
features <- as.matrix(infert[c("spontaneous", "stratum")])

test_that("every loss and measure of the library is reached, on a cross-validated path", {
  expect_setequal(names(responses), choices_of("loss"))
  measures <- character()
  for (loss in names(responses)) {
    for (measure in vrs_measures(loss)) {
      cv <- expect_silent(cv.vrsolver(features, responses[[loss]],
        loss = loss, type.measure = measure, nlambda = 4, nfolds = 3
      ))
      expect_true(all(is.finite(cv$cvm)))
      measures <- union(measures, cv$name)
    }
    fit <- cv$vrsolver.fit
    expect_identical(fit$loss, loss)
    expect_identical(fit$df[c(1L, 4L)], c(0L, 2L))
    expect_named(assess.vrsolver(fit, features, responses[[loss]]), vrs_measures(loss))
  }
  expect_length(measures, length(choices_of("cv_measure")))
})

test_that("a score uses the parameter of its loss", {
  fit <- vrsolver(features, infert$induced, "tweedie", 0.01, tweedie_power = 1.2)
  expect_equal(248 * assess.vrsolver(fit, features, infert$induced)$deviance[[1L]], deviance(fit))
})

test_that("every option of the library can be given", {
  tuning <- list(step_size = 0.05, inner_length = 500, lipschitz = 10, strong_convexity = 0.1)
  fits <- list(
    list(loss = "huber", huber_delta = 2, l1 = 0.1, l2 = 0.1, intercept = TRUE, standardize = TRUE),
    list(loss = "tweedie", tweedie_power = 1.1, path_length = 2, path_min_ratio = 0.5),
    list(loss = "negative_binomial", nb_size = 2, lambda = 1, group_factors = TRUE),
    list(loss = "multinomial", lambda = 0.1, class_weight = "balanced", group_classes = TRUE),
    c(list(l2 = 1, method = "svrg", averaging = "last"), tuning),
    list(l2 = 1, method = "bb_svrg", theta = 20, length_factor = 2, tolerance = 1e-3, seed = 1),
    list(lambda = 0, least_norm = TRUE), list(path_max_columns = 0, path_max_entered = 1),
    list(lambda = 1, max_passes = 1e3, max_seconds = 1e3, max_memory = 1e9, threads = 2)
  )
  for (options in fits) {
    expect_true(all(do.call(vrsolver, c(list(induced ~ spontaneous, infert), options))$converged))
  }
  validation <- list(
    ties = "breslow", folds = 3, cv_measure = "concordance", keep_predictions = TRUE,
    instruction_set = "baseline", l1_ratio = 0.5
  )
  cv <- do.call(cv.vrsolver, c(list(features, responses$cox, "cox", 0.1), validation))
  expect_setequal(cv$foldid, 1:3)
  expect_true(centre_of(1:9, batch_size = 2)$converged)
  given <- c(names(unlist(fits)), names(validation), "batch_size")
  expect_identical(setdiff(vrs_options()$name, given), character())
})

test_that("glmnet's arguments are taken, also shortened", {
  cv <- cv.vrsolver(cars_x, cars_y,
    type = "mae", nfold = 32, nlam = 3, relax = FALSE, grouped = FALSE, type.gaussian = "cov",
    parallel = FALSE, alignment = "lambda", lambda.min = 0.25
  )
  expect_identical(cv$name, "Mean Absolute Error")
  expect_equal(cv$lambda / cv$lambda[1L], c(1, 0.5, 0.25))
  expect_equal(eval(cv$vrsolver.fit$call)$beta, cv$vrsolver.fit$beta)
  expect_identical(coef(cv, gamma = "gamma.min"), coef(cv))
})

test_that("what is missing is named, and a neighbour's keyword gets ours", {
  fit <- function(...) vrsolver(cars_x, cars_y, ...)
  expect_refusal(fit(relax = TRUE), "there are no relaxed fits")
  expect_refusal(coef(fit(lambda = 1), gamma = 0.5), "there are no relaxed fits")
  expect_refusal(fit("mgaussian"), "fit each column of y")
  expect_refusal(cv.vrsolver(cars_x, cars_y, exclude = function(...) 1), "a filter for each fold")
  expect_refusal(cv.vrsolver(cars_x, cars_y, grouped = FALSE), "grouped = FALSE is not built in")
  expect_refusal(fit(wts = cars_y), "wts; use weights")
  expect_refusal(fit(C = 1), "use lambda")
  expect_refusal(fit(tol = 1e-3), "use tolerance")
  expect_refusal(fit(nfolds = 3), "an argument of cv.vrsolver()")
  expect_refusal(fit(lamda = 1), "the nearest is lambda")
  expect_error(fit(colour = 1), "unused argument: colour$")
  expect_refusal(centre_of(1:3, lambda = 1), "use l1 and l2")
  expect_refusal(centre_of(1:3, lower = 1), "use lower.limits")
})

test_that("messages and progress name the caller's folds", {
  folds <- rep(c(2020, 2005, 2010, 2015), 8L)
  validate <- function(...) cv.vrsolver(cars_x, ..., lambda = 0.1, foldid = folds)
  expect_refusal(validate(1:32 == 1L, "binomial"), "class TRUE has 1 row, in fold 2020")
  progress <- capture_messages(cv <- validate(cars_y, trace.it = TRUE, keep = TRUE))
  expect_identical(
    unique(sub("  fit .*", "", progress)),
    c("all rows", sprintf("fold %d (%d of 4)", 2000L + 5L * 1:4, 1:4))
  )
  expect_identical(cv$foldid, folds)
  expect_warning(
    cv.vrsolver(matrix(1:6), c(0, 0, 1, 0, 1, 1), "binomial", 0, foldid = c(7, 9, 9, 7, 7, 9)),
    "in fold 7, "
  )
})

test_that("a message names the caller's columns", {
  x <- cbind(a = sin(1:8), b = cos(1:8), c = 1:8 == 8L, d = 1, e = 2)
  y <- c(0, 1, 0, 1, 1, 0, 0, 1)
  for (form in list(x, as(x, "CsparseMatrix"))) {
    expect_warning(
      vrsolver(form, y, "binomial", 0, exclude = 1),
      "by column 3 \\(c\\), .* columns 4 \\(d\\) and 5 \\(e\\) are aliased"
    )
    copied <- vrsolver(cbind(form[, 1:2], e = form[, 2L]), y, lambda = 0, exclude = 1)
    expect_match(copied$report$message, "column 3 \\(e\\) is aliased.* with column 2 \\(b\\)")
  }
})
