# Builds a fit's inputs from a formula as lm() does, and new rows in the same way.

is_formula <- function(x) inherits(x, "formula") || (is_string(x) && grepl("~", x, fixed = TRUE))

# What to dispatch on. The formula may be named, or follow a data frame that was piped in.
dispatched <- function(x, ...) {
  names <- ...names() %||% character(...length())
  unnamed <- which(is.na(names) | names == "")[1L]
  has_formula <- "formula" %in% names || (!missing(x) && is_formula(x))
  if (!has_formula && missing(x)) fail("give a matrix x and a response y, or a formula and data")
  piped <- !has_formula && is.data.frame(x) && !is.na(unnamed) && is_formula(...elt(unnamed))
  if (has_formula || piped) y ~ x else x
}

as_data <- function(data) {
  if (is.null(data) || is.environment(data)) {
    return(data)
  }
  plain_columns(if (is.list(data) && !is.data.frame(data)) data else as.data.frame(data))
}

# Names the arguments that go by position to the default method, so that update() cannot shift them.
with_names <- function(call) {
  unnamed <- which(names(call) == "")[-1L]
  free <- c("family", "lambda", "alpha", "penalty.factor", "standardize")
  free <- free[!seq_along(free) %in% pmatch(names(call), free)]
  names(call)[unnamed] <- c(free, character(length(unnamed)))[seq_along(unnamed)]
  call
}

# The formula, data and call of a formula method, whose arguments are in `frame`.
formula_call <- function(frame, call, caller) {
  given <- list(formula = frame$formula, data = frame$data)
  if (is.data.frame(given$formula) && is_formula(given$data)) {
    names(given) <- rev(names(given))
    names(call)[match(names(given), names(call))] <- rev(names(given))
  }
  if (!is_formula(given$formula)) {
    fail("formula is ", describe(given$formula), "; write it as y ~ x")
  }
  formula <- stats::as.formula(given$formula, caller)
  if (length(formula) != 3L) fail("the formula has no response; write it as y ~ x")
  list(formula = formula, data = as_data(given$data), call = with_names(call))
}

# Like lm(), looks in the data and then where the formula was written. What is not there is the
# caller's.
find_argument <- function(name, expression, model, caller) {
  value <- tryCatch(eval(expression, model$data, environment(model$formula)), error = identity)
  if (is.function(value) || inherits(value, "error")) {
    value <- eval(model$call[[name]], model$data, caller)
  } else if (identical(expression, model$call[[name]]) && !is.environment(model$data)) {
    warn_if_shadowed(name, setdiff(all.vars(expression), names(model$data)), model$formula, caller)
  }
  plain_values(value)
}

warn_if_shadowed <- function(name, variables, formula, caller) {
  for (variable in variables) {
    # An argument of the caller may be missing, and then shadows nothing.
    own <- tryCatch(get0(variable, caller), error = function(absent) NULL)
    used <- get0(variable, environment(formula))
    if (!is.null(own) && !is.null(used) && !identical(own, used)) {
      warn(
        name, " uses the ", variable, " from where the formula was written, as lm() does, and not ",
        "the caller's; to use that one, put it in data"
      )
    }
  }
}

# The response keeps its unused levels, so that predicted classes compare with it.
drop_unused_levels <- function(frame) {
  unused <- vapply(frame, function(column) {
    is.factor(column) && any(tabulate(column, nlevels(column)) == 0L)
  }, NA)
  for (k in setdiff(which(unused), 1L)) {
    if (!is.null(attr(frame[[k]], "contrasts"))) {
      warn("contrasts dropped from ", names(frame)[k], ", which lacks a level")
    }
    frame[[k]] <- droplevels(frame[[k]])
  }
  frame
}

formula_design <- function(arguments, call, caller) {
  model <- formula_call(arguments, call, caller)
  written <- lapply(stats::setNames(nm = c(row_arguments, "subset")), function(name) {
    do.call(substitute, list(as.name(name), arguments))
  })
  given <- Map(find_argument, names(written), written, list(model), list(caller))
  parts <- formula_parts(model$formula, model$data)
  intercept <- check_flag(arguments$intercept %||% attr(parts[[1L]], "intercept"), "intercept")

  y <- eval(model$formula[[2L]], model$data, environment(model$formula))
  survival <- if (inherits(y, "Surv")) split_strata(parts[[1L]])
  parts[[1L]] <- survival$terms %||% parts[[1L]]
  if (!is.null(survival$strata)) {
    if (!is.null(given$strata)) fail("give strata in the formula or as an argument, not both")
    written$strata <- survival$strata
    given$strata <- eval(survival$strata, model$data, environment(model$formula))
  }
  given$strata <- given$strata %||% attr(y, "strata")

  built <- parts_frame(parts, model$data)
  # A Cox model's baseline hazard does the work of an intercept.
  coded <- !is.null(survival) || (intercept && attr(parts[[1L]], "intercept") == 1L)
  frame <- with_columns(built$frame, given[intersect(names(given), row_arguments)])
  frame <- select_rows(frame, given$subset, arguments$na.action)
  design <- frame_inputs(frame, with_intercept(built$parts, coded), arguments$contrasts)
  design$total <- nrow(built$frame)
  design$recipe <- c(design$recipe, list(
    needs_newoffset = !is.null(given$offset), formula = if (length(parts) > 1L) model$formula,
    expressions = Filter(is.language, written[intersect(names(written), c("offset", "strata"))])
  ))
  class(design) <- "formula_inputs"
  list(inputs = design, intercept = intercept, call = model$call)
}

fit_design <- function(.method, .design, ...) {
  .method(.design$inputs, NULL, ..., weights = NULL, offset = NULL, intercept = .design$intercept)
}

frame_inputs <- function(frame, parts, contrasts) {
  if (nrow(frame) == 0L) fail("no row is left after subset and na.action")
  refuse_missing(frame, frame[["(row)"]])
  absent <- setdiff(names(contrasts), names(frame))
  if (length(absent) > 0L) fail("contrasts names ", absent[1L], ", which is not in the formula")
  omitted <- attr(frame, "na.action")
  frame <- drop_unused_levels(frame)
  features <- feature_matrix(parts, frame, contrasts)
  list(
    x = features$x, y = frame[[1L]], weights = frame[["(weights)"]],
    offset = stats::model.offset(structure(frame, terms = parts[[1L]])),
    strata = frame[["(strata)"]], rows = frame[["(row)"]], assign = features$assign,
    recipe = list(
      terms = parts[[1L]], blocks = parts[-1L], contrasts = features$contrasts,
      xlevels = do.call(c, lapply(parts, stats::.getXlevels, frame)), na.action = omitted
    )
  )
}

# The fit's `offset` or `strata` for new rows, or NULL unless it was written in their columns.
from_newdata <- function(fit, name, newdata) {
  expression <- fit$expressions[[name]]
  variables <- all.vars(expression)
  if (any(variables %in% names(newdata)) && !any(c("$", "[[", "[") %in% all.names(expression))) {
    eval(expression, as_data(newdata), environment(fit$terms))
  }
}

# The features and total offset of new rows. Those that are `incomplete` hold zeros.
formula_newdata <- function(fit, newdata, newoffset, na.action) {
  if (fit$needs_newoffset) {
    newoffset <- newoffset %||% from_newdata(fit, "offset", newdata) %||% refuse_missing_offset()
  } else if (!is.null(newoffset) && !is.null(attr(fit$terms, "offset"))) {
    warn(
      "newoffset is added to the formula's offset(), which is taken from the new rows; ",
      "giving that again would count it twice"
    )
  }
  parts <- c(list(stats::delete.response(fit$terms)), fit$blocks)
  frame <- parts_frame(parts, as_data(newdata), fit$xlevels)$frame
  stats::.checkMFClasses(do.call(c, lapply(parts, attr, "dataClasses")), frame)
  frame <- select_rows(with_columns(frame, list(offset = newoffset)), NULL, na.action)
  x <- feature_matrix(parts, frame, fit$contrasts)$x
  offset <- stats::model.offset(structure(frame, terms = parts[[1L]]))
  incomplete <- rowSums(is.na(cbind(x, offset))) > 0
  if (any(incomplete)) x[incomplete, ] <- 0
  if (!is.null(offset)) offset[incomplete] <- 0
  list(x = x, offset = offset, incomplete = incomplete)
}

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
