# Records glmnet's answers for test_peers.c, which builds the same sample.
# Run here: Rscript glmnet.R | clang-format --assume-filename=glmnet.h > glmnet.h

i <- 0:59
x <- outer(i, 0:3, function(i, j) {
  ((7 * i * (j + 2) + i * i * (2 * j + 1) + 3 * j) %% 23 - 9) / (j + 3)
})
real <- x[, 1] - 0.5 * x[, 2] + 0.1 * x[, 4] + ((11 * i) %% 13 - 6) / 3
binary <- as.numeric(real > 0.51)
classes <- (real > -0.49) + (real > 1.51)
counts <- floor(abs(real + 2.01))
weights <- 1 + i %% 4
offsets <- (i %% 5 - 2) / 10
folds <- 1 + (i %/% 2) %% 4

emit <- function(name, values) {
  digits <- paste(sprintf("%.10g", values), collapse = ", ")
  cat("static const double glmnet_", name, "[] = {", digits, "};\n", sep = "")
}

# The coefficients, then the intercepts.
emit_fit <- function(name, y, ...) {
  fit <- glmnet::glmnet(x, y, lambda = 0.05, thresh = 1e-22, ...)
  beta <- if (is.list(fit$beta)) do.call(cbind, fit$beta) else fit$beta
  emit(name, c(as.matrix(beta), fit$a0))
}

# The means, their standard errors, then the two chosen indices from 0.
emit_scores <- function(name, y, measure, ...) {
  cv <- glmnet::cv.glmnet(
    x, y,
    weights = weights, foldid = folds, lambda = 0.4 / 2^(0:5),
    type.measure = measure, thresh = 1e-22, ...
  )
  emit(name, c(cv$cvm, cv$cvsd, cv$index - 1))
}

emit_penalties <- function(name, y, ...) {
  emit(name, glmnet::glmnet(x, y, thresh = 1e-22, ...)$lambda[1:3])
}

version <- format(utils::packageVersion("glmnet"))
cat("/* Written by glmnet.R with glmnet", version, "*/\n#pragma once\n\n")
emit_fit("binomial", binary, family = "binomial", alpha = 0.3)
emit_fit(
  "binomial_plain", binary,
  family = "binomial", alpha = 0.3, standardize = FALSE
)
emit_fit(
  "binomial_factors", binary,
  family = "binomial", alpha = 0.3, penalty.factor = c(1, 0, 2, 5)
)
emit_fit("multinomial", classes, family = "multinomial", alpha = 0.3)
emit_fit(
  "poisson", counts,
  family = "poisson", alpha = 0.3, weights = weights, offset = offsets
)
emit_fit("gaussian", real, alpha = 0.3, weights = weights)
emit_fit("gaussian_origin", real, alpha = 0.3, intercept = FALSE)
emit_penalties("lasso_penalties", real)
emit_penalties("net_penalties", binary, family = "binomial", alpha = 0.3)
emit_penalties("ridge_penalties", binary, family = "binomial", alpha = 0)
emit_scores("gaussian_mse", real, "mse")
for (measure in c("deviance", "class", "mse")) {
  emit_scores(paste0("binomial_", measure), binary, measure, family = "binomial")
  emit_scores(
    paste0("multinomial_", measure), classes, measure,
    family = "multinomial", alpha = 0.3
  )
}
for (measure in c("deviance", "mse")) {
  emit_scores(
    paste0("poisson_", measure), counts, measure,
    family = "poisson", offset = offsets
  )
}
