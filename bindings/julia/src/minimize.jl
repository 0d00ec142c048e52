# Finite sums given as a Julia function, and checks of the caller's derivatives.

"The point `x` that [`minimize`](@ref) found, and its [`Report`](@ref), `report`."
struct Solution
    x::Vector{Float64}
    report::Report
end

"""
    minimize(term!, x0, terms; keywords...) -> Solution

Minimise the mean of `terms` smooth convex functions, plus the `l2` and `l1` penalties (both 0 by
default), starting from `x0`, which is left as it is.

`term!(gradient, x, i)` **adds** the gradient of term `i` at `x` to `gradient` and returns the
term's value. It must not change `x`. Both vectors are reused, so copy what you keep. An exception
stops the solver and is thrown again from here.

The keywords are `penalty_factors`, `lower_limits`, `upper_limits`, `progress`, `cancel` and
[`options`](@ref), as for [`fit`](@ref). See also [`check_gradient`](@ref).

# Example
    points = [1.0, 2.0, 6.0]
    solution = minimize([0.0], length(points)) do gradient, x, i
        gradient[1] += x[1] - points[i]
        return (x[1] - points[i])^2 / 2
    end
    solution.x  # about [3.0]
"""
function minimize(term!, x0::AbstractVector, terms::Integer; keywords...)
    @nospecialize
    return scoped() do scope
        x = finite_point("x0", x0)
        list = keyword_list(keywords)
        by_column = extract_all!(list, COLUMN_KEYWORDS)
        options = create_options!(scope, list)
        set_column_options!(options, Layout(length(x)), by_column)
        entry, user = sum_callback!(scope, term!, length(x))
        report = slot!(scope, vrs_report)
        outcome = solve(scope, vrs_minimize, terms, length(x), entry, user, options, x, report)
        warn_if_stopped(check(outcome))
        return Solution(x, Report(report[], false, terms, 0))
    end
end

# The library checks this too, but counts coordinates from 0.
function finite_point(name, x)
    point = private_vector(name, x)
    j = findfirst(!isfinite, point)
    j === nothing || throw(ArgumentError("$name[$j] is $(point[j]); it must be finite"))
    return point
end

"""
    check_gradient(term!, x, terms)

Compare the gradient of each term of a [`minimize`](@ref) function at `x` with finite differences.
The first disagreement throws a [`VRSolverError`](@ref) that names the term and coordinate.
"""
function check_gradient(term!, x::AbstractVector, terms::Integer)
    scoped() do scope
        point = finite_point("x", x)
        entry, user = sum_callback!(scope, term!, length(point))
        out = sized_struct(vrs_mismatch)
        outcome = solve(scope, vrs_check_sum, terms, length(point), entry, user, point, out)
        check_mismatch(outcome, out) do found
            "coordinate $(found.coordinate + 1) of the gradient of term $(found.term + 1)"
        end
    end
end

"""
    check_loss(loss::CustomLoss, y; margins = nothing)

Compare the derivatives of `loss` for each label with finite differences: at `margins`, one a row,
or else at several between -3 and 3. The first disagreement throws a [`VRSolverError`](@ref).
"""
function check_loss(loss::CustomLoss, y::AbstractVector; margins = nothing)
    scoped() do scope
        data = matrix_data!(scope, zeros(length(y), 1), real_vector("y", y), Keywords())
        at = margins === nothing ? C_NULL : private_vector("margins", margins)
        if margins !== nothing && length(at) != length(y)
            throw(DimensionMismatch("margins has $(length(at)) rows, but y has $(length(y))"))
        end
        out = sized_struct(vrs_mismatch)
        outcome = solve(scope, vrs_check_loss, data.handle, loss_callback!(scope, loss)..., at, out)
        check_mismatch(outcome, out) do found
            "the $(found.coordinate == 1 ? "first" : "second") derivative at row $(found.term + 1)"
        end
    end
end

"The library's message counts from 0, so a mismatch is put in Julia's terms by `place`."
function check_mismatch(place::Function, outcome::Outcome, out::Ref{vrs_mismatch})
    if outcome.status == VRS_ERROR_MISMATCH
        found = out[]
        message = "$(place(found)) is $(found.given); finite differences give $(found.expected)"
        outcome = Outcome(outcome.status, message)
    end
    check(outcome)
    return nothing
end
