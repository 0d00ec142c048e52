"""
    fit(X, y; loss = :logistic, l2, l1, weights, offsets, options...) -> Model
    fit(VRSolver.Model, X, y; keywords...) -> Model

Minimise the weighted mean loss of the margins `X * w .+ b .+ offsets`, plus
`l2/2 * sum(abs2, w) + l1 * sum(abs, w)`. By default `l2` is 1 over the sum of the weights, and
giving `l1` leaves it so: a pure lasso also needs `l2 = 0`.

`X` is a real matrix with one row an observation. The transpose of a `Matrix` or `SparseMatrixCSC`
of `Float64` or `Float32` is read in place; other forms are converted once. A classifier's labels
`y` may be of any type.

In the second form `X` may also be any Tables source. Then `y`, and each keyword with one value a
row, may be the name of a column. The other columns are the features.

# Keywords
- `loss`: `:logistic`, `:squared_hinge`, `:multinomial`, `:squared`, `:huber`, `:poisson`,
  `:binomial`, `:gamma`, `:tweedie`, `:negative_binomial`, `:cox` or a [`CustomLoss`](@ref).
- `weights`, `offsets`: one a row. Multinomial offsets are a matrix with a column a class.
- `failures`: one a row, for `:binomial`; `y` then counts the successes.
- `events`, `strata`: one a row, for `:cox`, whose `y` is the times.
- `penalty_factors`, `lower_limits`, `upper_limits`: one a column, one number for all, or some by
  name, as in `(price = 0,)`. A factor multiplies `l1` and `l2` there.
- `groups`: a label a column, for a group lasso; `group_weights`: one a group, in their order.
- `class_weight`: `:balanced`, or pairs of a label and its weight.
- `covariance` (`:model` or `:robust`) or `clusters` (one a row): computes the [`inference`](@ref).
- `start`: a model to start from.
- `progress`: called with each snapshot's [`Record`](@ref); returning `:stop` ends the fit.
- `cancel`: called with no arguments every few milliseconds; returning `true` ends the fit.
- Any of [`options`](@ref), such as `l2`, `l1`, `intercept`, `tolerance`, `seed` or `threads`.

# Keywords for a table
- `features`, `drop`: the columns to use, or to leave out.
- `categorical`: columns whose numbers are levels.
- `exposure`: one a row; its logarithm is added to the offset.
- `baselines = true`: leaves out each first level, as a fit without a penalty does.
- `missing_rows`: `:warn` or `:drop` leaves out a row that lacks a value, and `:error` throws.

A fit that stops early warns and returns its best point; see [`converged`](@ref) and
[`report`](@ref). Bad input throws. Ctrl-C interrupts the fit.

# Example
    model = fit([1.0 0; 2 1; 3 0; 4 1], ["no", "no", "yes", "yes"]; l2 = 0.1)
    predict(model, [4.0 0])  # ["yes"]
"""
function fit(::Type{Model}, X, y; keywords...)
    @nospecialize
    return fit_model(X, y, keyword_list(keywords))
end

# The one method of StatsAPI's that has no type of ours. Other packages' start with a type, so it
# meets none of them; one for tables, which may be of any type, would.
function fit(X::AbstractVecOrMat, y; keywords...)
    @nospecialize
    return fit_model(X, y, keyword_list(keywords))
end

function fit_model(X, y, keywords::Keywords)
    @nospecialize X y
    return scoped() do scope
        covariance = wanted_covariance!(keywords)
        problem = create_problem!(scope, X, y, keywords, :clusters)
        clusters = cluster_array(problem)
        model, report = slot!(scope, vrs_model), slot!(scope, vrs_report)
        outcome = solve(scope, vrs_fit, problem.data.handle, problem.options, model, report)
        warn_if_stopped(check(outcome))
        inference = covariance === nothing ? nothing :
            infer!(scope, problem, model[], covariance, clusters, outcome)
        return Model(problem, model[], report[], inference)
    end
end
