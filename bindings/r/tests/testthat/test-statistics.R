study <- local({
  set.seed(2)
  a <- rnorm(60L)
  trials <- sample(6L, 60L, replace = TRUE)
  data.frame(
    a = a, b = replace(runif(60L), c(3L, 10L), NA), o = rnorm(60L) / 4, real = a + rnorm(60L),
    count = rpois(60L, exp(a / 2)), size = rgamma(60L, 5, 5 / exp(a / 2)), trials = trials,
    k = rbinom(60L, trials, plogis(a)), event = rbinom(60L, 1L, plogis(a))
  )
})
sides <- c("a + offset(o)", "0 + a + offset(o)", "a + I(2 * a) + b")
weightings <- list(none = NULL, zero = rep(0:3, 15L), fractional = rep(c(0.5, 1, 2.5), 20L))

# Calls `check` with a function that fits, for each right-hand side and weighting.
for_each_model <- function(response, check) {
  for (side in sides) {
    for (w in weightings) {
      formula <- as.formula(paste(response, "~", side))
      check(function(fitter, ...) do.call(fitter, list(formula, data = study, weights = w, ...)))
    }
  }
}

expect_same_readings <- function(fit, reference, readers) {
  for (read in readers) {
    testthat::expect_equal(read(fit), read(reference), tolerance = 1e-5, ignore_attr = TRUE)
  }
}

shared_readers <- c(deviance, df.residual, nobs, residuals, sigma, vcov, weights)

test_that("a gaussian fit has the statistics of lm", {
  for_each_model("real", function(model) {
    fit <- model(vrsolver, lambda = 0, na.action = na.exclude)
    reference <- model(lm, na.action = na.exclude)
    expect_same_readings(fit, reference, c(shared_readers, AIC, BIC, logLik, confint))
  })
})

test_that("the other families have the statistics of glm", {
  families <- list(
    count = poisson(), count = quasipoisson(), size = Gamma("log"),
    `cbind(k, trials - k)` = binomial(), `cbind(k, trials - k)` = quasibinomial()
  )
  from_summary <- function(model) summary(model)[c("null.deviance", "df.null", "dispersion")]
  working <- function(model) weights(model, "working")
  for (k in seq_along(families)) {
    for_each_model(names(families)[k], function(model) {
      fit <- model(vrsolver, family = families[[k]], lambda = 0)
      # glm keeps the weights of its last iteration but one, and a smaller epsilon hides aliases.
      rough <- coef(model(glm, family = families[[k]], epsilon = 1e-11))
      reference <- model(glm, family = families[[k]], start = replace(rough, is.na(rough), 0))
      # summary.glm() warns that it leaves out the rows of weight 0.
      suppressWarnings(
        expect_same_readings(fit, reference, c(shared_readers, AIC, from_summary, working))
      )
    })
  }
})

test_that("the likelihood of counts tells a row's weight from its trials", {
  x <- cbind(x = 1:4)
  k <- c(1, 2, 2, 4)
  w <- c(1, 2, 3, 1)
  reference <- glm(cbind(k, 5 - k) ~ x, binomial, weights = w)
  expect_equal(BIC(vrsolver(x, cbind(k, 5 - k), binomial(), 0, weights = w)), BIC(reference))
  expect_equal(AIC(vrsolver(x, cbind(5 - k, k), "binomial", 0, weights = w)), AIC(reference))
})

test_that("a Cox fit has the sandwich of coxph where weights are not whole numbers", {
  skip_if_not_installed("survival")
  lung <- survival::lung
  for (w in list(rep(1:2, 114L), rep(c(1, 2.5), 114L))) {
    formula <- survival::Surv(time, status) ~ age + sex + wt.loss
    fit <- vrsolver(formula, lung, "cox", 0, weights = w)
    reference <- survival::coxph(formula, lung, weights = w)
    expect_same_readings(fit, reference, c(AIC, BIC, confint, df.residual, nobs, vcov, weights))
  }
  expect_equal(vcov(fit, "model"), reference$naive.var, tolerance = 1e-5, ignore_attr = TRUE)
})

test_that("class weights are prior weights", {
  fit <- vrsolver(am ~ wt, mtcars, "binomial", 0, class.weights = "balanced")
  balancing <- ifelse(mtcars$am == 1, 16 / 13, 16 / 19)
  reference <- glm(am ~ wt, quasibinomial, mtcars, weights = balancing)
  expect_same_readings(fit, reference, c(deviance, residuals, weights))
  fit <- vrsolver(am ~ wt, mtcars, "binomial", 0, weights = cyl, class.weights = c(`1` = 3))
  reference <- glm(am ~ wt, binomial, mtcars, weights = cyl * (1 + 2 * am))
  expect_same_readings(fit, reference, c(AIC, deviance, residuals, weights))
})

test_that("the deviance of a nearly exact fit keeps its digits", {
  line <- data.frame(x = 1:20, y = 1e9 * (1:20) + sin(1:20))
  expect_same_readings(vrsolver(y ~ x, line, lambda = 0), lm(y ~ x, line), c(deviance, sigma))
})

test_that("a penalised fit counts the coefficients in use, and says that it kept no weights", {
  fit <- vrsolver(cars_x, cars_y, lambda = c(9, 1), weights = mtcars$cyl)
  squares <- colSums(mtcars$cyl * (cars_y - predict(fit, cars_x))^2)
  expect_equal(sigma(fit), unname(sqrt(squares / (32 - colSums(dense_coef(fit) != 0)))))
  expect_null(df.residual(fit))
  expect_warning(weights(fit), "did not keep its weights")
  expect_null(expect_silent(weights(vrsolver(cars_x, cars_y, lambda = 1))))
})

test_that("lmtest gives the tests and intervals that it gives lm and glm", {
  skip_if_not_installed("lmtest")
  readers <- c(lmtest::coefci, function(model) lmtest::coeftest(model)[, ])
  for (formula in c(carb ~ wt + hp, carb ~ 0 + wt + hp, carb ~ wt + I(2 * wt) + hp)) {
    expect_same_readings(vrsolver(formula, mtcars, lambda = 0), lm(formula, mtcars), readers)
    reference <- glm(formula, poisson, mtcars, epsilon = 1e-10)
    expect_same_readings(vrsolver(formula, mtcars, "poisson", 0), reference, readers)
  }
  fit <- vrsolver(mpg ~ wt, mtcars, lambda = 0)
  expect_equal(lmtest::coefci(fit, "wt", type = "robust"), confint(fit, "wt", type = "robust"))
})

test_that("a multinomial path counts its coefficients as glmnet does", {
  skip_if_not_installed("glmnet")
  for (y in list(iris$Species, cut(rank(iris$Sepal.Length), 4L))) {
    case <- list(iris_x[, -1L], y,
      family = "multinomial", alpha = 0.9, lambda = c(0.3, 0.1, 0.03), foldid = rep(1:3, 50L)
    )
    reference <- do.call(glmnet::cv.glmnet, c(case, thresh = 1e-12))
    cv <- do.call(cv.vrsolver, case)
    expect_equal(cv$nzero, unname(reference$nzero))
    expect_equal(cv$vrsolver.fit[c("df", "dfmat")], reference$glmnet.fit[c("df", "dfmat")])
  }
})
