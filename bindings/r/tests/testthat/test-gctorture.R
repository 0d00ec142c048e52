# The package's functions, with gctorture on during each native call and the callbacks it makes.
# Torturing Matrix and the rest of R too would take many minutes and test nothing of ours.
tortured_package <- function() {
  namespace <- asNamespace("vrsolver")
  package <- new.env(parent = namespace)
  assign(".Call", envir = package, function(...) {
    list(...)
    before <- gctorture(TRUE)
    on.exit(gctorture(before))
    .Call(...)
  })
  for (name in ls(namespace)) {
    original <- namespace[[name]]
    if (is.function(original)) package[[name]] <- `environment<-`(original, package)
  }
  package
}

exercise <- function(package) {
  text <- tempfile()
  writeLines(c("1 1:2", "0 2:3"), text)
  x <- Matrix::sparseMatrix(1:4, c(1, 2, 1, 2), x = 1:4, repr = "R")
  y <- c(1, 3, 2, 5)
  loss <- vrsolver::vrs_loss(function(y, eta) (eta - y)^2 / 2, function(y, eta) eta - y)
  cv <- package$cv.vrsolver.default(x, y, lambda = 1, foldid = c(1, 1, 2, 2), keep = TRUE, seed = 1)
  custom <- package$vrsolver.default(x, y, loss, 1, 0, seed = 1, tolerance = 0.01)
  value <- function(par, i) (par - 1)^2 + 1
  plain <- package$vrsolver.default(x, y, lambda = 0, seed = 1)
  broken <- function(...) stop("mine")
  list(
    cv[c("cvm", "fit.preval", "foldid")], package$vcov.vrsolver(plain),
    package$predict.vrsolver(custom, x), package$read_libsvm(text),
    package$vrs_minimize(1, value, function(par, i) 2 * (par - 1) * length(i), 1, seed = 1)$par,
    tryCatch(package$vrs_minimize(0, value, broken, 1), error = conditionMessage),
    tryCatch(package$vrsolver.default(x, y, tolerance = -1), error = conditionMessage)
  )
}

test_that("fits, callbacks and unwinding survive gctorture", {
  # A fresh process has a small heap, and without compilation far less to allocate.
  skip_if_not_installed("callr")
  environment(exercise) <- globalenv()
  environment(tortured_package) <- globalenv()
  tortured <- callr::r(
    function(exercise, package) exercise(package()), list(exercise, tortured_package),
    env = c(callr::rcmd_safe_env(), R_ENABLE_JIT = "0")
  )
  expect_identical(tortured, exercise(asNamespace("vrsolver")))
})
