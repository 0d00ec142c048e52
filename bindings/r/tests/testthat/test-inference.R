expect_glm_inference <- function(formula, data, family) {
  reference <- glm(formula, family, data, control = list(epsilon = 1e-15, maxit = 100))
  # glm keeps the weights of its last iteration but one.
  reference <- glm(formula, family, data, start = coef(reference))
  fit <- vrsolver(formula, data, family, lambda = 0)
  expect_close <- function(read) {
    testthat::expect_equal(read(fit), read(reference), tolerance = 1e-6)
  }
  fields <- c("coefficients", "dispersion", "deviance", "null.deviance", "df.residual", "df.null")
  expect_close(function(model) summary(model)[fields])
  for (read in c(vcov, AIC, fitted, nobs)) expect_close(read)
  for (type in c("deviance", "pearson", "working", "response")) {
    expect_close(function(model) residuals(model, type))
  }
  cluster <- seq_len(nrow(data)) %% 7L
  testthat::expect_equal(vcov(fit, "robust"), sandwich::sandwich(reference), tolerance = 1e-6)
  testthat::expect_equal(vcov(fit, cluster = cluster), sandwich::vcovCL(reference, cluster),
    tolerance = 1e-6
  )
}

test_that("inference and residuals equal glm's and sandwich's", {
  for (package in c("MASS", "sandwich", "statmod")) skip_if_not_installed(package)
  expect_glm_inference(case ~ education + spontaneous, infert, binomial())
  for (family in c(binomial, quasibinomial)) {
    expect_glm_inference(cbind(ncases, ncontrols) ~ agegp + alcgp, esoph, family)
  }
  families <- list(
    poisson(), quasipoisson(), Gamma("log"), MASS::negative.binomial(2.5), statmod::tweedie(1.3, 0)
  )
  for (family in families) expect_glm_inference(breaks ~ wool + tension, warpbreaks, family)
})

test_that("aliased and excluded columns keep the others in their places", {
  x <- cbind(cars_x[, c("cyl", "wt")], twice = 2 * mtcars$wt, hp = mtcars$hp)
  fit <- vrsolver(x, cars_y, lambda = 0, exclude = 1)
  reference <- lm(cars_y ~ ., data.frame(x[, -1L]))
  expect_equal(vcov(fit), vcov(reference))
  expect_equal(coef(summary(fit)), coef(summary(reference)))
  expect_equal(confint(fit, "hp"), confint(reference, "hp"))
  expect_output(print(summary(fit)), "Std. Error.*Aliased, and held at 0: twice.*AIC: 156.65")
})

test_that("two classes of a multinomial fit differ by the logistic estimates", {
  fit <- vrsolver(case ~ induced, infert, "multinomial", lambda = 0)
  reference <- glm(case ~ induced, binomial, infert, control = list(epsilon = 1e-14))
  expect_equal(4 * vcov(fit)["1:induced", "1:induced"], vcov(reference)[2L, 2L], tolerance = 1e-6)
  expect_equal(residuals(fit)[, "1"], residuals(reference, "response"), tolerance = 1e-6)
})

test_that("inference is refused with its reason, and a summary is still given", {
  expect_refusal(vcov(vrsolver(cars_x, cars_y, lambda = 1)), "fit with lambda = 0")
  expect_refusal(logLik(vrsolver(cars_x, cars_y, l1 = 0)), "fit with lambda = 0")
  limited <- vrsolver(cars_x, cars_y, lambda = 0, lower.limits = 0)
  expect_refusal(confint(limited), "limits")
  expect_output(print(summary(limited)), "No standard errors: the fit has limits")
  robust <- vrsolver(mpg ~ wt, mtcars, "huber", 0, huber_delta = 99)
  expect_equal(vcov(robust), vcov(vrsolver(mpg ~ wt, mtcars, l2 = 0), "robust"))
  expect_refusal(logLik(robust), "not a likelihood")
  expect_refusal(fitted(vrsolver(cars_x, cars_y, lambda = 1)), "pass x =, y =")
})

test_that("tidy and glance give broom's columns", {
  skip_if_not_installed("generics")
  reference <- lm(mpg ~ wt, mtcars)
  fit <- vrsolver(mpg ~ wt, mtcars, lambda = 0)
  table <- generics::tidy(fit, conf.int = TRUE)
  expect_identical(table$term, names(coef(reference)))
  expect_equal(as.matrix(table[-1L]), cbind(coef(summary(reference)), confint(reference)),
    ignore_attr = TRUE
  )
  expect_equal(generics::glance(fit)$BIC, BIC(reference))

  cv <- cv.vrsolver(Species ~ ., iris, "multinomial", c(0.1, 0.02))
  table <- generics::tidy(cv$vrsolver.fit)
  expect_named(table, c("class", "term", "step", "estimate", "lambda", "dev.ratio"))
  chosen <- table[table$class == "virginica" & table$lambda == 0.02, ]
  expected <- coef(cv, s = 0.02)$virginica[, 1L]
  expect_equal(setNames(chosen$estimate, chosen$term), expected[expected != 0])
  expect_identical(nrow(generics::tidy(cv$vrsolver.fit, return_zeros = TRUE)), 30L)
  expect_identical(generics::tidy(cv)$estimate, cv$cvm)
  expect_identical(generics::glance(cv)$lambda.min, cv$lambda.min)
})
