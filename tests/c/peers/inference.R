# Records the inference of lm, glm, MASS, nnet, survival and sandwich for test_inference.c.
# Debian has them as r-cran-NAME, and statmod for the Tweedie family.
# Run here: Rscript inference.R > inference.h

source("study.R")
# lintr does not follow source().
# nolint start: object_usage_linter.

w <- study$weights
control <- glm.control(epsilon = 1e-10) # a smaller one would hide aliased columns

# In the library's order, with the intercept last.
reorder <- function(values, fit) {
  has_intercept <- names(coef(fit))[1] == "(Intercept)"
  if (has_intercept) c(values[-1], values[1]) else c(values, NA)
}

errors <- function(covariance, fit) {
  reorder(sqrt(diag(covariance))[names(coef(fit))], fit)
}

# The summary numbers; the estimates, three kinds of standard errors and the p-values; and the
# clustered covariance of the first two estimates.
record <- function(name, fit, numbers, p_values) {
  clustered <- sandwich::vcovCL(fit, cluster = study$clusters)
  first_two <- names(reorder(coef(fit), fit))[1:2]
  emit(paste0("peer_", name), c(
    numbers, reorder(coef(fit), fit), errors(vcov(fit), fit), errors(sandwich::sandwich(fit), fit),
    errors(clustered, fit), reorder(p_values[names(coef(fit))], fit),
    clustered[first_two[1], first_two[2]]
  ))
}

# glm's covariance uses the weights from before its last step, so it is started again at its end.
record_glm <- function(name, formula, family) {
  fit <- glm(formula, family, weights = w, offset = offsets, control = control)
  for (again in 1:20) {
    start <- ifelse(is.na(coef(fit)), 0, coef(fit))
    fit <- glm(formula, family, weights = w, offset = offsets, control = control, start = start)
  }
  table <- summary(fit)
  numbers <- c(
    fit$rank, fit$df.residual, fit$df.null, table$dispersion, fit$deviance, fit$null.deviance,
    logLik(fit), AIC(fit)
  )
  if (family$family == "gaussian") fit <- lm(formula, weights = w, offset = offsets)
  record(name, fit, numbers, coef(table)[, 4])
}

record_cox <- function(name, formula, ties) {
  fit <- survival::coxph(
    formula,
    weights = w, ties = ties, robust = FALSE, eps = 1e-13, toler.chol = 1e-14, x = TRUE
  )
  rank <- sum(!is.na(coef(fit)))
  # Only the difference of the deviances is the package's.
  numbers <- c(rank, n - rank, n, 1, 0, 2 * diff(fit$loglik), logLik(fit), AIC(fit))
  record(name, fit, numbers, coef(summary(fit))[, 5])
}

# nolint end

open_header("inference.R", c("MASS", "nnet", "sandwich", "statmod", "survival"))
record_glm("squared", study$real ~ x, gaussian())
record_glm("origin", study$real ~ x - 1, gaussian())
record_glm("poisson", study$counts ~ x, poisson())
record_glm("gamma", study$amounts ~ x, Gamma("log"))
record_glm("tweedie", study$claims ~ x, statmod::tweedie(var.power = 1.3, link.power = 0))
record_glm("negative_binomial", study$counts ~ x, MASS::negative.binomial(2))

# Its third column depends on the first and the intercept, and its fifth is empty.
tangled <- cbind(x[, 1:2], 3 - x[, 1] / 7, x[, 3], 0)
record_glm("aliased", study$counts ~ tangled, poisson())

outcome <- survival::Surv(study$times, study$events)
strata <- survival::strata
record_cox("efron", outcome ~ x + offset(offsets) + strata(study$strata), "efron")
record_cox("breslow", outcome ~ x + offset(offsets), "breslow")

# R's binomial likelihood rounds a weight of one half.
w <- ceiling(w)
record_glm("logistic", study$binary ~ x, binomial())
record_glm("binomial", cbind(study$successes, study$trials - study$successes) ~ x, binomial())

# The deviance, the AIC, then the estimates and standard errors of the second and third class less
# the first.
fit <- nnet::multinom(
  study$classes ~ x,
  weights = study$weights, reltol = 1e-16, abstol = 0, maxit = 1000, trace = FALSE
)
intercept_last <- function(by_class) t(by_class[, c(2:5, 1)])
emit("peer_multinomial", c(
  deviance(fit), AIC(fit), intercept_last(coef(fit)), intercept_last(summary(fit)$standard.errors)
))
