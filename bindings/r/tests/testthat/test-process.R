skip_if_not_installed("callr")

test_that("set.seed governs fits and folds", {
  draws <- list(
    function() vrsolver(scale(infert_x), infert$case, "binomial", 0.1, 0, method = "svrg")$beta,
    function() cv.vrsolver(cars_x, cars_y, nlambda = 5)$cvm
  )
  for (draw in draws) {
    results <- lapply(c(1, 1, 2), function(seed) {
      set.seed(seed)
      draw()
    })
    expect_identical(results[[1L]], results[[2L]])
    expect_false(identical(results[[1L]], results[[3L]]))
  }
})

test_that("a saved fit predicts the same in a new process", {
  fits <- list(
    vrsolver(Species ~ ., iris, family = "multinomial", lambda = 0.01),
    cv.vrsolver(Sepal.Length ~ ., iris, nlambda = 5)
  )
  file <- tempfile()
  saveRDS(fits, file)
  restored <- callr::r(function(file) {
    library(vrsolver)
    lapply(readRDS(file), predict, iris)
  }, list(file))
  expect_identical(restored, lapply(fits, predict, iris))
})

test_that("forked children fit with threads after the parent has", {
  set.seed(1)
  x <- Matrix::rsparsematrix(20000L, 50L, 0.2)
  y <- x[, 1L] + rnorm(20000L) > 0
  fit <- function(lambda) vrsolver(x, y, "binomial", lambda, threads = 2, seed = 1)
  serial <- lapply(c(0.01, 0.001), fit)
  forked <- parallel::mclapply(c(0.01, 0.001), fit, mc.cores = 2L)
  expect_identical(lapply(forked, without_timings), lapply(serial, without_timings))
  predictions <- parallel::mclapply(serial, predict, x, mc.cores = 2L)
  expect_identical(predictions, lapply(serial, predict, x))
})

test_that("SIGINT interrupts the library and a callback, and the next fit is right", {
  session <- callr::r_session$new(wait_timeout = 60000L)
  on.exit(session$close())
  endless <- function(in_callback, started) {
    library(vrsolver)
    announce <- function(...) file.create(started)
    fit <- function() {
      if (in_callback) {
        spin <- function(...) repeat announce()
        vrs_minimize(0, spin, spin, 1)
      }
      # One endless inner loop follows the first snapshot, so only the cancel poll can end it.
      vrsolver(as.matrix(mtcars[-1L]), mtcars$mpg,
        lambda = 1, alpha = 0, method = "svrg", averaging = "last", inner_length = 1e15,
        max_passes = 1e18, trace.it = TRUE
      )
    }
    caught <- tryCatch(withCallingHandlers(fit(), message = announce), interrupt = class)
    list(caught, coef(vrsolver(mpg ~ wt, mtcars, lambda = 0))[, 1L])
  }
  for (in_callback in c(FALSE, TRUE)) {
    started <- tempfile()
    session$call(endless, list(in_callback, started))
    while (!file.exists(started) && session$poll_process(20L) == "timeout") next
    Sys.sleep(0.2)
    tools::pskill(session$get_pid(), tools::SIGINT)
    expect_identical(session$poll_process(60000L), "ready")
    outcome <- session$read()$result
    expect_identical(outcome[[1L]], c("interrupt", "condition"))
    expect_equal(outcome[[2L]], coef(lm(mpg ~ wt, mtcars)), tolerance = 1e-4)
  }
})

test_that("an error in a callback leaks no memory", {
  skip_if_not(file.exists("/proc/self/statm"), "needs Linux")
  megabytes <- function() {
    gc()
    scan("/proc/self/statm", quiet = TRUE)[2L] * 4096 / 1e6
  }
  # Each fit holds a copy of these 8 MB when it fails.
  x <- matrix(sin(1:1e6), 1e4)
  fail_often <- function(times) {
    loss <- squared_loss(function() stop("mine"))
    for (k in seq_len(times)) expect_error(vrsolver(x, x[, 1L], loss, 1), "mine")
  }
  fail_often(5L)
  before <- megabytes()
  fail_often(30L)
  expect_lt(megabytes() - before, 60)
})
