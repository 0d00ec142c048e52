#' Plot a path, a cross-validation curve or convergence
#'
#' @param x A result of [vrsolver()], [cv.vrsolver()] or [vrs_minimize()].
#' @param xvar What a path is drawn against: `"lambda"` (its logarithm), `"norm"` (the L1 norm of
#'   the coefficients) or `"dev"` (the share of deviance explained).
#' @param label Whether to name each curve at its end. If the names do not all fit, those of the
#'   largest coefficients are shown.
#' @param type.coef For `"multinomial"`: `"coef"` for a plot for each class, or `"2norm"` for one of
#'   each column's norm over the classes.
#' @param sign.lambda -1 draws the curve against the negative logarithm.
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
                          which = if (length(x$lambda) > 1L) "path" else "convergence", ...,
                          type.coef = "coef") {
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
  if (check_choice(type.coef, "type.coef", c("coef", "2norm")) == "2norm") {
    betas <- list(`2-norm` = sqrt(Reduce(`+`, lapply(betas, `^`, 2))))
  }
  for (k in seq_along(betas)) {
    titles <- list(xlab = xlab, ylab = paste(c("Coefficients", names(betas)[k]), collapse = ": "))
    plot_path(along, betas[[k]], if (label) feature_names(x), titles, ...)
    count_axis(along, diff(betas[[k]]@p))
  }
  invisible(x)
}

#' @rdname plot.vrsolver
#' @export
plot.cv.vrsolver <- function(x, sign.lambda = 1, ...) {
  if (!isTRUE(sign.lambda %in% c(-1, 1))) fail("sign.lambda must be 1 or -1")
  along <- sign.lambda * log(x$lambda)
  if (!any(is.finite(along + x$cvm))) fail("no positive lambda has a score to plot")
  draw(graphics::plot, list(
    x = along, y = x$cvm, ylim = range(x$cvlo, x$cvup, finite = TRUE),
    xlab = paste0(if (sign.lambda < 0) "-", "Log Lambda"), ylab = x$name, pch = 20L, col = "red"
  ), ...)
  graphics::segments(along, x$cvlo, along, x$cvup, col = "darkgrey")
  graphics::abline(v = sign.lambda * log(c(x$lambda.min, x$lambda.1se)), lty = 3L)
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

label_size <- 0.7

plot_path <- function(along, beta, labels, titles, ...) {
  used <- sort(unique(beta@i)) + 1L
  curves <- if (length(used) > 0L) t(as(beta[used, , drop = FALSE], "matrix")) else 0 * along
  style <- list(x = along, y = curves, type = if (length(along) > 1L) "l" else "p", lty = 1L)
  labels <- labels[used]
  last <- max(which(is.finite(along)))
  side <- if (along[last] < along[1L]) -1 else 1
  if (length(labels) > 0L) style$xlim <- with_room_for(labels, range(along, finite = TRUE), side)
  draw(graphics::matplot, c(style, titles), ...)
  if (length(labels) > 0L) draw_labels(labels, along[last], curves[last, ], side)
}

# Widens the range on one side by the longest label and its pointer, up to half the plot.
with_room_for <- function(labels, limits, side) {
  inches <- max(graphics::strwidth(paste0("mm", labels), "inches", label_size))
  share <- min(inches / graphics::par("pin")[1L], 0.5)
  limits + diff(limits) * share / (1 - share) * if (side < 0) c(-1, 0) else c(0, 1)
}

# The heights nearest to `wanted` that lie `gap` apart within `limits`; NA for those, nearest to 0,
# for which there is no room.
spread_heights <- function(wanted, gap, limits) {
  shown <- utils::head(order(-abs(wanted)), max(floor(diff(limits) / gap), 1))
  shown <- shown[order(wanted[shown])]
  steps <- gap * (seq_along(shown) - 1)
  lowest <- stats::isoreg(wanted[shown] - steps)$yf
  lowest <- pmin(pmax(lowest, limits[1L] + gap / 2), limits[2L] - gap / 2 - max(steps))
  replace(rep(NA_real_, length(wanted)), shown, lowest + steps)
}

draw_labels <- function(labels, end, heights, side) {
  gap <- 1.5 * abs(graphics::strheight("M", cex = label_size))
  placed <- spread_heights(heights, gap, range(graphics::par("usr")[3:4]))
  start <- end + side * graphics::strwidth("mm", cex = label_size)
  graphics::segments(end, heights, start, placed, col = "grey")
  graphics::text(start, placed, labels, adj = c((1 - side) / 2, 0.5), cex = label_size)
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
