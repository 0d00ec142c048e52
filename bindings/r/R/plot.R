#' Plot a path, a cross-validation curve or convergence
#'
#' @param x A result of [vrsolver()], [cv.vrsolver()] or [vrs_minimize()].
#' @param xvar What a path is drawn against: `"lambda"` (its logarithm), `"norm"` (the L1 norm of
#'   the coefficients) or `"dev"` (the share of deviance explained).
#' @param label Whether to name each curve at its end.
#' @param which `"path"` for the coefficients, a plot for each class, or `"convergence"` for the gap
#'   against passes over the data, a curve for each `lambda`; the gradient's norm stands in for a
#'   gap that is mostly unknown. A single fit shows its convergence.
#' @param ... Graphical parameters.
#' @return `x`, invisibly.
#' @examples
#' fit <- vrsolver(mpg ~ ., mtcars)
#' plot(fit, label = TRUE)
#' plot(fit, which = "convergence")
#' @export
plot.vrsolver <- function(x, xvar = "lambda", label = FALSE,
                          which = if (length(x$lambda) > 1L) "path" else "convergence", ...) {
  if (check_choice(which, "which", c("path", "convergence")) == "convergence") {
    plot_convergence(x$trace, x$trace$fit, ...)
    return(invisible(x))
  }
  xvar <- check_choice(xvar, "xvar", c("lambda", "norm", "dev"))
  betas <- output_betas(x)
  along <- switch(xvar,
    lambda = log(x$lambda),
    norm = Reduce(`+`, lapply(betas, function(beta) Matrix::colSums(abs(beta)))),
    dev = x$dev.ratio
  )
  if (!any(is.finite(along))) fail("xvar \"", xvar, "\" has no finite value for this fit")
  xlab <- c(lambda = "Log Lambda", norm = "L1 Norm", dev = "Fraction Deviance Explained")[[xvar]]
  for (k in seq_along(betas)) {
    titles <- list(xlab = xlab, ylab = paste(c("Coefficients", names(betas)[k]), collapse = ": "))
    plot_path(along, betas[[k]], if (label) feature_names(x), titles, ...)
    count_axis(along, diff(betas[[k]]@p))
  }
  invisible(x)
}

#' @rdname plot.vrsolver
#' @export
plot.cv.vrsolver <- function(x, ...) {
  along <- log(x$lambda)
  if (!any(is.finite(along + x$cvm))) fail("no positive lambda has a score to plot")
  draw(graphics::plot, list(
    x = along, y = x$cvm, ylim = range(x$cvlo, x$cvup, finite = TRUE), xlab = "Log Lambda",
    ylab = x$name, pch = 20L, col = "red"
  ), ...)
  graphics::segments(along, x$cvlo, along, x$cvup, col = "darkgrey")
  graphics::abline(v = log(c(x$lambda.min, x$lambda.1se)), lty = 3L)
  count_axis(along, x$nzero)
  invisible(x)
}

#' @rdname plot.vrsolver
#' @export
plot.vrs_minimum <- function(x, ...) {
  plot_convergence(x$trace, 1L, ...)
  invisible(x)
}

# Lets the caller's parameters override the defaults.
draw <- function(painter, defaults, ...) do.call(painter, utils::modifyList(defaults, list(...)))

count_axis <- function(along, counts) {
  graphics::axis(3L, at = along, labels = counts, tick = FALSE, line = -0.5)
}

plot_path <- function(along, beta, labels, titles, ...) {
  used <- sort(unique(beta@i)) + 1L
  curves <- if (length(used) > 0L) t(as(beta[used, , drop = FALSE], "matrix")) else 0 * along
  style <- list(x = along, y = curves, type = if (length(along) > 1L) "l" else "p", lty = 1L)
  draw(graphics::matplot, c(style, titles), ...)
  if (length(labels[used]) > 0L) {
    last <- max(which(is.finite(along)))
    side <- if (along[last] < along[1L]) 0 else 1
    graphics::text(along[last], curves[last, ], labels[used], adj = c(side, -0.3), cex = 0.7)
  }
}

plot_convergence <- function(trace, fit, ...) {
  # A gap that is only estimated may be unknown until the last snapshots.
  has_gap <- mean(is.finite(trace$gap)) > 0.5
  distance <- if (has_gap) trace$gap else trace$gradient_norm
  # A logarithmic axis cannot show 0, so that is drawn at rounding level.
  largest <- max(distance[is.finite(distance)], 0)
  distance <- pmax(distance, .Machine$double.eps * if (largest > 0) largest else 1)
  draw(graphics::plot, list(
    x = trace$passes, y = distance, log = "y", pch = 20L, col = fit,
    xlab = "Passes over the data", ylab = if (has_gap) "Gap" else "Gradient norm"
  ), ...)
  for (k in unique(fit)) graphics::lines(trace$passes[fit == k], distance[fit == k], col = k)
}
