# Writes src/capi.jl from the C header:
#
#     julia bindings/julia/gen/generate.jl           rewrite it
#     julia bindings/julia/gen/generate.jl --check   fail if it is out of date

const HEADER = joinpath(@__DIR__, "..", "..", "..", "include", "vrsolver.h")
const OUTPUT = joinpath(@__DIR__, "..", "src", "capi.jl")
const SCALARS = Dict(
    "void" => "Cvoid", "char" => "UInt8", "double" => "Float64", "int32_t" => "Int32",
    "int64_t" => "Int64", "vrs_status" => "Int32",
)

"The name and Julia type of a C declaration such as `const double *labels`."
function declaration(text)
    bare = replace(text, r"\b(const|struct)\b\s*" => "")
    parts = match(r"^\s*(\w+)\s*(\**)\s*(\w+)(?:\[(\d+)\])?\s*$", bare)
    parts === nothing && error("cannot translate the declaration \"$text\"")
    base, stars, name, count = parts.captures
    type = endswith(base, "_fn") ? "Ptr{Cvoid}" : get(SCALARS, base, base)
    for _ in stars
        type = type == "UInt8" ? "Cstring" : "Ptr{$type}"
    end
    return name, count === nothing ? type : "NTuple{$count,$type}"
end

function generate(io, header)
    code = replace(header, r"/\*.*?\*/"s => "")
    println(io, "# Generated from vrsolver.h by gen/generate.jl; do not edit.\n")
    for m in eachmatch(r"^#define (VRS_\w+) \(?(-?\d+)\)?\s*$"m, code)
        println(io, "const $(m[1]) = Int32($(m[2]))")
    end
    println(io)
    for m in eachmatch(r"^(?:typedef )?struct (\w+)(?: \1)?;"m, code)
        println(io, "abstract type $(m[1]) end")
    end
    structs = collect(eachmatch(r"typedef struct (\w+) \{(.*?);\s*\}"s, code))
    for m in structs
        println(io, "\nstruct $(m[1])")
        foreach(field -> println(io, "    ", join(declaration(field), "::")), split(m[2], ';'))
        println(io, "end")
    end
    println(io, "\nconst C_STRUCTS = ($(join((m[1] for m in structs), ", ")))\n")
    for m in eachmatch(r"^VRS_API ([^(]+)\(([^)]*)\);"m, code)
        name, result = declaration(m[1])
        types = m[2] == "void" ? [] : [last(declaration(text)) for text in split(m[2], ',')]
        println(io, "@bind $name($(join(types, ", ")))::$result")
    end
end

generated = sprint(generate, read(HEADER, String))
if ARGS != ["--check"]
    write(OUTPUT, generated)
elseif generated != read(OUTPUT, String)
    println(stderr, "src/capi.jl is out of date: run julia bindings/julia/gen/generate.jl")
    exit(1)
end
