#' Survival curves of a Cox model
#'
#' A method for `survival::survfit()`, as glmnet has. The baseline hazard is that of the fit's rows
#' under the coefficients at `s`, with the fit's `ties`. The curves have no standard errors.
#'
#' @inheritParams predict.vrsolver
#' @param formula A `"cox"` fit from [vrsolver()] or [cv.vrsolver()]; the generic sets this name.
#' @param ... If the fit did not keep its rows: `x`, `y`, and any `weights`, `offset` and `strata`.
#' @param newx,newdata The rows that get a curve. By default each stratum gets one, at the mean
#'   linear predictor.
#' @param newstrata Their strata, unless a formula finds them in `newdata`.
#' @return A `survfit` object, or for several `s` a list of them.
#' @examples
#' if (requireNamespace("survival", quietly = TRUE)) {
#'   lung <- survival::lung
#'   fit <- vrsolver(survival::Surv(time, status) ~ age + sex + ph.ecog, lung, family = "cox")
#'   plot(survival::survfit(fit, s = 0.02, newdata = lung[1:3, ]))
#' }
#' @exportS3Method survival::survfit
survfit.vrsolver <- function(formula, s = NULL, ..., newx = NULL, newdata = newx, newoffset = NULL,
                             newstrata = NULL) {
  fit <- formula
  if (fit$family != "cox") fail("survival curves need family \"cox\", not \"", fit$family, "\"")
  inputs <- training_inputs(fit, list(...))
  rows <- encode_response(inputs, fit$settings, fit$nobs)
  rows$weights <- rows$weights %||% rep(1, fit$nobs)
  stratified <- !is.null(rows$strata)
  rows$strata <- rows$strata %||% factor(integer(fit$nobs))
  coefficients <- coefficients_at(fit, s)
  margins <- predict_rows(fit, inputs, coefficients, "link")
  counts <- risk_counts(rows)

  if (is.null(newdata)) {
    strata <- names(counts)
    means <- colSums(margins * rows$weights) / sum(rows$weights)
    wanted <- matrix(means, length(strata), length(means), byrow = TRUE, list(strata, NULL))
  } else {
    new <- new_rows(fit, newdata, newoffset, stats::na.fail)
    wanted <- predict_rows(fit, new, coefficients, "link")
    if (!stratified) newstrata <- integer(nrow(wanted))
    newstrata <- newstrata %||% from_newdata(fit, "strata", newdata)
    strata <- check_newstrata(newstrata, nrow(wanted), names(counts))
  }
  call <- generic_call(match.call(), "survfit")
  one_or_all(lapply(seq_len(ncol(margins)), function(step) {
    rows$offset <- margins[, step]
    chances <- survival_chances(rows, fit$settings$options, wanted[, step], strata, counts)
    names(chances) <- rownames(wanted) %||% seq_along(chances)
    as_survfit(chances, counts[strata], stratified, call)
  }))
}

#' @rdname survfit.vrsolver
#' @exportS3Method survival::survfit
survfit.cv.vrsolver <- function(formula, s = "lambda.1se", ...) {
  curves <- survfit.vrsolver(formula$vrsolver.fit, s = chosen_lambda(formula, s), ...)
  if (inherits(curves, "survfit")) curves$call <- generic_call(match.call(), "survfit")
  curves
}

check_newstrata <- function(strata, count, known) {
  if (is.null(strata)) fail("the fit has strata, so give newstrata")
  strata <- as.character(check_labels(strata, "newstrata", count, "new row"))
  refuse_first(strata, !strata %in% known, "newstrata", "the fit has no such stratum")
  strata
}

# For each stratum, its times with the numbers at risk, of events and censored.
risk_counts <- function(rows) {
  weighted <- which(rows$weights > 0)
  lapply(split(weighted, rows$strata[weighted], drop = TRUE), function(members) {
    table <- survival::survfit(survival::Surv(rows$labels[members], rows$events[members]) ~ 1,
      weights = rows$weights[members], se.fit = FALSE, timefix = FALSE
    )
    unclass(table)[c("n", "time", "n.risk", "n.event", "n.censor")]
  })
}

# A fit to rows whose offsets are their margins has only the baseline hazard left to find.
survival_chances <- function(rows, options, margins, strata, counts) {
  task <- local_task()
  load_bare_rows(task, rows)
  configure_task(task, side_options(c(options, loss = "cox")))
  .Call(C_fit_one, task)
  Map(function(margin, stratum) {
    load_bare_rows(task, list(offset = margin, strata = match(stratum, levels(rows$strata))), 1L)
    .Call(C_predict_survival, task, counts[[stratum]]$time)
  }, margins, strata)
}

# Curves on the same times are columns, and those of a stratified fit follow one another.
as_survfit <- function(chances, counts, stratified, call) {
  if (!stratified) counts <- counts[1L]
  curves <- lapply(stats::setNames(nm = names(counts[[1L]])), join, items = counts)
  if (stratified) curves$strata <- lengths(chances)
  side_by_side <- !stratified && length(chances) > 1L
  surv <- if (side_by_side) do.call(cbind, chances) else unlist(chances, use.names = FALSE)
  structure(c(curves, list(surv = surv, cumhaz = -log(surv), call = call)),
    class = c("survfitcox", "survfit")
  )
}
