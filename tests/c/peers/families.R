# Records the answers of glm, glmnet and coxph for test_deviances.c and test_cox.c.
# Run here: Rscript families.R > families.h

source("study.R")
library(survival)
# lintr does not follow source().
# nolint start: object_usage_linter.

weights <- study$weights
proportions <- study$successes / study$trials
families <- list(
  binomial = list(y = proportions, family = quasibinomial(), weights = weights * study$trials),
  gamma = list(y = study$amounts, family = Gamma("log"), weights = weights),
  tweedie = list(y = study$claims, family = statmod::tweedie(1.3, 0), weights = weights),
  negative_binomial = list(
    y = study$counts, family = MASS::negative.binomial(2), weights = weights
  )
)

# The coefficients, the intercept, and half the mean deviance. glm stops once the deviance has
# settled, which leaves 8 digits, so it is started again until the coefficients have.
unpenalised <- function(y, family, weights) {
  start <- NULL
  for (round in 1:30) {
    fit <- glm(y ~ x, family = family, weights = weights, offset = offsets, start = start)
    start <- coef(fit)
  }
  c(start[-1], start[1], deviance(fit) / 2 / sum(weights))
}

elastic_net <- function(y, family, weights, ...) {
  fit <- glmnet::glmnet(
    x, y,
    family = family, weights = weights, offset = offsets, alpha = 0.7, lambda = 0.08,
    thresh = 1e-22, ...
  )
  c(as.matrix(fit$beta), if (is.null(fit$a0)) 0 else fit$a0)
}

# nolint end

open_header("families.R", c("glmnet", "survival", "statmod", "MASS"))
glmnet::glmnet.control(epsnr = 1e-15, mxitnr = 200)
for (name in names(families)) {
  emit(paste0("glm_", name), do.call(unpenalised, families[[name]]))
  emit(paste0("glmnet_", name, "_net"), do.call(elastic_net, families[[name]]))
}

outcome <- Surv(study$times, study$events)
stratum <- study$strata
tight <- coxph.control(eps = 1e-14, toler.chol = 1e-15, iter.max = 100)
for (ties in c("efron", "breslow")) {
  emit(paste0("coxph_", ties), coef(coxph(outcome ~ x, ties = ties, control = tight)))
  full <- coxph(
    outcome ~ x + offset(offsets) + strata(stratum),
    weights = weights, ties = ties, control = tight
  )
  emit(paste0("coxph_", ties, "_full"), coef(full))
  emit(paste0("coxph_", ties, "_gain"), diff(full$loglik) / sum(weights))

  # Each event time's stratum, time and hazard.
  fit <- coxph(outcome ~ x + strata(stratum), weights = weights, ties = ties, control = tight)
  steps <- basehaz(fit, centered = FALSE)
  steps$strata <- as.numeric(sub(".*=", "", steps$strata))
  steps <- steps[!duplicated(steps[c("strata", "hazard")]) & steps$hazard > 0, ]
  emit(paste0("coxph_", ties, "_hazard"), t(steps[c("strata", "time", "hazard")]))
}

columns <- data.frame(x, stratum)
fit <- coxph(outcome ~ X1 + X2 + X3 + X4 + strata(stratum), columns, weights, control = tight)
curves <- survfit(fit, newdata = columns[1:6, ])
emit("coxph_survival", summary(curves, times = c(0.5, 3, 7.5, 1e3), extend = TRUE)$surv)

ridged <- coxph(outcome ~ ridge(x, theta = 12, scale = FALSE), control = tight)
emit("coxph_ridge", coef(ridged))
emit("glmnet_cox_net", elastic_net(outcome, "cox", weights))
path <- glmnet::glmnet(x, outcome, family = "cox", weights = weights, thresh = 1e-22)
emit("glmnet_cox_penalties", path$lambda[1:3])
