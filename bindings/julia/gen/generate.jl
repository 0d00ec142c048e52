# Writes src/capi.jl, which declares what the package uses of the C header:
#
#     julia bindings/julia/gen/generate.jl           rewrite it
#     julia bindings/julia/gen/generate.jl --check   fail if it is out of date

const HEADER = joinpath(@__DIR__, "..", "..", "..", "include", "vrsolver.h")
const OUTPUT = joinpath(@__DIR__, "..", "src", "capi.jl")
const SCALARS = Dict(
    "void" => "Cvoid", "char" => "UInt8", "double" => "Float64", "int32_t" => "Int32",
    "int64_t" => "Int64", "vrs_status" => "Int32",
)

# Every function of the library is used, or left out here on purpose. Julia has its own CSV readers.
const LEFT_OUT = split("""
    vrs_convergence_rate vrs_csv_column vrs_csv_create vrs_csv_free vrs_csv_get_int vrs_csv_locate
    vrs_csv_names vrs_csv_open vrs_csv_open_stream vrs_csv_read vrs_csv_select vrs_csv_set
    vrs_csv_table vrs_data_codes vrs_data_from_csr vrs_data_read_libsvm_stream vrs_fit_splits
    vrs_inference_intervals vrs_model_create vrs_model_get_real vrs_model_set_parameters
    vrs_options_copy vrs_options_set_collective vrs_options_set_int vrs_path_coefficients
    vrs_path_intercepts vrs_roc_curve vrs_row_statistics vrs_table_append_arrow
    vrs_table_append_table vrs_table_append_texts vrs_table_choose_loss vrs_table_clear
    vrs_table_column vrs_table_get_int vrs_table_numbers vrs_table_set_levels vrs_version_number""")
const SOURCES = filter(!=(OUTPUT), readdir(dirname(OUTPUT); join = true))
const USED = Set(m.match for file in SOURCES for m in eachmatch(r"\w+", read(file, String)))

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
    used(pattern) = [m for m in eachmatch(pattern, code) if m[1] in USED]
    println(io, "# Generated from vrsolver.h by gen/generate.jl; do not edit.\n")
    for m in used(r"^#define (VRS_\w+) \(?(-?\d+)\)?\s*$"m)
        println(io, "const $(m[1]) = Int32($(m[2]))")
    end
    println(io)
    for m in used(r"^typedef struct (\w+) \1;"m)
        println(io, "abstract type $(m[1]) end")
    end
    structs = used(r"typedef struct (\w+) \{(.*?);\s*\}"s)
    for m in structs
        println(io, "\nstruct $(m[1])")
        foreach(field -> println(io, "    ", join(declaration(field), "::")), split(m[2], ';'))
        println(io, "end")
    end
    println(io, "\nconst C_STRUCTS = ($(join((m[1] for m in structs), ", ")))\n")
    for m in eachmatch(r"^VRS_API ([^(]+)\(([^)]*)\);"m, code)
        name, result = declaration(m[1])
        (name in USED) != (name in LEFT_OUT) || error("$name must be either used or in LEFT_OUT")
        name in USED || continue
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
