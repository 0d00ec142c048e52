# The library takes labels as doubles. Numbers that a double holds exactly go as they are, so that
# a saved model means the same in every language; other labels go as their ranks 1, 2, ...

function about_loss(loss, topic)
    return unsafe_string(output(Cstring, vrs_loss_get_text, string(loss), topic))
end

classifies(loss) = !(loss isa CustomLoss) && about_loss(loss, "labels") in ("binary", "classes")

"""
`decode` turns the classes of a model back into labels. `encode` gives one label's number in C, or
`nothing` if it can have none.
"""
struct Coding
    decode::Function
    encode::Function
end

own_number(label) = fits_double(label) ? Float64(label) : nothing

const NUMBERS = Coding(identity, own_number)

function Coding(distinct::AbstractVector, codes::Vector{Float64})
    code_of = Dict(zip(distinct, codes))
    decode(classes) = distinct[[findfirst(==(class), codes) for class in classes]]
    return Coding(decode, label -> get(code_of, label, nothing))
end

is_absent(value) = value === missing || value === nothing

real_vector(name, values::Vector{Float64}) = values

function real_vector(name, values::AbstractVector)
    return copyto!(Vector{Float64}(undef, length(values)), require_real(name, values))
end

real_vector(name, values) = refuse_non_vector(name, values)

"A `real_vector` that no callback can resize while C reads it."
private_vector(name, values) = copy(real_vector(name, values))

function refuse_non_vector(name, values)
    throw(ArgumentError("$name is of type $(typeof(values)); it must be a vector"))
end

"The numbers that stand for `y` in C, and their `Coding`."
function encode_labels(y, loss)
    classifies(loss) || return real_vector("y", y), NUMBERS
    return encode_classes(complete("y", y))
end

function encode_classes(y::AbstractVector{T}) where {T}
    if isconcretetype(T) && T <: Union{Integer,Base.IEEEFloat} && all(fits_double, y)
        return real_vector("y", y), Coding(classes -> convert(Vector{T}, classes), own_number)
    end
    distinct = sorted_classes(unique(y))
    codes = all(fits_double, distinct) ? Float64.(distinct) : Float64.(1:length(distinct))
    coding = Coding(distinct, codes)
    return class_numbers(coding.encode, y), coding
end

function class_numbers(encode::F, y::AbstractVector) where {F}
    numbers = Vector{Float64}(undef, length(y))
    for (row, label) in enumerate(y)
        number = encode(label)
        number === nothing && throw(ArgumentError("y[$row] is $(repr(label)), which is no class"))
        numbers[row] = number
    end
    return numbers
end

function complete(name, labels::AbstractVector)
    row = findfirst(is_absent, labels)
    row === nothing && return labels
    throw(ArgumentError("$name[$row] is $(repr(labels[row])); every row needs a label"))
end

complete(name, labels) = refuse_non_vector(name, labels)

"Each label's position in `distinct`, from 0."
function positions(labels::AbstractVector, distinct::AbstractVector = unique(labels))
    position_of = Dict(zip(distinct, 0:length(distinct)-1))
    return copyto!(Vector{Int32}(undef, length(labels)), (position_of[label] for label in labels))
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
