#' Fit a regularised linear model
#'
#' Fits a lasso, ridge or elastic-net model at one value of `lambda`, or along a path. The
#' objective is the weighted mean loss plus
#' \deqn{\lambda \sum_j v_j (\alpha |\beta_j| + (1 - \alpha) \beta_j^2 / 2),}{
#' lambda * sum(v * (alpha * abs(beta) + (1 - alpha) * beta^2 / 2)),}
#' where \eqn{v} is `penalty.factor`, scaled to a mean of 1. As in glmnet, `family = "gaussian"`
#' divides the ridge term by the weighted standard deviation of `y - offset` (its root mean square
#' without an intercept), and `family = gaussian()` does not. With `lambda = 0` the fit is that of
#' [glm()] or `coxph()`, and has [standard errors][vcov.vrsolver].
#'
#' A fit has converged when a duality gap proves that its objective is within a relative `tolerance`
#' (default 1e-8) of the minimum. With `lambda = 0` or a [vrs_loss()] the gap is estimated. Any
#' other ending gives the best point found, and a warning of class `vrsolver_not_converged`.
#' Refused input gives an error of class `vrsolver_error`.
#'
#' @section Families:
#' | `family` | or the object | `y` |
#' |---|---|---|
#' | `"gaussian"`, `"huber"` | [gaussian()] | numbers |
#' | `"binomial"` | [binomial()], [quasibinomial()] | two classes, proportions, or counts |
#' | `"squared_hinge"` | | two classes |
#' | `"multinomial"` | | classes, or a matrix of indicators |
#' | `"poisson"` | [poisson()], [quasipoisson()] | numbers from 0 |
#' | `"negative_binomial"` | `MASS::negative.binomial(k)` | numbers from 0 |
#' | `"tweedie"` | `statmod::tweedie(p, 0)` | numbers from 0 |
#' | `"gamma"` | `Gamma("log")` | positive numbers |
#' | `"cox"` | | `Surv(time, status)`, or those two columns |
#'
#' Where a family is given by name, its parameter is the option `huber_delta`, `nb_size`,
#' `tweedie_power` or `ties`.
#'
#' Proportions take their numbers of trials as `weights`. Counts are two columns: with a formula or
#' a family object the successes come first, as in [glm()], and otherwise second, as in glmnet. Like
#' glmnet, the name `"binomial"` takes any two values for classes, but it warns if they could be
#' proportions.
#'
#' @section Differences from glmnet:
#' * The fourth argument is `lambda`, not `weights`. It warns if it has one unsorted value a row.
#' * `thresh` sets `tolerance`, to no less than 1e-13, `maxit` sets `max_passes`, and `parallel`
#'   uses every core. `type.gaussian`, `type.logistic` and `standardize.response` have no effect.
#' * A path does not end when the deviance levels off, and there are no settings for the session
#'   like `glmnet.control()`. The first fit of a ridge path is the fit at that `lambda`, where
#'   glmnet reports the null model.
#' * Cox ties are Efron's, as in `coxph()`. glmnet's are `ties = "breslow"`.
#' * `x` may have one column, and `y` may be constant.
#' * Without an intercept, a constant column is fitted; glmnet drops it.
#' * Predicted classes at one `s` have the type of `y`.
#' * There is no `"mgaussian"` family, relaxed fit or (start, stop\] survival time. Another link
#'   needs a [vrs_loss()].
#'
#' @param x A numeric, integer or logical matrix, any class of the Matrix package, or a data frame.
#'   Sparse input is never made dense, and a `dgRMatrix` is not even copied. A factor or character
#'   column of a data frame becomes a sparse column for each level, except the first if
#'   `lambda = 0`; arguments with a value for each column still count the frame's own.
#' @param y The response; see Families. Classes may be numeric, logical, a factor or character. The
#'   later of two, in the order of `sort()`, is the one whose probability is modelled.
#' @param family A name or an object from Families, or a [vrs_loss()].
#' @param lambda Penalties, which are fitted in falling order. `NULL` gives a path from the smallest
#'   one that zeroes every penalised coefficient.
#' @param alpha The lasso's share of the penalty, from 0 (ridge) to 1.
#' @param weights Row weights, not negative.
#' @param offset Added to the linear predictor; for `"multinomial"`, a matrix with a column for each
#'   class.
#' @param penalty.factor A factor for each column. 0 leaves it unpenalised and `Inf` excludes it.
#' @param standardize Whether to penalise as if each column had unit variance. Coefficients are on
#'   the original scale either way.
#' @param intercept Whether to fit an unpenalised intercept. By default a formula says.
#' @param ... Options of the library, such as `tolerance`, `method` or `threads`; see
#'   [vrs_options()]. `l1` and `l2` give one fit with exactly those penalties, in place of `lambda`
#'   and `alpha`; `l1` alone keeps the default `l2`, so a pure lasso also needs `l2 = 0`. Without
#'   `seed`, one is drawn from R's generator, so [set.seed()] governs the fit.
#' @param nlambda,lambda.min.ratio The length of the path, and its last value over its first: by
#'   default 1e-4, or 0.01 with fewer rows than columns.
#' @param exclude Numbers of columns to leave out, or a function of `x`, `y` and `weights` that
#'   returns them.
#' @param lower.limits,upper.limits Limits on the coefficients: one for all, or one for each column.
#'   Limits that exclude 0 need `lambda`.
#' @param groups Each column's group. The lasso term becomes the weighted sum of the groups'
#'   Euclidean norms, so that each is kept or dropped whole. `group_factors = TRUE` makes a group of
#'   each term of a formula, or column of a data frame. Groups exclude limits.
#' @param group.weights A weight for each group, by name or in sorted order. The default is the root
#'   of its number of columns.
#' @param type.multinomial `"grouped"` keeps or drops a column in all classes at once.
#' @param class.weights `"balanced"`, or factors on the weights of the classes' rows, by name or in
#'   sorted order.
#' @param strata For `"cox"`, each row's stratum. `strata()` in a formula and the attribute that
#'   glmnet's `stratifySurv()` sets do the same.
#' @param subset,na.action The rows to use, and what to do with incomplete ones, as in [lm()].
#'   Without a formula, a missing value is by default an error.
#' @param dfmax,pmax End the path with the first fit that uses more than `dfmax` columns, or before
#'   more than `pmax` have been used in all.
#' @param keep.data Whether the fit holds its rows, for [fitted()], `exact = TRUE` and the like. By
#'   default it does with a formula or `lambda = 0`.
#' @param trace.it Whether to report each snapshot in a [message()].
#' @param formula,data,contrasts As in [lm()]. `weights`, `offset`, `strata` and `subset` are looked
#'   up in `data`, then where the formula was written, then in the caller.
#' @return A list of class `vrsolver`, which holds no pointers and can be saved.
#' * `lambda`, `a0`, `beta`, `df`, `dev.ratio`, `nulldev`, `npasses`, `dim`, `nobs`, and for
#'   `"multinomial"` `dfmat`: as in glmnet.
#' * `weight.sum`: the total weight of the rows.
#' * `converged`: a logical for each `lambda`.
#' * `report`: a data frame of each fit's objective, gap, work, status and method.
#' * `trace`: a data frame of each fit's snapshots.
#' @seealso [cv.vrsolver()], [predict.vrsolver()], [fitted.vrsolver()], [vcov.vrsolver()],
#'   [assess.vrsolver()], [survfit.vrsolver()], [plot.vrsolver()]
#' @examples
#' path <- vrsolver(as.matrix(mtcars[-1]), mtcars$mpg)
#' coef(path, s = 0.5)
#'
#' fit <- vrsolver(Species ~ ., iris, family = "multinomial", lambda = 0.01, alpha = 0.5)
#' table(predict(fit, iris, type = "class"), iris$Species)
#'
#' summary(vrsolver(Ozone ~ Wind + Temp, airquality, family = Gamma("log"), lambda = 0))
#' @export
vrsolver <- function(x, ...) UseMethod("vrsolver", dispatched(x, ...))

#' @rdname vrsolver
#' @export
vrsolver.default <- function(x, y, family = "gaussian", lambda = NULL, alpha = 1, weights = NULL,
                             offset = NULL, penalty.factor = NULL, standardize = TRUE,
                             intercept = TRUE, ..., nlambda = 100, lambda.min.ratio = NULL,
                             exclude = NULL, lower.limits = -Inf, upper.limits = Inf,
                             groups = NULL, group.weights = NULL, type.multinomial = "ungrouped",
                             class.weights = NULL, strata = NULL, subset = NULL, na.action = NULL,
                             dfmax = NULL, pmax = NULL, keep.data = NULL, trace.it = FALSE) {
  call <- generic_call(match.call(), "vrsolver")
  problem <- call_problem(vrsolver.default, environment(), list(...), call)
  warn_if_weights_as_lambda(lambda, nrow(problem$x), sys.call(), parent.frame())
  fit_problem(problem, call)
}

#' @rdname vrsolver
#' @export
vrsolver.formula <- function(formula, data = NULL, ..., weights = NULL, offset = NULL,
                             strata = NULL, subset = NULL, na.action = getOption("na.action"),
                             contrasts = NULL, intercept = NULL) {
  design <- formula_design(environment(), generic_call(match.call(), "vrsolver"), parent.frame())
  fit <- fit_design(vrsolver.default, design, ...)
  fit$call <- design$call
  fit
}

# Methods are not exported, so update() needs a call to the generic.
generic_call <- function(call, generic) {
  call[[1L]] <- as.name(generic)
  call
}
