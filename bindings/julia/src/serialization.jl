# `Serialization` writes a struct's values with neither their names nor their number, so a struct
# that gains a field can no longer be read. Ours are written with their fields' names in front.
# Releases 1.0 and 1.1 wrote only the values.

const Serializer = Serialization.AbstractSerializer
const Saved = Union{
    CrossValidation,Inference,Model,OptionInfo,Path,Record,Report,Solution,VRSolverError,
}

# How many fields each struct had in the first release that had it, and how many in 1.1. They are
# still its first fields, so a new one must go last.
const UNNAMED_FIELDS = (
    CrossValidation = (7, 9),
    Inference = (19, 19),
    Model = (2, 6),  # and in 1.0 its report
    OptionInfo = (4, 4),
    Path = (3, 3),
    Record = (11, 14),
    Report = (18, 21),
    Solution = (2, 2),
    VRSolverError = (2, 2),
)

# What stands for a field that the writer's release lacked. Every new field needs an entry.
field_defaults(::Type) = NamedTuple()
field_defaults(::Type{<:CrossValidation}) = (row_folds = Int[], predictions = nothing)
field_defaults(::Type{<:Model}) = (strata = String[], has_offsets = false, inference = nothing)
field_defaults(::Type{Record}) = (path_length = 0, fold = 0, folds = 0)
field_defaults(::Type{Report}) = (rows = 0, dropped_rows = 0, aliased = Int[])

function Serialization.serialize(stream::Serializer, value::Saved)
    names = fieldnames(typeof(value))
    Serialization.serialize_type(stream, typeof(value))
    Serialization.serialize(stream, names)
    foreach(name -> Serialization.serialize(stream, getfield(value, name)), names)
end

function Serialization.deserialize(stream::Serializer, ::Type{T}) where {T<:Saved}
    fields = Dict{Symbol,Any}(pairs(field_defaults(T)))
    head = Serialization.deserialize(stream)
    if head isa Tuple{Vararg{Symbol}}
        read_fields!(fields, stream, head)
    else
        read_unnamed!(fields, stream, T, head)
    end
    return T(Any[fields[name] for name in fieldnames(T)]...)
end

function read_fields!(fields::Dict, stream::Serializer, @nospecialize(names))
    for name in names
        fields[name] = Serialization.deserialize(stream)
    end
end

"What a model of release 1.0 had in place of its bytes."
struct ModelHandle
    bytes::Vector{UInt8}
end

# A stream's table lasts for one call of `deserialize`, and all that it reads is of one release.
const IS_OF_1_0 = :vrsolver_is_of_1_0

function read_unnamed!(fields::Dict, stream::Serializer, T::DataType, @nospecialize(head))
    at_first, in_1_1 = UNNAMED_FIELDS[nameof(T)]
    original, appended = fieldnames(T)[1:at_first], fieldnames(T)[at_first+1:in_1_1]
    T <: Model && (stream.table[IS_OF_1_0] = head isa ModelHandle)
    fields[original[1]] = head isa ModelHandle ? head.bytes : head
    read_fields!(fields, stream, original[2:end])
    isempty(appended) && return
    # Outside a model only what follows can tell: 1.1 appended integers to records and reports.
    integers = T == Record ? 3 : 2
    is_of_1_0 = get!(() -> !integers_follow(stream.io, integers), stream.table, IS_OF_1_0)
    read_fields!(fields, stream, !is_of_1_0 ? appended : T <: Model ? (:report,) : ())
end

"The byte that starts `value` in a stream."
function leading_tag(value)
    buffer = IOBuffer()
    Serialization.serialize(Serialization.Serializer(buffer), value)
    return take!(buffer)[1]
end

# Small integers have a tag each, and the rest one of two.
const INTEGER_TAGS = Set(map(leading_tag, [0:64; typemax(Int)]))

"Looks ahead, and leaves `io` where it was."
function integers_follow(io::IO, count::Int)
    mark(io)
    found = all(1:count) do _
        !eof(io) && peek(io, UInt8) in INTEGER_TAGS &&
            Serialization.deserialize(Serialization.Serializer(io)) isa Int
    end
    reset(io)
    return found
end
