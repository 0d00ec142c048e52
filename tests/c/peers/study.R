# A made-up study with an outcome for every loss, on which scores.R and inference.R record R's
# answers. Run here: Rscript study.R > study.h

set.seed(1)
n <- 120
x <- cbind(
  round(rnorm(n), 1), round(runif(n, 0, 3), 1), rbinom(n, 1, 0.4), rbinom(n, 3, 0.5)
)
offsets <- round(runif(n, -0.3, 0.3), 1)
signal <- drop(x %*% c(0.6, -0.4, 0.5, 0.1)) + offsets
trials <- sample(2:6, n, replace = TRUE)
study <- list(
  x = t(x),
  offsets = offsets,
  weights = sample(c(0.5, 1, 2, 3), n, replace = TRUE),
  real = round(signal + rnorm(n, sd = 0.5 + x[, 3]), 2),
  binary = rbinom(n, 1, plogis(2 * signal)),
  classes = findInterval(2 * signal + rlogis(n), c(-1, 0.7)),
  counts = rnbinom(n, size = 2, mu = exp(1 + signal)),
  amounts = round(rgamma(n, 2, 2 / exp(1 + signal)), 2) + 0.01,
  claims = round(rgamma(n, rpois(n, exp(signal)) * 2), 2),
  trials = trials,
  successes = rbinom(n, trials, plogis(signal)),
  times = ceiling(8 * rexp(n, exp(signal))),
  events = rbinom(n, 1, 0.7),
  strata = sample(c(0, 2, 7), n, replace = TRUE),
  clusters = sample(15, n, replace = TRUE) * 3,
  folds = sample(rep(1:4, length.out = n))
)

open_header <- function(script, packages = NULL) {
  versions <- vapply(packages, function(name) format(utils::packageVersion(name)), "")
  tools <- paste(c("R", packages), c(format(getRversion()), versions), collapse = ", ")
  cat("/* Written by ", script, " with ", tools, " */\n", sep = "")
  cat("#pragma once\n\n#include <math.h>\n\n/* clang-format off */\n")
}

emit <- function(name, values) {
  digits <- paste(ifelse(is.na(values), "NAN", sprintf("%.12g", values)), collapse = ", ")
  line <- paste0("static const double ", name, "[] = {", digits, "};")
  cat(strwrap(line, 100, exdent = 4), sep = "\n")
}

if (sys.nframe() == 0) {
  open_header("study.R")
  for (name in names(study)) emit(paste0("study_", name), study[[name]])
}
