skip_if_not_installed("survival")
library(survival)

veteran_x <- as.matrix(veteran[c("trt", "karno", "age", "prior")])
veteran_y <- Surv(veteran$time, veteran$status)

test_that("unpenalised fits and their curves equal coxph's", {
  formulas <- c(
    Surv(time, status) ~ age + factor(ph.ecog) + offset(sex / 4),
    Surv(time, status) ~ age + wt.loss + strata(sex)
  )
  for (formula in formulas) {
    for (ties in c("efron", "breslow")) {
      reference <- coxph(formula, lung, ties = ties, eps = 1e-11)
      fit <- vrsolver(formula, lung, "cox", 0, ties = ties)
      expect_equal(coef(fit)[, 1L], coef(reference))
      expect_equal(vcov(fit), vcov(reference), tolerance = 1e-6)
      expect_equal(c(logLik(fit), BIC(fit)), c(logLik(reference), BIC(reference)))
      scores <- assess.vrsolver(fit, lung[names(fitted(fit)), ])
      expect_equal(scores$C[[1L]], reference$concordance[["concordance"]])
      fields <- c("time", "n.risk", "n.event", "surv", "strata")
      expect_equal(
        unclass(survfit(fit, newdata = lung[c(2L, 7L), ]))[fields],
        unclass(survfit(reference, newdata = lung[c(2L, 7L), ]))[fields],
        tolerance = 1e-6
      )
    }
  }
})

test_that("a path, its cross-validation and its curves equal glmnet's", {
  skip_if_not_installed("glmnet")
  # Untied, since glmnet differs in how it orders an event and a censoring at one time.
  y <- Surv(veteran$time + seq_len(137L) / 1000, veteran$status)
  arguments <- list(veteran_x, y, family = "cox", lambda = c(0.2, 0.02), thresh = 1e-16)
  for (measure in c("deviance", "C")) {
    folds <- list(foldid = rep_len(1:3, 137L), type.measure = measure)
    reference <- do.call(glmnet::cv.glmnet, c(arguments, folds))
    cv <- do.call(cv.vrsolver, c(arguments, folds))
    expect_equal(cv$cvm, reference$cvm, tolerance = 1e-4)
  }
  expect_same_coef(cv$vrsolver.fit, reference$glmnet.fit, tolerance = 1e-4)
  expect_equal(cv$vrsolver.fit$dev.ratio, reference$glmnet.fit$dev.ratio, tolerance = 1e-4)
  curve <- function(cv) survfit(cv, s = 0.1, x = veteran_x, y = y)$surv
  expect_equal(curve(cv), curve(reference), tolerance = 1e-4)
})

test_that("times and strata come in each of their forms", {
  fit <- function(y, ...) vrsolver(veteran_x, y, "cox", 0, ...)
  reference <- coxph(veteran_y ~ veteran_x + strata(veteran$celltype))
  fits <- list(
    fit(veteran_y, strata = veteran$celltype), fit(structure(veteran_y, strata = veteran$celltype)),
    fit(veteran[c("status", "time")], strata = as.character(veteran$celltype))
  )
  for (fit in fits) expect_equal(dense_coef(fit)[, 1L], unname(coef(reference)), tolerance = 1e-6)
  expect_length(survfit(fit)$strata, 4L)
  expect_refusal(survfit(fit, newx = veteran_x[1:2, ]), "give newstrata")
})

test_that("what is not built in is named", {
  expect_refusal(vrsolver(Surv(start, stop, event) ~ age, heart, "cox"), "(start, stop]")
  expect_refusal(vrsolver(Surv(time, status) ~ age + cluster(inst), lung, "cox"), "to vcov()")
  expect_refusal(vrsolver(veteran_x, veteran_y), "need family = \"cox\"")
  expect_refusal(vrsolver(veteran_x, veteran$time, "cox"), "needs Surv(time, status)")
  expect_refusal(vrsolver(veteran_x, cbind(veteran$time, 2), "cox"), "status[1] is 2")
})
