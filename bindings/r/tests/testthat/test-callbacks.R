test_that("a loss written in R gives the built-in fit", {
  value <- function(y, eta) log1p(exp(eta)) - y * eta
  gradient <- function(y, eta) plogis(eta) - y
  reference <- vrsolver(infert_x, infert$case, "binomial", c(0.05, 0.01), 0.5, tolerance = 1e-12)
  for (hessian in list(NULL, function(y, eta) dlogis(eta))) {
    loss <- vrs_loss(value, gradient, hessian, check = TRUE)
    fit <- vrsolver(infert_x, infert$case, loss, c(0.05, 0.01), 0.5, tolerance = 1e-12)
    expect_same_coef(fit, reference, tolerance = 1e-4)
    expect_equal(predict(fit, infert_x), predict(reference, infert_x), tolerance = 1e-4)
  }
})

test_that("a loss written in R is cross-validated, on any number of threads", {
  validate <- function(...) cv.vrsolver(cars_x, cars_y, ..., nlambda = 5, foldid = rep(1:4, 8L))
  expect_equal(validate(squared_loss(), threads = 2)$cvm, validate()$cvm, tolerance = 1e-3)
})

test_that("vrs_minimize finds glm's coefficients from terms or from their sums", {
  x <- cbind(one = 1, scale(infert_x))
  y <- infert$case
  eta <- function(par, i) drop(x[i, , drop = FALSE] %*% par)
  values <- function(par, i) log1p(exp(eta(par, i))) - y[i] * eta(par, i)
  rows <- function(par, i) (plogis(eta(par, i)) - y[i]) * x[i, , drop = FALSE]
  reference <- glm.fit(x, y, family = binomial())
  start <- 0 * reference$coefficients
  by_term <- vrs_minimize(start, values, rows, nrow(x), tolerance = 1e-12, check = TRUE)
  expect_equal(coef(by_term), reference$coefficients, tolerance = 1e-4)
  expect_equal(by_term$value, reference$deviance / (2 * nrow(x)))
  summed <- vrs_minimize(
    start, function(par, i) sum(values(par, i)), function(par, i) colSums(rows(par, i)), nrow(x),
    tolerance = 1e-12, batch_size = 5
  )
  expect_equal(summed$par, reference$coefficients, tolerance = 1e-4)
  expect_true(all(start == 0))
})

test_that("vrs_minimize applies penalties", {
  expect_equal(centre_of(1:9, l1 = 1, l2 = 1)$par, 2, tolerance = 1e-3)
  expect_equal(centre_of(1:9, l2 = 1, penalty.factor = 4)$par, 1, tolerance = 1e-3)
})

test_that("wrong results of a callback are refused", {
  square <- function(par, i) rep(sum(par^2), length(i))
  expect_refusal(vrs_minimize(1:2, square, function(par, i) "a", 4), "the result of gr is \"a\"")
  expect_refusal(vrs_minimize(1, function(...) NULL, function(...) 0, 4), "result of fn is NULL")
  expect_refusal(
    vrs_minimize(1, square, function(par, i) 3 * par * length(i), 4, check = TRUE),
    "term 1 in par[1] is 3, but finite differences give 2"
  )
  scalar <- vrs_loss(function(y, eta) 1, function(y, eta) eta)
  expect_refusal(vrsolver(cars_x, cars_y, scalar, 1), "the loss's value function is 1")
  wrong <- vrs_loss(function(y, eta) (eta - y)^2, function(y, eta) eta - y, check = TRUE)
  expect_refusal(vrsolver(cars_x, cars_y, wrong, 1), "the loss's gradient at row 1")
})

on_call <- function(number, action) {
  calls <- 0L
  function() {
    calls <<- calls + 1L
    if (calls >= number) action()
  }
}

callers <- list(
  function(before) centre_of(1:5, before = before),
  function(before) vrsolver(cars_x, cars_y, squared_loss(before), 0.1),
  function(before) vrsolver(cars_x, cars_y, squared_loss(before)),
  function(before) cv.vrsolver(cars_x, cars_y, squared_loss(before), c(1, 0.1), threads = 2)
)

test_that("a condition in a callback reaches the caller unchanged, and only once", {
  original <- errorCondition("mine", class = "own_error", payload = new.env())
  for (caller in callers) {
    for (number in 1:3) {
      signals <- 0L
      caught <- tryCatch(
        withCallingHandlers(
          caller(on_call(number, function() stop(original))),
          error = function(condition) signals <<- signals + 1L
        ),
        error = identity
      )
      expect_identical(caught, original)
      expect_identical(signals, 1L)
    }
    leave <- on_call(2L, function() invokeRestart("leave", 7))
    expect_identical(withRestarts(caller(leave), leave = identity), 7)
  }
})

test_that("a callback may fit, and may fail to", {
  nested <- function() {
    try(centre_of(1:2, before = function() stop("inner")), silent = TRUE)
    vrsolver(cars_x, cars_y, lambda = 1)
  }
  expect_identical(centre_of(1:3, seed = 1, before = nested)$par, centre_of(1:3, seed = 1)$par)
})
