# The keywords that give one value a column: penalty factors, limits and groups.

const COLUMN_KEYWORDS = (:penalty_factors, :lower_limits, :upper_limits, :groups, :group_weights)
const Keyed = Union{AbstractDict,NamedTuple,Pair,AbstractVector{<:Pair}}

key_value_pairs(values::NamedTuple) = collect(Pair, pairs(values))
key_value_pairs(values::Pair) = Pair[values]
key_value_pairs(values) = collect(Pair, values)

"The matrix's columns. Those of a table have `names`, and come from its columns `sources`."
struct Layout
    cols::Int
    names::Vector{String}
    sources::Vector{String}
end

Layout(cols::Integer) = Layout(cols, String[], String[])

function Layout(data::Data)
    names(list) = name_list(vrs_data_names, data.handle, list)
    return Layout(data_int(data.handle, "cols"), names("coefficients"), names("columns"))
end

function places(layout::Layout, keyword::Symbol, key)
    key isa Integer && 1 <= key <= layout.cols && return [key]
    found = findall((layout.names .== string(key)) .| (layout.sources .== string(key)))
    isempty(found) || return found
    known = isempty(layout.names) ? "1 to $(layout.cols)" : preview(layout.names, identity)
    throw(ArgumentError("$keyword names $(repr(key)), but the columns are $known"))
end

"One number a column: from a vector, one for all, or some by name and `default` for the rest."
function by_column(layout::Layout, keyword::Symbol, @nospecialize(value), default::Float64)
    value isa Real && return fill(Float64(value), layout.cols)
    value isa Keyed || return real_vector(keyword, value)
    values = fill(default, layout.cols)
    # One level's own value wins over its column's, whatever the order of a Dict.
    is_level(pair) = !(string(first(pair)) in layout.sources)
    for (key, number) in sort(key_value_pairs(value); by = is_level)
        number isa Real || refuse_keyword("$keyword[$(repr(key))]", number, "a number")
        values[places(layout, keyword, key)] .= number
    end
    return values
end

function one_a_column(keyword::Symbol, values::AbstractVector, layout::Layout)
    length(values) == layout.cols && return values
    counts = "$keyword has $(length(values)) values, but there are $(layout.cols) columns"
    names = isempty(layout.names) ? "" : ": " * preview(layout.names, identity)
    throw(DimensionMismatch(counts * names))
end

function set_column_options!(options::Ptr{vrs_options}, layout::Layout, keywords::Keywords)
    given = lookup(keywords, :penalty_factors)
    if given !== nothing
        factors = by_column(layout, :penalty_factors, given, 1.0)
        # To C, no factors at all would mean the default.
        isempty(factors) && refuse_keyword(:penalty_factors, given, "one factor a column")
        checked(vrs_options_set_penalty_factors, options, factors, length(factors))
    end
    lower = limits(layout, keywords, :lower_limits, -Inf)
    upper = limits(layout, keywords, :upper_limits, Inf)
    if lower !== C_NULL || upper !== C_NULL
        checked(vrs_options_set_limits, options, lower, upper, layout.cols)
    end
    groups, weights = lookup(keywords, :groups), lookup(keywords, :group_weights)
    groups === nothing && weights === nothing || set_groups!(options, layout, groups, weights)
    return nothing
end

function limits(layout::Layout, keywords::Keywords, keyword::Symbol, default::Float64)
    value = lookup(keywords, keyword)
    value === nothing && return C_NULL
    return one_a_column(keyword, by_column(layout, keyword, value, default), layout)
end

function set_groups!(options::Ptr{vrs_options}, layout::Layout, groups, weights)
    groups === nothing && throw(ArgumentError("group_weights needs groups"))
    distinct = sorted_classes(unique(one_a_column(:groups, complete(:groups, groups), layout)))
    count = length(distinct)
    values = weights === nothing ? C_NULL : real_vector(:group_weights, weights)
    if weights !== nothing && length(values) != count
        throw(DimensionMismatch("group_weights has $(length(values)) values for $count groups"))
    end
    numbers = positions(groups, distinct)
    checked(vrs_options_set_groups, options, numbers, layout.cols, values, count)
end
