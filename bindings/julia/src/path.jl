# Penalty paths and cross-validation.

"""
    Path

Fits over a sequence of penalties. `path[k]` is the [`Model`](@ref) for `path.penalties[k]`, and
iterating gives each model. `path.status` is `:converged`, or why the run first stopped early.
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

converged(path::Path) = path.status == :converged

"""
    coef(path)
    intercept(path)

The values of every model, along one more dimension: `coef(path)[:, k] == coef(path[k])`.
"""
coef(path::Path) = stack_last(map(coef, path.models))
intercept(path::Path) = stack_last(map(intercept, path.models))

stack_last(parts) = reshape(collect(Iterators.flatten(parts)), size(parts[1])..., length(parts))

"""
    fit_path(X, y; penalties = nothing, l1_ratio = 1, keywords...) -> Path

Fit a model for each penalty `t`, with `l1 = t * l1_ratio` and `l2 = t * (1 - l1_ratio)`. By
default `path_length` penalties fall geometrically from the smallest that zeroes every coefficient.
The other keywords are those of [`fit`](@ref).
"""
function fit_path(X, y; keywords...)
    @nospecialize
    return scoped() do scope
        list = keyword_list(keywords)
        penalties = penalty_array(extract!(list, :penalties))
        problem = create_problem!(scope, X, y, list)
        handle, status = solve_path!(scope, vrs_fit_path, problem, penalties...)
        return Path(scope, problem, handle, status)
    end
end

penalty_array(::Nothing) = C_NULL, 0

function penalty_array(penalties)
    values = real_vector("penalties", penalties)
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

function Path(scope::Scope, problem::Problem, handle::Ptr{vrs_path}, status::Symbol)
    models = map(0:path_int(handle, "length")-1) do index
        report = create!(scope, vrs_report, vrs_path_report, handle, index)
        return fitted_model(problem, ModelHandle(vrs_path_model, handle, index), report)
    end
    return Path(path_values(handle, "penalty"), models, status)
end

"""
    CrossValidation

- `path`: the [`Path`](@ref) fitted on all rows.
- `folds`: their number.
- `scores`, `standard_errors`: named tuples of one value a penalty, for `deviance`,
  `squared_error` and `error_rate` where the loss has them.
- `measure`: the score that chose the two indices below.
- `best_index`: where that score is lowest.
- `one_se_index`: the largest penalty within one standard error of it.

Both indices are `nothing` if the run was stopped before any penalty was scored.
"""
struct CrossValidation{Label}
    path::Path{Label}
    folds::Int
    measure::Symbol
    scores::NamedTuple
    standard_errors::NamedTuple
    best_index::Union{Int,Nothing}
    one_se_index::Union{Int,Nothing}
end

"""
    cross_validate(X, y; folds = 5, cv_measure = :deviance, keywords...) -> CrossValidation

[`fit_path`](@ref) with each penalty scored by k-fold cross-validation. `folds` is their number,
dealt by `seed` and stratified for classes, or a vector of integers that gives each row's fold.

[`coef`](@ref), [`intercept`](@ref) and [`predict`](@ref) on the result use [`best_model`](@ref).
"""
function cross_validate(X, y; keywords...)
    @nospecialize
    return scoped() do scope
        list = keyword_list(keywords)
        penalties = penalty_array(extract!(list, :penalties))
        given = lookup(list, :folds) isa AbstractVector ? extract!(list, :folds) : nothing
        problem = create_problem!(scope, X, y, list)
        folds = given === nothing ? C_NULL : fold_array(given, size(X, 1))
        handle, status = solve_path!(scope, vrs_cross_validate, problem, penalties..., folds)
        measure = Symbol(something(lookup(list, :cv_measure), :deviance))
        return CrossValidation(Path(scope, problem, handle, status), handle, measure)
    end
end

function fold_array(folds::AbstractVector, rows)
    for (row, fold) in pairs(one_a_row("folds", folds, rows))
        fold isa Integer && 0 <= fold <= typemax(Int32) && continue
        rule = "it must be an integer from 0 to $(typemax(Int32))"
        throw(ArgumentError("folds[$row] is $(repr(fold)); $rule"))
    end
    return copyto!(Vector{Int32}(undef, rows), folds)
end

function CrossValidation(path::Path, handle::Ptr{vrs_path}, measure::Symbol)
    names = (:deviance, :squared_error, (isempty(path[1].classes) ? () : (:error_rate,))...)
    table(suffix) = NamedTuple{names}(map(name -> path_values(handle, "cv_$name$suffix"), names))
    index(name) = path_int(handle, name) < 0 ? nothing : path_int(handle, name) + 1
    return CrossValidation(
        path, path_int(handle, "folds"), measure, table(""), table("_se"),
        index("best_index"), index("one_se_index"),
    )
end

"""
    best_model(cv; rule = :best) -> Model

The model with the lowest cross-validated score, or with `rule = :one_se` the one with the largest
penalty within one standard error of that.
"""
function best_model(cv::CrossValidation; rule::Symbol = :best)
    rule in (:best, :one_se) || throw(ArgumentError("rule is :$rule; it must be :best or :one_se"))
    index = rule == :best ? cv.best_index : cv.one_se_index
    index === nothing && throw(ArgumentError("cross-validation stopped before it scored a penalty"))
    return cv.path[index]
end

converged(cv::CrossValidation) = converged(cv.path)
coef(cv::CrossValidation; rule::Symbol = :best) = coef(best_model(cv; rule = rule))
intercept(cv::CrossValidation; rule::Symbol = :best) = intercept(best_model(cv; rule = rule))

function predict(cv::CrossValidation, X; rule::Symbol = :best, keywords...)
    return predict(best_model(cv; rule = rule), X; keywords...)
end
