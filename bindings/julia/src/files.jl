# Saving and loading models.
#
# The library's format holds numeric labels only. Other labels go in front of it, as lines of text:
# NAMED_MAGIC, the CRC-32C of all that follows, the labels' type and number, and each label escaped.

const NAMED_MAGIC = "VRSolver.jl model with named classes, format 1\n"

const LABEL_PARSERS = Dict(
    "String" => identity,
    "Symbol" => Symbol,
    "Char" => only,
    "Int64" => text -> parse(Int64, text),
    "UInt64" => text -> parse(UInt64, text),
    "Float64" => text -> parse(Float64, text),
)

"""
    save(path, model; portable = false)

Write `model` to a file for [`load`](@ref). A failure leaves any previous file whole.

A model with numeric labels, or none, is written in the library's format, which the command line
and the other languages read too. Strings, symbols, characters and integers beyond 2^53 are kept in
a file that only this package reads; `portable = true` writes their ranks 1, 2, ... instead.

A model of a table also keeps its columns, levels, strata and `String` labels in the library's
format.

The file holds neither the report nor the inference.
`Serialization.serialize`, or any other saver of Julia's values, keeps everything.
"""
function save(path::AbstractString, model::Model; portable::Bool = false)
    if !portable && model.strata != name_list(vrs_model_names, model, "strata")
        advice = "use Serialization.serialize, or portable = true to number them from 0"
        throw(ArgumentError("a file cannot hold the named strata of a matrix; $advice"))
    elseif portable || model.classes == stored_classes(model)
        checked(vrs_model_save, model, path)
    else
        body = [Vector{UInt8}(class_lines(model.classes)); model.bytes]
        replace_file(path, [Vector{UInt8}("$NAMED_MAGIC$(crc32c(body))\n"); body])
    end
    return nothing
end

"The labels that the library's own format holds."
function stored_classes(model)
    names = name_list(vrs_model_names, model, "classes")
    return isempty(names) ? class_codes(model) : names
end

function class_lines(labels)
    # Such numbers come from `load(path; classes)`, and so are not those in the model's bytes.
    classes = eltype(labels) != Int64 && all(fits_double, labels) ? Float64.(labels) : labels
    types = unique(label isa AbstractString ? "String" : string(typeof(label)) for label in classes)
    if length(types) > 1 || !haskey(LABEL_PARSERS, types[1])
        advice = "use Serialization.serialize, or portable = true to write their ranks"
        throw(ArgumentError("a file cannot hold labels of type $(join(types, ", ")); $advice"))
    end
    return join([types[1]; length(classes); escape_string.(string.(classes)); ""], '\n')
end

function replace_file(path, bytes)
    draft = tempname(dirname(abspath(path)); cleanup = false)
    try
        write(draft, bytes)
        # `mv` would delete the old file first, or a whole folder of that name.
        status = ccall(:jl_fs_rename, Int32, (Cstring, Cstring), draft, path)
        Base.uv_error("cannot write $path", status)
    finally
        rm(draft; force = true)
    end
end

"""
    load(path; classes = nothing) -> Model

Read a model written by [`save`](@ref), the command line or another language. Numeric labels come
back as `Float64`, unless `classes` gives the labels to use instead, in rising order of the old.
"""
function load(path::AbstractString; classes::Union{Nothing,AbstractVector} = nothing)
    return scoped() do scope
        handle, saved = read_model!(scope, path)
        labels = something(classes, saved)
        if length(labels) != length(saved)
            counts = "classes has $(length(labels)) labels, but the model has $(length(saved))"
            throw(DimensionMismatch(counts))
        end
        strata = name_list(vrs_model_names, handle, "strata")
        return Model(model_bytes(handle), collect(labels), strata, false, nothing, nothing)
    end
end

function read_model!(scope::Scope, path)
    magic = codeunits(NAMED_MAGIC)
    if isfile(path) && open(io -> read(io, length(magic)), path) == magic
        return open(io -> read_named!(scope, skip(io, length(magic)), path), path)
    end
    handle = create!(scope, vrs_model, vrs_model_load, path)
    return handle, stored_classes(handle)
end

function read_named!(scope::Scope, io::IO, path)
    damaged() = throw(VRSolverError(:format_error, "$path is damaged or cut off"))
    checksum, bytes = readline(io), read(io)
    checksum == string(crc32c(bytes)) || damaged()
    body = IOBuffer(bytes)
    parser = get(damaged, LABEL_PARSERS, readline(body))
    count = tryparse(Int, readline(body))
    count !== nothing && 0 < count <= VRS_MAX_CLASSES || damaged()
    labels = [parser(unescape_string(readline(body))) for _ in 1:count]
    model = read(body)
    handle = create!(scope, vrs_model, vrs_model_deserialize, model, length(model))
    model_int(handle, "classes") == count || damaged()
    return handle, labels
end
