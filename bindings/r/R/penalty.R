# What shapes the penalty: factors, excluded columns, limits and groups.

check_exclude <- function(exclude, width) {
  exclude <- check_numbers(exclude %||% integer(), "exclude")
  refuse_first(exclude, !exclude %in% seq_len(width), "exclude", paste("x has columns 1 to", width))
  exclude
}

check_limit <- function(limit, name, size, unit, barred) {
  limit <- plain_values(limit %||% -barred)
  must_be(is.numeric(limit), limit, name, "numeric")
  if (length(limit) != 1L) check_length(limit, name, size, unit)
  bad <- is.na(limit) | limit == barred
  refuse_first(limit, bad, name, paste("it must be a number or", -barred))
  as.double(limit)
}

# NULL if no limit is finite.
check_limits <- function(lower, upper, size, unit) {
  lower <- check_limit(lower, "lower.limits", size, unit, Inf)
  upper <- check_limit(upper, "upper.limits", size, unit, -Inf)
  if (!any(is.finite(c(lower, upper)))) {
    return(NULL)
  }
  limits <- list(lower = rep_len(lower, size), upper = rep_len(upper, size))
  crossed <- limits$lower > limits$upper
  rule <- paste("it must not be above its upper limit,", format(limits$upper[crossed][1L]))
  refuse_first(limits$lower, crossed, "lower.limits", rule)
  limits
}

# One positive weight for each of `labels`, from `weights` in that order or by name. With a
# `default`, the names may leave some out.
weights_by_label <- function(weights, name, labels, unit, default = NULL) {
  values <- check_numbers(weights, name)
  refuse_first(values, values <= 0, name, "values must be positive")
  if (is.null(names(weights)) || is.null(default)) check_length(values, name, length(labels), unit)
  places <- match(names(weights) %||% labels, labels)
  bad <- is.na(places) | duplicated(places)
  rule <- paste("each must name a different", unit)
  refuse_first(names(weights), bad, paste0("names(", name, ")"), rule)
  replace(rep(default %||% 0, length(labels)), places, values)
}

# NULL, or the groups' `labels` as a factor and any `weights` of its levels.
check_groups <- function(groups, weights, size) {
  if (is.null(groups)) {
    return(if (!is.null(weights)) fail("group.weights needs groups"))
  }
  labels <- check_labels(groups, "groups", size, "column of x")
  if (!is.null(weights)) {
    weights <- weights_by_label(weights, "group.weights", levels(labels), "group")
  }
  list(labels = labels, weights = weights)
}

groups_of_columns <- function(groups, columns) {
  labels <- groups$labels[columns, drop = TRUE]
  list(labels = labels, weights = groups$weights[levels(groups$labels) %in% levels(labels)])
}

# The library checks this too, but counts only the columns that it is given, and from 0.
check_shared_factors <- function(form, columns) {
  labels <- form$groups$labels
  first <- match(labels, labels)
  differs <- which(form$factors[first] != form$factors[seq_along(labels)])[1L]
  if (!is.na(differs)) {
    fail(
      "penalty.factor[", columns[first[differs]], "] and penalty.factor[", columns[differs],
      "] differ, but both are in group ", labels[differs], "; a group must share one"
    )
  }
}

# glmnet drops a column whose factor is infinite, counts it as 1, and scales the factors to a mean
# of 1. `source` gives each column's place in the arguments, which have `size` values.
penalised_columns <- function(inputs, settings, source, size) {
  exclude <- settings$exclude
  if (is.null(settings$penalty.factor) && is.null(exclude)) {
    return(list(columns = seq_along(source)))
  }
  factors <- settings$penalty.factor %||% rep(1, size)
  check_length(factors, "penalty.factor", size, "column of x")
  dropped <- factors[source] %in% Inf
  if (is.function(exclude)) {
    weights <- inputs$weights %||% rep(1, nrow(inputs$x))
    chosen <- exclude(x = inputs$x, y = inputs$y, weights = weights)
    dropped[check_exclude(chosen, length(source))] <- TRUE
  } else {
    dropped[source %in% check_exclude(exclude, size)] <- TRUE
  }
  factors <- check_numbers(replace(factors, source[dropped], 1), "penalty.factor", negative = FALSE)
  if (all(dropped)) fail("every column of x is excluded; at least one must remain")
  if (!any(factors > 0)) fail("every penalty.factor is 0; for no penalty use lambda = 0")
  list(columns = which(!dropped), factors = (factors[source] / mean(factors[source]))[!dropped])
}

column_groups <- function(inputs, settings, source, size) {
  if (!check_flag(settings$options[["group_factors"]] %||% FALSE, "group_factors")) {
    groups <- check_groups(settings$groups, settings$group.weights, size)
    return(if (!is.null(groups)) groups_of_columns(groups, source))
  }
  if (!is.null(settings$groups)) fail("group_factors and groups set the same thing; give only one")
  if (is.null(inputs$assign)) fail("group_factors needs a formula or a data frame; give groups")
  check_groups(inputs$assign, settings$group.weights, length(source))
}

# The `columns` to fit, with their `factors`, `limits` and `groups`.
penalty_form <- function(inputs, settings) {
  source <- inputs$source %||% seq_len(ncol(inputs$x))
  size <- if (is.null(inputs$source)) length(source) else length(inputs$recipe$encoding)
  form <- penalised_columns(inputs, settings, source, size)
  limits <- check_limits(settings$lower.limits, settings$upper.limits, size, "column of x")
  if (!is.null(limits)) form$limits <- lapply(limits, `[`, source[form$columns])
  groups <- column_groups(inputs, settings, source, size)
  if (!is.null(groups)) {
    form$groups <- groups_of_columns(groups, form$columns)
    check_shared_factors(form, source[form$columns])
  }
  form
}
