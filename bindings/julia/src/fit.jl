"""
    fit(X, y; loss = :logistic, l2, l1, weights, offsets, options...) -> Model

Minimise the weighted mean loss of the margins `X * w .+ b .+ offsets`, plus
`l2/2 * sum(abs2, w) + l1 * sum(abs, w)`.

`X` is a real matrix with one row an observation. The transpose of a `Matrix` or `SparseMatrixCSC`
of `Float64` or `Float32` is read in place; other forms are converted once. A classifier's labels
`y` may be of any type.

# Keywords
- `loss`: `:logistic`, `:squared_hinge`, `:multinomial`, `:squared`, `:huber`, `:poisson` or a
  [`CustomLoss`](@ref).
- `weights`, `offsets`: one a row. Multinomial offsets are a matrix with a column a class.
- `penalty_factors`: one a column, multiplying `l1` and `l2` there.
- `start`: a model to start from.
- `progress`: called with each snapshot's [`Record`](@ref); returning `:stop` ends the fit.
- `cancel`: called with no arguments every few milliseconds; returning `true` ends the fit.
- Any of [`options`](@ref), such as `l2`, `l1`, `intercept`, `tolerance`, `seed` or `threads`.

A fit that stops early warns and returns its best point; see [`converged`](@ref) and
[`report`](@ref). Bad input throws. Ctrl-C interrupts the fit.

# Example
    model = fit([1.0 0; 2 1; 3 0; 4 1], ["no", "no", "yes", "yes"]; l2 = 0.1)
    predict(model, [4.0 0])  # ["yes"]
"""
function fit(X, y; keywords...)
    @nospecialize
    return scoped() do scope
        problem = create_problem!(scope, X, y, keyword_list(keywords))
        model, report = slot!(scope, vrs_model), slot!(scope, vrs_report)
        outcome = solve(scope, vrs_fit, problem.data.handle, problem.options, model, report)
        warn_if_stopped(check(outcome))
        return fitted_model(problem, adopt(model), report[])
    end
end

"What fits, paths and cross-validation all start from."
struct Problem
    data::Data
    options::Ptr{vrs_options}
    labels::Labels
end

function create_problem!(scope::Scope, @nospecialize(X), @nospecialize(y), keywords::Keywords)
    weights, offsets = extract!(keywords, :weights), extract!(keywords, :offsets)
    options = create_options!(scope, keywords)
    labels = encode_labels(y, something(lookup(keywords, :loss), :logistic))
    check_start(lookup(keywords, :start), y, labels)
    return Problem(create_data!(scope, X, labels, weights, offsets), options, labels)
end

check_start(::Nothing, y, labels) = nothing

# The library compares classes too, but to it any two sets of named ones look alike.
function check_start(start::Model, y, labels::Labels)
    labels.decode === identity && return
    for (code, class) in zip(class_codes(start.handle), start.classes)
        row = findfirst(==(code), labels.values)
        row === nothing && continue
        label = y[firstindex(y)+row-1]
        label == class && continue
        throw(ArgumentError("start has the class $(repr(class)) where y has $(repr(label))"))
    end
end

function fitted_model(problem::Problem, handle::ModelHandle, report::Ptr{vrs_report})
    return decoded_model(handle, problem.labels.decode, Report(report, problem.data.borrowed))
end
