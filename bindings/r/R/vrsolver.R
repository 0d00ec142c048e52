#' Fit a regularised linear model
#'
#' Fits a lasso, ridge or elastic-net model at one value of `lambda`, or along a path. The
#' objective is the weighted mean loss plus
#' \deqn{\lambda \sum_j v_j (\alpha |\beta_j| + (1 - \alpha) \beta_j^2 / 2),}{
#' lambda * sum(v * (alpha * abs(beta) + (1 - alpha) * beta^2 / 2)),}
#' where \eqn{v} is `penalty.factor`, scaled to a mean of 1. As in glmnet, `family = "gaussian"`
#' divides the ridge term by the weighted standard deviation of `y - offset` (its root mean square
#' without an intercept), and `family = gaussian()` does not.
#'
#' A fit has converged when a duality gap proves that its objective is within a relative `tolerance`
#' (default 1e-8) of the minimum. With `lambda = 0` or a [vrs_loss()] the gap is estimated. Any
#' other ending gives the best point found, and a warning of class `vrsolver_not_converged`.
#' Refused input gives an error of class `vrsolver_error`.
#'
#' @section Differences from glmnet:
#' * `tolerance` and `max_passes` replace `thresh` and `maxit`.
#' * A path has all `nlambda` values; glmnet ends it when the deviance levels off. The first fit
#'   of a ridge path is the fit at that `lambda`, where glmnet reports the null model.
#' * `x` may have one column, and `y` may be constant.
#' * Without an intercept, a constant column is fitted; glmnet drops it.
#' * `y` is a vector. Give counts of successes and failures as rows with `weights`.
#' * Predicted classes have the type of `y`.
#' * There are no `"cox"` or `"mgaussian"` families, bounds on coefficients, grouped multinomial
#'   penalty, relaxed fits, `dfmax` or `pmax`.
#'
#' @param x A numeric, integer or logical matrix, or any class of the Matrix package. Sparse input
#'   is never made dense, and a `dgRMatrix` is not even copied.
#' @param y The response: numeric or logical, or for classes also a factor or character vector. The
#'   later of two classes, in the order of `sort()`, is the one whose probability is modelled.
#' @param family `"gaussian"`, `"binomial"`, `"poisson"`, `"multinomial"`, `"huber"` or
#'   `"squared_hinge"`; [gaussian()], [binomial()] or [poisson()] with its default link; or a
#'   [vrs_loss()].
#' @param lambda Penalties, which are fitted in falling order. `NULL` gives a path from the smallest
#'   one that zeroes every penalised coefficient.
#' @param alpha The lasso's share of the penalty, from 0 (ridge) to 1.
#' @param weights Row weights, not negative.
#' @param offset Added to the linear predictor; for `"multinomial"`, a matrix with a column for each
#'   class.
#' @param penalty.factor A factor for each column. 0 leaves it unpenalised and `Inf` excludes it.
#' @param standardize Whether to penalise as if each column had unit variance. Coefficients are on
#'   the original scale either way.
#' @param intercept Whether to fit an unpenalised intercept.
#' @param ... Options of the library, such as `tolerance`, `method` or `threads`; see
#'   [vrs_options()]. `l1` and `l2` give one fit with exactly those penalties, in place of `lambda`
#'   and `alpha`. Without `seed`, one is drawn from R's generator, so [set.seed()] governs the fit.
#' @param nlambda,lambda.min.ratio The length of the path, and its last value over its first: by
#'   default 1e-4, or 0.01 with fewer rows than columns.
#' @param exclude Numbers of columns to leave out.
#' @param trace.it Whether to report each snapshot in a [message()].
#' @param formula,data A model formula and its data frame, in which `weights` and `offset` are
#'   looked up too. Factors expand as in [glm()]. Missing values are an error.
#' @return A list of class `vrsolver`, which holds no pointers and can be saved.
#' * `lambda`, `a0`, `beta`, `df`, `dev.ratio`, `nulldev`, `dim`, `nobs`: as in glmnet.
#' * `converged`: a logical for each `lambda`.
#' * `report`: a data frame of each fit's objective, gap, work, status and method.
#' * `trace`: a data frame of each fit's snapshots.
#' @seealso [cv.vrsolver()], [predict.vrsolver()], [plot.vrsolver()]
#' @examples
#' path <- vrsolver(as.matrix(mtcars[-1]), mtcars$mpg)
#' coef(path, s = 0.5)
#'
#' fit <- vrsolver(Species ~ ., iris, family = "multinomial", lambda = 0.01, alpha = 0.5)
#' table(predict(fit, iris, type = "class"), iris$Species)
#' @export
vrsolver <- function(x, ...) UseMethod("vrsolver", if (missing(x)) named_formula(...) else x)

#' @rdname vrsolver
#' @export
vrsolver.default <- function(x, y, family = "gaussian", lambda = NULL, alpha = 1, weights = NULL,
                             offset = NULL, penalty.factor = NULL, standardize = TRUE,
                             intercept = TRUE, ..., nlambda = 100, lambda.min.ratio = NULL,
                             exclude = NULL, trace.it = FALSE) {
  call <- generic_call(match.call(), "vrsolver")
  problem <- new_problem(x, y, model_arguments(environment()), list(...), names(call))
  task <- new_task()
  on.exit(release_task(task))
  load_problem(task, problem)

  if (problem$direct) {
    configure_problem(task, problem, list())
    reason <- .Call(C_fit_one, task)
    fits <- list(read_fit(task, problem))
    lambda <- fits[[1L]]$report$l1 + fits[[1L]]$report$l2 * problem$spread
    if (lambda > 0) problem$alpha <- fits[[1L]]$report$l1 / lambda
  } else if (length(problem$lambda) == 1L) {
    lambda <- problem$lambda
    configure_problem(task, problem, as.list(lambda * penalty_per_lambda(problem)))
    reason <- .Call(C_fit_one, task)
    fits <- list(read_fit(task, problem))
  } else {
    lambda <- path_lambda(task, problem)
    reason <- .Call(C_fit_path, task, configure_path(task, problem, lambda))
    fits <- read_path(task, problem)
  }
  fit <- new_fit(task, problem, fits, lambda, call)
  warn_if_stopped(fit, reason, length(lambda))
  fit
}

#' @rdname vrsolver
#' @export
vrsolver.formula <- function(formula, data = NULL, ..., weights = NULL, offset = NULL) {
  call <- generic_call(match.call(), "vrsolver")
  design <- formula_design(formula, data, call, parent.frame())
  with_formula(fit_design(vrsolver.default, design, ...), design, call)
}

# Methods are not exported, so update() needs a call to the generic.
generic_call <- function(call, generic) {
  call[[1L]] <- as.name(generic)
  call
}

model_arguments <- function(frame, more = character()) {
  names <- setdiff(names(formals(vrsolver.default)), c("x", "y", "..."))
  lapply(stats::setNames(nm = c(names, more)), get, envir = frame, inherits = FALSE)
}
