# Fitted models and prediction.

"The one kind of handle that outlives a call. It depends on no other object."
mutable struct ModelHandle
    pointer::Ptr{vrs_model}
end

"Creates a model through a C function whose last output is one."
function ModelHandle(c_function::Function, arguments...)
    return scoped() do scope
        slot = slot!(scope, vrs_model)
        checked(c_function, arguments..., slot)
        return adopt(slot)
    end
end

"Moves a model out of its scope's slot, to the garbage collector."
function adopt(slot::Ref{Ptr{vrs_model}})
    handle = ModelHandle(slot[])
    slot[] = C_NULL
    return finalizer(release, handle)
end

function release(handle::ModelHandle)
    pointer, handle.pointer = handle.pointer, C_NULL
    free(pointer)
end

# Passing the handle, not its pointer, makes `ccall` root it.
Base.cconvert(::Type{Ptr{vrs_model}}, handle::ModelHandle) = handle
Base.unsafe_convert(::Type{Ptr{vrs_model}}, handle::ModelHandle) = handle.pointer

# A model never changes, so copies share it. A second owner would free it under the first.
Base.deepcopy_internal(handle::ModelHandle, ::IdDict) = handle

model_int(handle::ModelHandle, name) = Int(output(Int64, vrs_model_get_int, handle, name))

"""
    Model

A fitted linear model. See [`coef`](@ref), [`intercept`](@ref), [`classes`](@ref),
[`predict`](@ref), [`report`](@ref) and [`save`](@ref).
"""
struct Model{Label}
    handle::ModelHandle
    classes::Vector{Label}
    report::Union{Report,Nothing}
end

function decoded_model(handle::ModelHandle, decode::Function, report)
    classes = collect(decode(class_codes(handle)))
    return Model{eltype(classes)}(handle, classes, report)
end

class_codes(handle) = output_array((model_int(handle, "classes"),), vrs_model_classes, handle)

function loss_name(model::Model)
    GC.@preserve model unsafe_string(output(Cstring, vrs_model_get_text, model.handle, "loss"))
end

status(model::Model) = status_name(model_int(model.handle, "status"))
converged(model::Model) = status(model) == :converged

Base.broadcastable(model::Model) = Ref(model)

"""
    coef(model)

A copy of the coefficients: a vector, or for a multinomial model a matrix with a column a class.
"""
function coef(model::Model)
    cols, outputs = model_int(model.handle, "cols"), model_int(model.handle, "outputs")
    size = outputs == 1 ? (cols,) : (cols, outputs)
    return output_array(size, vrs_model_coefficients, model.handle)
end

"""
    intercept(model)

The intercept: a number, or for a multinomial model a vector with one a class.
"""
function intercept(model::Model)
    values = output_array((model_int(model.handle, "outputs"),), vrs_model_intercepts, model.handle)
    return length(values) == 1 ? values[1] : values
end

"""
    classes(model)

The labels of a classifier in rising order; empty for regression. Of two, the second is the one
that a positive margin predicts.
"""
classes(model::Model) = copy(model.classes)

const PREDICTION_KINDS = (
    class = VRS_PREDICT_CLASS,
    probability = VRS_PREDICT_PROBABILITY,
    response = VRS_PREDICT_RESPONSE,
    margin = VRS_PREDICT_MARGIN,
)

"""
    predict(model, X; kind, offsets = nothing)

Predict each row of `X`. `kind` is one of:

- `:class`, the default for classifiers: the likeliest label, of the type given to `fit`.
- `:response`, the default otherwise: the mean response.
- `:probability`: a matrix with a column for each of `classes(model)`.
- `:margin`: `X * coef(model) .+ intercept(model) .+ offsets`.

A dense `X` must have the model's width. With a sparse one, columns that either lacks count as 0.
"""
function predict(
    model::Model, @nospecialize(X);
    kind::Symbol = isempty(model.classes) ? :response : :class, offsets = nothing,
)
    if !haskey(PREDICTION_KINDS, kind)
        throw(ArgumentError("kind is :$kind; it must be one of $(keys(PREDICTION_KINDS))"))
    end
    handle = model.handle
    width = kind == :class ? 1 : model_int(handle, kind == :probability ? "classes" : "outputs")
    by_row = scoped() do scope
        data = create_data!(scope, X, nothing, nothing, offsets)
        output_array((width, size(X, 1)), vrs_predict, handle, data.handle, PREDICTION_KINDS[kind])
    end
    cols = model_int(handle, "cols")
    size(X, 2) > cols && @warn "X has $(size(X, 2)) columns; the model uses the first $cols"
    kind == :class && return decode_classes(model, vec(by_row))
    return width == 1 ? vec(by_row) : permutedims(by_row)
end

function decode_classes(model::Model, predicted::Vector{Float64})
    codes = class_codes(model.handle)
    return model.classes[[searchsortedfirst(codes, code) for code in predicted]]
end
