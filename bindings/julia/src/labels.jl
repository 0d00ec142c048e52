# The library takes labels as doubles. Numbers that a double holds exactly go as they are, so that
# a saved model means the same in every language; other labels go as their ranks 1, 2, ...

const CLASSIFICATION_LOSSES = ("logistic", "squared_hinge", "multinomial")

"`values[i]` stands for `y[i]` in C, and `decode` turns the classes of a model back into labels."
struct Labels
    values::Vector{Float64}
    decode::Function
end

real_vector(name, values::Vector{Float64}) = values

function real_vector(name, values::AbstractVector)
    eltype(values) <: Real || foreach(i -> require_real(name, values, i), eachindex(values))
    return copyto!(Vector{Float64}(undef, length(values)), values)
end

real_vector(name, values) = refuse_non_vector(name, values)

function refuse_non_vector(name, values)
    throw(ArgumentError("$name is of type $(typeof(values)); it must be a vector"))
end

function encode_labels(y::AbstractVector, loss)
    classifies = loss isa Union{Symbol,AbstractString} && string(loss) in CLASSIFICATION_LOSSES
    return classifies ? encode_classes(y) : Labels(real_vector("y", y), identity)
end

encode_labels(y, loss) = refuse_non_vector("y", y)

function encode_classes(y::AbstractVector{T}) where {T}
    if isconcretetype(T) && T <: Union{Integer,Base.IEEEFloat} && all(fits_double, y)
        return Labels(real_vector("y", y), classes -> convert(Vector{T}, classes))
    end
    absent = findfirst(label -> label === missing || label === nothing, y)
    if absent !== nothing
        throw(ArgumentError("y[$absent] is $(repr(y[absent])); every row needs a label"))
    end
    distinct = sorted_classes(unique(y))
    codes = all(fits_double, distinct) ? Float64.(distinct) : Float64.(1:length(distinct))
    code_of = Dict(zip(distinct, codes))
    decode(classes) = distinct[[findfirst(==(class), codes) for class in classes]]
    return Labels(real_vector("y", [code_of[label] for label in y]), decode)
end

# NaN passes, for the library to refuse with its row.
fits_double(label) = label isa Real && (isnan(label) || Float64(label) == label)

function sorted_classes(distinct)
    try
        return sort(distinct)
    catch failure
        failure isa MethodError || rethrow()
        # Labels with no order still need one that does not depend on the order of the rows.
        return sort(distinct; by = repr)
    end
end
