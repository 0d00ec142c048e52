# Opens the models that version 1.0 wrote with `Serialization.serialize`. They began with a handle,
# and their reports lacked the last fields of today's.

struct ModelHandle
    bytes::Vector{UInt8}
end

const Serializer = Serialization.AbstractSerializer
const READING_OLD_MODEL = :vrsolver_reading_old_model

read_values(stream::Serializer, count::Int) = Any[Serialization.deserialize(stream) for _ in 1:count]

# `added` stands for the fields that an old model's `T` lacks.
function read_struct(stream::Serializer, T::DataType, added::Tuple)
    old = get(task_local_storage(), READING_OLD_MODEL, false)
    old || return invoke(Serialization.deserialize, Tuple{Serializer,DataType}, stream, T)
    return T(read_values(stream, fieldcount(T) - length(added))..., added...)
end

Serialization.deserialize(stream::Serializer, ::Type{Record}) = read_struct(stream, Record, (0, 0, 0))
Serialization.deserialize(stream::Serializer, ::Type{Report}) =
    read_struct(stream, Report, (0, 0, Int[]))

function Serialization.deserialize(stream::Serializer, ::Type{Model{Label}}) where {Label}
    head = Serialization.deserialize(stream)
    head isa ModelHandle || return Model{Label}(head, read_values(stream, fieldcount(Model) - 1)...)
    classes, report = task_local_storage(() -> read_values(stream, 2), READING_OLD_MODEL, true)
    return Model{Label}(head.bytes, classes, String[], false, report, nothing)
end
