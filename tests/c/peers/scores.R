# Records the scores of glmnet and survival for test_scores.c.
# Run here: Rscript scores.R > scores.h

source("study.R")
# lintr does not follow source().
# nolint start: object_usage_linter.

# The means, their standard errors, then the two chosen indices from 0.
cross_validate <- function(y, measure, ..., weights = study$weights) {
  cv <- glmnet::cv.glmnet(
    x, y,
    weights = weights, foldid = study$folds, lambda = 0.4 / 2^(0:5),
    type.measure = measure, thresh = 1e-22, ...
  )
  c(cv$cvm, cv$cvsd, cv$index - 1)
}

# Of a given model. Its margins take few values, so many are tied.
margins <- drop(x %*% c(0, 0, 1.5, -0.25)) - 0.125
assess <- function(z, y, family, measures) {
  scores <- glmnet::assess.glmnet(z, newy = y, weights = study$weights, family = family)
  unlist(scores[measures])
}

# nolint end

open_header("scores.R", c("glmnet", "survival"))
emit("cv_gaussian_mae", cross_validate(study$real, "mae"))
emit("cv_binomial_mae", cross_validate(study$binary, "mae", family = "binomial"))
emit("cv_binomial_auc", cross_validate(study$binary, "auc", family = "binomial"))
emit("cv_multinomial_mae", cross_validate(study$classes, "mae", family = "multinomial"))
emit("cv_poisson_mae", cross_validate(study$counts, "mae", family = "poisson"))

errors <- c("deviance", "mse", "mae")
emit("assess_gaussian", assess(margins + offsets, study$real, "gaussian", c("mse", "mse", "mae")))
emit("assess_poisson", assess(margins + offsets, study$counts, "poisson", errors))
emit("assess_binomial", c(
  assess(margins, study$binary, "binomial", c(errors, "class")),
  survival::concordance(study$binary ~ margins, weights = study$weights)$concordance
))
by_class <- array(c(-margins, 0 * margins, 2 * margins), c(n, 3, 1))
emit("assess_multinomial", assess(by_class, study$classes, "multinomial", c(errors, "class")))

kinds <- cbind(study$trials - study$successes, study$successes)
emit("assess_proportions", c(
  assess(margins, kinds, "binomial", c(errors, "class")),
  glmnet:::auc.mat(kinds, margins, study$weights)
))
glmnet::glmnet.control(epsnr = 1e-15, mxitnr = 1000)
emit("cv_gamma_deviance", cross_validate(study$amounts, "deviance", family = Gamma("log")))

# glmnet rescales the weights of each training part alone, so its deviance is recorded without.
outcome <- survival::Surv(study$times, study$events)
emit("cv_cox_deviance", cross_validate(outcome, "deviance", family = "cox", weights = NULL))
emit("cv_cox_concordance", cross_validate(outcome, "C", family = "cox"))
strata <- survival::strata
emit("assess_concordance", survival::concordance(
  outcome ~ margins + strata(study$strata),
  weights = study$weights, reverse = TRUE
)$concordance)
