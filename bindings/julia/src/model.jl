# Fitted models, and what can be read from them.

"""
    Model

A fitted linear model, and a `StatsAPI.RegressionModel`. It is plain Julia data, so it can be
copied, precompiled or given to any saver. See [`coef`](@ref), [`intercept`](@ref),
[`classes`](@ref), [`predict`](@ref), [`evaluate`](@ref), [`report`](@ref), [`inference`](@ref) and
[`save`](@ref).
"""
struct Model{Label} <: RegressionModel
    bytes::Vector{UInt8}  # in the library's format
    classes::Vector{Label}
    strata::Vector{String}  # the names of 0, 1, ...; empty if they were given as numbers
    has_offsets::Bool
    report::Union{Report,Nothing}
    inference::Union{Inference,Nothing}
end

function Model(problem::Problem, handle::Ptr{vrs_model}, report::Ptr{vrs_report}, inference)
    data = problem.data
    return Model(
        model_bytes(handle), collect(problem.coding.decode(class_codes(handle))), problem.strata,
        lookup(problem.by_row, :offsets) !== nothing,
        Report(report, data.borrowed, problem.rows, dropped_rows(data)), inference,
    )
end

# Passing the model, not its handle, makes `ccall` root it.
Base.cconvert(::Type{Ptr{vrs_model}}, model::Model) = model
Base.unsafe_convert(::Type{Ptr{vrs_model}}, model::Model) = open_model(model.bytes)

Base.broadcastable(model::Model) = Ref(model)

# These take a `Model` or a handle.

model_int(model, name) = Int(output(Int64, vrs_model_get_int, model, name))
class_codes(model) = output_array((model_int(model, "classes"),), vrs_model_classes, model)

function model_text(model, name)
    GC.@preserve model unsafe_string(output(Cstring, vrs_model_get_text, model, name))
end

function column_names(model)
    names = name_list(vrs_model_names, model, "coefficients")
    return isempty(names) ? ["x$j" for j in 1:model_int(model, "cols")] : names
end

loss_name(model::Model) = model_text(model, "loss")
is_of_table(model::Model) = model_int(model, "table_columns") > 0
status(model::Model) = status_name(model_int(model, "status"))
converged(model::Model) = status(model) == :converged
isfitted(::Model) = true

"""
    coef(model; sparse = false)

A copy of the coefficients, without the intercept: a vector, or for a multinomial model a matrix
with a column a class.
"""
function coef(model::Model; sparse::Bool = false)
    cols, outputs = model_int(model, "cols"), model_int(model, "outputs")
    size = outputs == 1 ? (cols,) : (cols, outputs)
    sparse || return output_array(size, vrs_model_coefficients, model)
    count = model_int(model, "nonzeros")
    k, j, values = zeros(Int64, count), zeros(Int64, count), zeros(count)
    checked(vrs_model_nonzeros, model, k, j, values, count)
    outputs == 1 && return SparseArrays.sparsevec(j .+ 1, values, cols)
    return SparseArrays.sparse(j .+ 1, k .+ 1, values, cols, outputs)
end

"""
    coefnames(model)

The name of each row of `coef(model)`: such as `"price"` or `"city=Paris"` for a table, and `"x1"`,
`"x2"`, ... for a matrix.
"""
coefnames(model::Model) = column_names(model)

"""
    intercept(model)

The intercept: a number, or for a multinomial model a vector with one a class.
"""
function intercept(model::Model)
    values = output_array((model_int(model, "outputs"),), vrs_model_intercepts, model)
    return length(values) == 1 ? values[1] : values
end

"""
    classes(model)

The labels of a classifier in rising order; empty for regression. Of two, the second is the one
that a positive margin predicts.
"""
classes(model::Model) = copy(model.classes)

"""
    inference(model) -> Inference

The standard errors, tests and summary statistics of a model that was fitted with `l2 = 0` and
`covariance` or `clusters`.

`coeftable`, `deviance`, `nulldeviance`, `loglikelihood`, `aic`, `dof` and `dof_residual` take the
model or its [`Inference`](@ref). So do `stderror` and `vcov`, which follow `coef`: for the model
they leave out the intercept, and for its inference they put it first.
"""
function inference(model::Model)
    model.inference === nothing || return model.inference
    advice = "it needs a converged fit with l2 = 0 and covariance = :model or :robust, or clusters"
    throw(ArgumentError("the model has no inference; $advice"))
end

for name in (:aic, :coeftable, :deviance, :dof, :dof_residual, :loglikelihood, :nulldeviance)
    @eval $name(model::Model) = $name(inference(model))
end

function stderror(model::Model)
    i = inference(model)
    return reshape(i.standard_errors[i.slopes], size(coef(model)))
end

function vcov(model::Model)
    i = inference(model)
    return vcov(i)[i.slopes, i.slopes]
end

function nobs(model::Model)
    model.report === nothing && throw(ArgumentError("a model from a file does not know its rows"))
    return something(model.inference, model.report).rows
end
