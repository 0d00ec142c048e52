# Penalty paths.

"""
    Path

Fits over a sequence of penalties. `path[k]` is the [`Model`](@ref) for `path.penalties[k]`, and
iterating gives each model. `path.status` is `:converged`, or why the run first stopped early.

A range or vector of indices gives a shorter path. `coef`, `intercept`, `predict`, `evaluate` and
`predict_survival` give every model's result along one more dimension; `report` and `trace` give a
vector of them.
"""
struct Path{Label}
    penalties::Vector{Float64}
    models::Vector{Model{Label}}
    status::Symbol
end

Base.length(path::Path) = length(path.models)
Base.eltype(::Type{Path{Label}}) where {Label} = Model{Label}
Base.iterate(path::Path, state...) = iterate(path.models, state...)
Base.getindex(path::Path, index::Integer) = path.models[index]
Base.keys(path::Path) = keys(path.models)
Base.firstindex(::Path) = 1
Base.lastindex(path::Path) = length(path)

function Base.getindex(path::Path, indices::Union{AbstractVector,Colon})
    models = path.models[indices]
    isempty(models) && throw(ArgumentError("a path needs at least one penalty"))
    stopped = findfirst(!converged, models)
    outcome = stopped === nothing ? :converged : status(models[stopped])
    return Path(path.penalties[indices], models, outcome)
end

converged(path::Path) = path.status == :converged
classes(path::Path) = classes(path[1])
coefnames(path::Path) = coefnames(path[1])
nobs(path::Path) = nobs(path[1])
report(path::Path) = map(report, path.models)
trace(path::Path) = map(trace, path.models)

"""
    coef(path)
    intercept(path)

The values of every model, along one more dimension: `coef(path)[:, k] == coef(path[k])`.
"""
coef(path::Path) = stack_last(map(coef, path.models))
intercept(path::Path) = stack_last(map(intercept, path.models))

function stack_last(parts::Vector)
    stacked = Array{eltype(parts[1])}(undef, size(parts[1])..., length(parts))
    for (k, part) in enumerate(parts)
        copyto!(stacked, (k - 1) * length(part) + 1, part)
    end
    return stacked
end

"""
    fit_path(X, y; penalties = nothing, l1_ratio = 1, keywords...) -> Path

Fit a model for each penalty `t`, with `l1 = t * l1_ratio` and `l2 = t * (1 - l1_ratio)`. By
default `path_length` penalties fall geometrically from the smallest that zeroes every coefficient.
`X`, `y` and the other keywords are those of [`fit`](@ref); `X` may be a table.
"""
function fit_path(X, y; keywords...)
    @nospecialize
    return scoped() do scope
        list = keyword_list(keywords)
        penalties = penalty_array(extract!(list, :penalties))
        problem = create_problem!(scope, X, y, list)
        handle, status = solve_path!(scope, vrs_fit_path, problem, penalties...)
        return Path(problem, handle, status)
    end
end

penalty_array(::Nothing) = C_NULL, 0

function penalty_array(penalties)
    values = private_vector("penalties", penalties)
    isempty(values) && throw(ArgumentError("penalties is empty; leave it out for the default path"))
    return values, length(values)
end

function solve_path!(scope::Scope, c_function::Function, problem::Problem, arguments...)
    slot = slot!(scope, vrs_path)
    outcome = solve(scope, c_function, problem.data.handle, problem.options, arguments..., slot)
    warn_if_stopped(check(outcome))
    return slot[], status_name(outcome.status)
end

path_int(handle, name) = Int(output(Int64, vrs_path_get_int, handle, name))
path_values(handle, name) =
    output_array((path_int(handle, "length"),), vrs_path_values, handle, name)

function Path(problem::Problem, handle::Ptr{vrs_path}, status::Symbol)
    models = map(0:path_int(handle, "length")-1) do index
        scoped() do scope
            model = create!(scope, vrs_model, vrs_path_model, handle, index)
            report = create!(scope, vrs_report, vrs_path_report, handle, index)
            return Model(problem, model, report, nothing)
        end
    end
    return Path(path_values(handle, "penalty"), models, status)
end
