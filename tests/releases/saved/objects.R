# Rscript objects.R save FOLDER: a release saves its fits, with its answers to each question.
# Rscript objects.R check FOLDER: this package opens them, and must give those answers.
library(vrsolver)

cars <- transform(mtcars,
  cyl = factor(cyl), gear = factor(gear, 5:3), gears = as.character(gear), manual = am == 1,
  am = factor(am, 1:0, c("manual", "automatic"))
)
x <- as.matrix(mtcars[c("wt", "hp", "qsec")])
lambda <- c(0.2, 0.05, 0.01)
folds <- rep_len(1:3, nrow(x))
rows <- c(1L, 5L, 20L)

# A fit, and the arguments that give it new rows.
on_matrix <- function(fit, ...) list(fit = fit, new = list(x[rows, ], ...))
on_frame <- function(fit) list(fit = fit, new = list(cars[rows, ]))

fits_since_1_0 <- function() {
  list(
    path = on_matrix(vrsolver(x, cars$mpg, nlambda = 5L)),
    weighted = on_matrix(vrsolver(x, cars$mpg, lambda = 0, weights = cars$carb)),
    sparse = on_matrix(vrsolver(Matrix::Matrix(x, sparse = TRUE), cars$mpg, "huber", lambda = 0.1)),
    factor = on_matrix(vrsolver(x, cars$am, "binomial", lambda = lambda)),
    logical = on_matrix(vrsolver(x, cars$manual, "squared_hinge", lambda = 0.1)),
    text = on_matrix(vrsolver(x, cars$gears, "multinomial", lambda = lambda)),
    offsets = on_matrix(
      vrsolver(x, cars$carb, "poisson", lambda = lambda, offset = log(cars$drat)),
      newoffset = log(cars$drat[rows])
    ),
    formula = on_frame(vrsolver(mpg ~ poly(wt, 2) + cyl * hp, cars, lambda = lambda)),
    family = on_frame(vrsolver(carb ~ wt + offset(log(drat)), cars, poisson(), lambda = 0)),
    cv = on_matrix(cv.vrsolver(x, cars$am, family = "binomial", lambda = lambda, foldid = folds)),
    cv_formula = on_frame(
      cv.vrsolver(gear ~ wt + cyl, cars, family = "multinomial", lambda = lambda, foldid = folds)
    ),
    minimum = list(fit = vrs_minimize(
      0, function(par, i) (par - cars$wt[i])^2 / 2, function(par, i) par - cars$wt[i], nrow(cars)
    ))
  )
}

fits_since_1_1 <- function() {
  list(
    cox = on_frame(vrsolver(survival::Surv(qsec, vs) ~ wt + drat, cars, "cox", lambda = 0)),
    counts = on_frame(vrsolver(cbind(carb, 9 - carb) ~ wt, cars, binomial(), lambda = 0)),
    gamma = on_frame(vrsolver(mpg ~ wt + cyl, cars, Gamma("log"), lambda = 0)),
    limits = on_matrix(vrsolver(x, cars$mpg, lambda = lambda, upper.limits = 0))
  )
}

predicts <- function(...) function(fit, new) do.call(predict, c(list(fit), new, list(...)))
reads <- function(method) function(fit, new) method(fit)
dense <- function(value) if (is.list(value)) lapply(value, as.matrix) else as.matrix(value)

# Only that these work is promised, and not how they look.
shows <- function(method) {
  function(fit, new) {
    utils::capture.output(print(method(fit)))
    TRUE
  }
}

questions <- list(
  link = predicts(), response = predicts(type = "response"),
  class = function(fit, new) as.character(predicts(type = "class")(fit, new)),
  between = predicts(s = 0.1), best = predicts(s = "lambda.min"),
  nonzero = predicts(type = "nonzero"), coef = reads(function(fit) dense(coef(fit))),
  deviance = reads(deviance), fitted = reads(fitted), residuals = reads(residuals),
  nobs = reads(nobs), vcov = reads(vcov), confint = reads(confint), aic = reads(AIC),
  survival = function(fit, new) survival::survfit(fit, newdata = new[[1L]])$surv,
  print = shows(identity), summary = shows(summary), plot = shows(plot)
)

save_fits <- function(folder) {
  cases <- c(fits_since_1_0(), if (packageVersion("vrsolver") >= "1.1") fits_since_1_1())
  for (name in names(cases)) {
    ask <- function(question) {
      tryCatch(question(cases[[name]]$fit, cases[[name]]$new), error = function(e) NULL)
    }
    cases[[name]]$answers <- Filter(Negate(is.null), lapply(questions, ask))
    cat(name, "answers", names(cases[[name]]$answers), "\n")
  }
  saveRDS(cases, file.path(folder, "fits.rds"), compress = "xz")
}

check_fits <- function(folder) {
  cases <- readRDS(file.path(folder, "fits.rds"))
  faults <- character()
  for (name in names(cases)) {
    case <- cases[[name]]
    stopifnot(length(case$answers) > 0L)
    for (question in names(case$answers)) {
      same <- tryCatch(
        all.equal(case$answers[[question]], questions[[question]](case$fit, case$new)),
        error = conditionMessage
      )
      if (!isTRUE(same)) faults <- c(faults, paste0(name, ", ", question, ": ", toString(same)))
    }
  }
  writeLines(faults)
  length(faults) == 0L
}

arguments <- commandArgs(TRUE)
grDevices::pdf(NULL)
if (arguments[1L] == "save") {
  save_fits(arguments[2L])
} else {
  quit(status = !check_fits(arguments[2L]))
}
