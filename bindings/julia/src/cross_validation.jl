# Cross-validation.

"""
    CrossValidation

- `path`: the [`Path`](@ref) fitted on all rows. `cv[k]` is `cv.path[k]`.
- `folds`: their number. `row_folds`: each row's, or `missing` for a row that took no part.
- `scores`, `standard_errors`: named tuples of one value a penalty, for each measure of
  [`evaluate`](@ref) that the loss has.
- `measure`: the score that chose the two indices below.
- `best_index`: where that score is best.
- `one_se_index`: the largest penalty within one standard error of it.
- `predictions`: with `keep_predictions = true`, each row's margins under the fits that held it out,
  laid out as `predict(cv.path, X; kind = :margin)`; otherwise `nothing`.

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
    row_folds::Vector
    predictions::Union{Array,Nothing}
end

"""
    cross_validate(X, y; folds = 5, cv_measure = :deviance, keywords...) -> CrossValidation

[`fit_path`](@ref) with each penalty scored by k-fold cross-validation. `folds` is their number,
dealt by `seed` and stratified for classes, or a vector of integers that gives each row's fold, or
the name of a table's column that does. `progress` hears of the folds too.

`coef`, `intercept`, `predict`, `predict_survival`, `baseline_hazard`, `evaluate`, `report`, `trace`
and `save` take the result and a `rule`, and use [`best_model`](@ref).
"""
function cross_validate(X, y; keywords...)
    @nospecialize
    return scoped() do scope
        list = keyword_list(keywords)
        penalties = penalty_array(extract!(list, :penalties))
        is_matrix, wanted = X isa AbstractMatrix, lookup(list, :folds)
        given = wanted isa AbstractVector || (wanted isa Name && !is_matrix)
        problem = create_problem!(scope, X, y, list, (given ? (:folds,) : ())...)
        folds = given && is_matrix ? fold_array(problem) : C_NULL
        handle, status = solve_path!(scope, vrs_cross_validate, problem, penalties..., folds)
        measure = Symbol(something(lookup(list, :cv_measure), :deviance))
        return CrossValidation(problem, handle, status, measure)
    end
end

function fold_array(problem::Problem)
    folds = one_a_row("folds", lookup(problem.by_row, :folds), problem.data.rows)
    for (row, fold) in pairs(folds)
        fold isa Integer && 0 <= fold <= typemax(Int32) && continue
        rule = "it must be an integer from 0 to $(typemax(Int32))"
        throw(ArgumentError("folds[$row] is $(repr(fold)); $rule"))
    end
    return copyto!(Vector{Int32}(undef, length(folds)), folds)
end

function CrossValidation(problem::Problem, handle::Ptr{vrs_path}, status::Symbol, measure::Symbol)
    path = Path(problem, handle, status)
    names = Tuple(measures(path[1]))
    table(suffix) = NamedTuple{names}(map(name -> path_values(handle, "cv_$name$suffix"), names))
    index(name) = path_int(handle, name) < 0 ? nothing : path_int(handle, name) + 1
    return CrossValidation(
        path, path_int(handle, "folds"), measure, table(""), table("_se"), index("best_index"),
        index("one_se_index"), row_folds(problem, handle), held_out(problem.data, handle, path),
    )
end

"The measures that the loss has, those that every loss of rows has first."
function measures(@nospecialize(model::Model))
    has = Symbol.(split(about_loss(loss_name(model), "measures"), ','))
    return union(intersect([:deviance, :squared_error], has), has)
end

function row_folds(problem::Problem, handle::Ptr{vrs_path})
    data, given = problem.data, lookup(problem.by_row, :folds)
    numbers = output_array(Int32, (length(data.kept),), vrs_path_folds, handle)
    folds = given === nothing ? numbers .+ 1 : [fold for fold in given][data.kept]
    return by_given_row(data, map((number, fold) -> number < 0 ? missing : fold, numbers, folds))
end

function held_out(data::Data, handle::Ptr{vrs_path}, @nospecialize(path::Path))
    outputs = model_int(path[1], "outputs")
    by_row = Matrix{Float64}(undef, outputs, length(data.kept))
    margins = Any[]
    for index in 0:length(path)-1
        outcome = attempt(vrs_path_predictions, handle, index, by_row, length(by_row))
        outcome.status == VRS_ERROR_ARGUMENT && return nothing  # they were not kept
        check(outcome)
        push!(margins, outputs == 1 ? by_row[1, :] : permutedims(by_row))
    end
    return by_given_row(data, stack_last(margins))
end

"""
    best_model(cv; rule = :best) -> Model

The model with the best cross-validated score, or with `rule = :one_se` the one with the largest
penalty within one standard error of that.
"""
function best_model(cv::CrossValidation; rule::Symbol = :best)
    index = choice(:rule, rule, (best = cv.best_index, one_se = cv.one_se_index))
    index === nothing && throw(ArgumentError("cross-validation stopped before it scored a penalty"))
    return cv.path[index]
end

Base.getindex(cv::CrossValidation, indices) = cv.path[indices]
Base.iterate(cv::CrossValidation, state...) = iterate(cv.path, state...)
Base.eltype(::Type{CrossValidation{Label}}) where {Label} = Model{Label}

for name in (:firstindex, :keys, :lastindex, :length)
    @eval Base.$name(cv::CrossValidation) = $name(cv.path)
end

for name in (:classes, :coefnames, :converged, :nobs)
    @eval $name(cv::CrossValidation) = $name(cv.path)
end

for name in (
    :baseline_hazard, :coef, :evaluate, :intercept, :predict, :predict_survival, :report, :trace,
)
    @eval function $name(cv::CrossValidation, arguments...; rule::Symbol = :best, keywords...)
        @nospecialize
        return $name(best_model(cv; rule = rule), arguments...; keywords...)
    end
end

function save(path::AbstractString, cv::CrossValidation; rule::Symbol = :best, keywords...)
    return save(path, best_model(cv; rule = rule); keywords...)
end
