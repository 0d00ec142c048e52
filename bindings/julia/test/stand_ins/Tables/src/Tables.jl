"Not the real Tables: what the tests need of its interface, on a machine without a registry."
module Tables

const IS_STAND_IN = true

function istable end
function columnaccess end

"It answers to nothing but the interface, so that no shortcut can pass the tests."
struct OpaqueColumns
    pairs::Vector{Pair{Symbol,Any}}
end

columns(table::NamedTuple) = OpaqueColumns([name => table[name] for name in keys(table)])

function columns(rows::AbstractVector{<:NamedTuple})
    return OpaqueColumns([name => [row[name] for row in rows] for name in keys(rows[1])])
end

columnnames(table::OpaqueColumns) = first.(table.pairs)
getcolumn(table::OpaqueColumns, name::Symbol) = Dict(table.pairs)[name]

end
