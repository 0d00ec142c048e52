# Records glmnet's answers under limits and with grouped classes for test_penalty_forms.c, which
# builds the same sample.
#
# Run here: Rscript forms.R | clang-format --assume-filename=forms_glmnet.h > forms_glmnet.h
suppressMessages(library(glmnet))

rows <- 0:79
x <- outer(rows, 0:5, function(i, j) {
  ((7 * i * (j + 2) + i * i * (2 * j + 1) + 3 * j) %% 23 - 9) / (j + 3)
})
real <- x[, 1] - 0.5 * x[, 2] + 0.4 * x[, 4] + ((11 * rows) %% 13 - 6) / 3
lower <- c(-Inf, -0.1, 0, -1, 0, -Inf)
upper <- c(0.5, Inf, Inf, 1, 0, 0)

emit <- function(name, ...) {
  fit <- glmnet(x, ..., weights = 1 + rows %% 4, thresh = 1e-22, maxit = 1e8)
  values <- if (is.list(fit$beta)) sapply(fit$beta, as.vector) else as.vector(fit$beta)
  digits <- paste(sprintf("%.10g", values), collapse = ", ")
  cat(sprintf("static const double glmnet_%s[] = {%s};\n", name, digits))
}

cat(sprintf("/* Written by forms.R with glmnet %s */\n#pragma once\n\n", packageVersion("glmnet")))
emit("limited_lasso", real, lambda = 0.05, lower.limits = lower, upper.limits = upper)
emit("limited_net", real > 0.51, family = "binomial", lambda = 0.02, alpha = 0.3,
     lower.limits = lower, upper.limits = upper)
emit("limited_counts", floor(abs(real + 2.01)), family = "poisson", lambda = 0, lower.limits = 0)
emit("grouped_classes", findInterval(real, c(-0.49, 1.51)), family = "multinomial", lambda = 0.06,
     alpha = 0.8, type.multinomial = "grouped")
