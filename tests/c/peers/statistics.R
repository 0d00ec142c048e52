# Records the residuals, intervals and ROC curves of glm and glmnet for test_row_statistics.c.
# Run here: Rscript statistics.R > statistics.h

source("study.R")
# lintr does not follow source().
# nolint start: object_usage_linter.

# glm keeps the weights from before its last step, so it is started again at its end.
settled_glm <- function(y, family) {
  fit <- NULL
  for (again in 1:20) {
    fit <- glm(y ~ x, family, weights = study$weights, offset = offsets, start = coef(fit))
  }
  fit
}

# The estimates with the intercept last, then six statistics of each of the first eight rows.
record_rows <- function(name, y, family) {
  fit <- suppressWarnings(settled_glm(y, family))
  types <- c("response", "deviance", "pearson", "working")
  statistics <- cbind(weights(fit), sapply(types, residuals, object = fit), weights(fit, "working"))
  emit(paste0("rows_", name), c(coef(fit)[c(2:5, 1)], statistics[1:8, ]))
}

# The dispersion; then standard errors, p-values and both ends of the intervals at 90%.
record_tests <- function(name, y, family) {
  table <- summary(settled_glm(y, family))
  tests <- coef(table)[c(2:5, 1), ]
  df <- if (table$dispersion == 1) Inf else table$df.residual
  ends <- tests[, 1] + tests[, 2] %o% qt(c(0.05, 0.95), df)
  emit(paste0("tests_", name), c(table$dispersion, tests[, c(2, 4)], ends))
}

# nolint end

open_header("statistics.R", c("glmnet", "MASS", "statmod"))
counts <- cbind(study$successes, study$trials - study$successes)
record_rows("squared", study$real, gaussian())
record_rows("logistic", study$binary, binomial())
record_rows("binomial", counts, binomial())
record_rows("poisson", study$counts, poisson())
record_rows("gamma", study$amounts, Gamma("log"))
record_rows("tweedie", study$claims, statmod::tweedie(var.power = 1.3, link.power = 0))
record_rows("negative_binomial", study$counts, MASS::negative.binomial(2))
record_tests("poisson", study$counts, poisson())
record_tests("quasipoisson", study$counts, quasipoisson())
record_tests("quasibinomial", counts, quasibinomial())
record_tests("gamma", study$amounts, Gamma("log"))

# The margins take few values, so many are tied.
emit("roc_rates", unlist(glmnet::roc.glmnet(x %*% c(0, 0, 1.5, -0.25), newy = study$binary)))
