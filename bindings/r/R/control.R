factory_control <- list(fdev = 0, devmax = 1, mnlam = 5L, itrace = FALSE)

control <- list2env(factory_control, parent = emptyenv())

#' Settings for the session
#'
#' As `glmnet.control()`, for the settings that do not concern glmnet's algorithm. With the
#' defaults a path is never cut short. It is cut after it is fitted, so that saves no time.
#'
#' @param fdev End an automatic path where the deviance explained grows by less than this share of
#'   itself. The default is 0, and glmnet's is 1e-5.
#' @param devmax End it where more than this share is explained. The default is 1, and glmnet's is
#'   0.999.
#' @param mnlam The fewest values that those two leave; by default 5.
#' @param itrace Whether every fit acts as if `trace.it` were `TRUE`.
#' @param factory Whether to restore the defaults first.
#' @param ... glmnet's other settings, which are refused.
#' @return The settings as a list, invisibly if any was given.
#' @examples
#' vrsolver.control(fdev = 1e-5)
#' length(vrsolver(mpg ~ ., mtcars)$lambda)
#' vrsolver.control(factory = TRUE)
#' @export
vrsolver.control <- function(fdev, devmax, mnlam, itrace, factory = FALSE, ...) {
  if (...length() > 0L) {
    fail(
      "the settings are fdev, devmax, mnlam and itrace; the rest tune glmnet's algorithm, so give ",
      "a fit tolerance or max_passes"
    )
  }
  values <- if (check_flag(factory, "factory")) factory_control else list()
  if (!missing(fdev)) values$fdev <- check_share(fdev, "fdev")
  if (!missing(devmax)) values$devmax <- check_share(devmax, "devmax")
  if (!missing(mnlam)) values$mnlam <- check_count(mnlam, "mnlam")
  if (!missing(itrace)) values$itrace <- check_flag(itrace, "itrace")
  list2env(values, control)
  current <- mget(names(factory_control), control)
  if (length(values) > 0L) invisible(current) else current
}
