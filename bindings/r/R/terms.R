# A formula's terms, in one or more parts, and the frame and matrix that they give.

# terms() takes memory in the square of its variables, and overflows R's stack beyond some 16,000.
block_width <- 250L
most_variables <- 16666L

whole_terms <- function(formula, data) {
  variables <- all.vars(formula)
  if (length(union(variables, if ("." %in% variables) names(data))) > most_variables) {
    fail("R cannot expand so many variables; write y ~ . with any terms added, or give a matrix")
  }
  stats::terms(formula, data = data)
}

adds_dot <- function(side) {
  if (!is.call(side) || length(side) != 3L) {
    return(identical(side, quote(.)))
  }
  operator <- deparse(side[[1L]])[1L]
  (operator %in% c("+", "-") && adds_dot(side[[2L]])) || (operator == "+" && adds_dot(side[[3L]]))
}

# The terms of the formula, followed by those of blocks of the columns that only its dot names.
formula_parts <- function(formula, data) {
  side <- formula[[3L]]
  wide <- is.data.frame(data) && ncol(data) > block_width && sum(all.names(side) == ".") == 1L
  if (!wide || !adds_dot(side)) {
    return(list(whole_terms(formula, data)))
  }
  unnamed <- setdiff(names(data), all.vars(formula))
  dot <- stats::as.formula("~ .", environment(formula))
  blocks <- unname(split(unnamed, (seq_along(unnamed) - 1L) %/% block_width))
  c(
    list(whole_terms(formula, data[setdiff(names(data), unnamed)])),
    lapply(blocks, function(block) stats::terms(dot, data = data[block]))
  )
}

variables_of <- function(terms) names(attr(terms, "dataClasses"))

for_variables <- function(items, terms) {
  items <- items[names(items) %in% variables_of(terms)]
  if (length(items) > 0L) items
}

# One frame of all the parts' variables, with the parts as model.frame() completes them.
parts_frame <- function(parts, data, xlevels = NULL) {
  frames <- lapply(seq_along(parts), function(k) {
    if (k > 1L) data <- data[intersect(all.vars(parts[[k]]), names(data))]
    levels <- for_variables(xlevels, parts[[k]])
    stats::model.frame(parts[[k]], data, na.action = stats::na.pass, xlev = levels)
  })
  frame <- structure(do.call(c, frames),
    class = "data.frame", row.names = .row_names_info(frames[[1L]], 0L)
  )
  list(frame = plain_columns(frame), parts = lapply(frames, attr, "terms"))
}

# The blocks stand for the dot, and so precede the terms that the formula names.
in_column_order <- function(parts) c(parts[-1L], parts[1L])

# Without an intercept the first factor has a column for every level.
with_intercept <- function(parts, intercept) {
  has_factor <- function(part) {
    any(attr(part, "dataClasses") %in% c("factor", "ordered", "character", "logical"))
  }
  first <- c(which(vapply(parts[-1L], has_factor, NA)) + 1L, 1L)[1L]
  for (k in seq_along(parts)) attr(parts[[k]], "intercept") <- as.integer(intercept || k != first)
  parts
}

feature_matrix <- function(parts, frame, contrasts) {
  pieces <- lapply(in_column_order(parts), function(part) {
    stats::model.matrix(part, structure(frame, terms = part), for_variables(contrasts, part))
  })
  assign <- lapply(pieces, attr, "assign")
  terms <- paste(rep(seq_along(assign), lengths(assign)), unlist(assign))[unlist(assign) != 0L]
  x <- Map(function(piece, assign) piece[, assign != 0L, drop = FALSE], pieces, assign)
  list(
    x = if (length(x) == 1L) x[[1L]] else do.call(cbind, x), assign = match(terms, unique(terms)),
    contrasts = do.call(c, lapply(pieces, attr, "contrasts"))
  )
}

# The terms that call one of survival's `specials`.
special_terms <- function(terms, specials) {
  pattern <- paste0("^(survival::)?(", paste(specials, collapse = "|"), ")\\(")
  calls <- lapply(grep(pattern, attr(terms, "term.labels"), value = TRUE), str2lang)
  Filter(function(call) !identical(call[[1L]], quote(`:`)), calls)
}

# Takes strata() out of a survival formula's terms. `strata` is then a call that gives them.
split_strata <- function(terms) {
  for (special in special_terms(terms, c("cluster", "frailty", "pspline", "ridge", "tt"))) {
    fail(
      deparse1(special), " is a term of coxph() that is not built in",
      if (startsWith(sub(".*::", "", deparse1(special)), "cluster")) "; give cluster to vcov()"
    )
  }
  calls <- special_terms(terms, "strata")
  if (length(calls) == 0L) {
    return(list(terms = terms))
  }
  rest <- Reduce(function(side, term) call("-", side, term), calls, quote(.))
  variables <- do.call(c, lapply(calls, function(call) as.list(call)[-1L]))
  variables <- variables[!nzchar(names(variables) %||% character(length(variables)))]
  list(
    terms = stats::terms(stats::update(stats::formula(terms), call("~", quote(.), rest))),
    strata = as.call(c(quote(base::interaction), variables, sep = ", ", drop = TRUE))
  )
}
