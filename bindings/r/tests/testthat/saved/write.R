# Rscript write.R FILE: saves fits of the installed release, with what it reads from them.
library(vrsolver)

set.seed(1)
x <- as.matrix(mtcars[c("wt", "hp")])
lambda <- c(0.1, 0.02)
cases <- list(
  list(fit = vrsolver(x, mtcars$mpg, lambda = lambda), newx = x),
  list(fit = vrsolver(mpg ~ wt + factor(cyl), mtcars, lambda = 0), newx = mtcars),
  list(fit = vrsolver(carb ~ wt + offset(log(hp)), mtcars, "poisson", 0.1), newx = mtcars),
  list(fit = cv.vrsolver(x, factor(mtcars$gear), "multinomial", lambda, nfolds = 2), newx = x)
)
saveRDS(lapply(cases, function(case) {
  c(case, list(
    coefficients = coef(case$fit), response = predict(case$fit, case$newx, type = "response"),
    summary = summary(case$fit)
  ))
}), commandArgs(TRUE), compress = "xz")
