# Copies the columns of a Tables source into one of the library's tables, which encodes them.

const Name = Union{Symbol,AbstractString}
const TABLE_KEYWORDS = (:features, :drop, :categorical, :baselines, :missing_rows)

# As text, each of their values would become a level.
const Unusable = Union{Number,AbstractArray,DateTime,Period,Time}

struct Table
    handle::Ptr{vrs_table}
    source::Any
    names::Vector{Symbol}
    rows::Int
    appended::Set{Symbol}
end

function Table(scope::Scope, @nospecialize(X))
    # Tables would take the fields of these for columns.
    if X isa Union{Number,Name,AbstractArray{<:Union{Number,Name,AbstractArray}}}
        rule = "it must be a matrix or a table, one row an observation"
        throw(ArgumentError("X is of type $(typeof(X)); $rule"))
    end
    source = columns(X)
    names = Symbol[Symbol(name) for name in columnnames(source)]
    rows = isempty(names) ? 0 : length(getcolumn(source, names[1]))
    return Table(create!(scope, vrs_table, vrs_table_create, 1), source, names, rows, Set{Symbol}())
end

function known_name(table::Table, name::Name)
    Symbol(name) in table.names && return Symbol(name)
    throw(ArgumentError("X has no column \"$name\"; it has $(preview(table.names, string))"))
end

known_name(::Table, name) = throw(ArgumentError("$(repr(name)) is no name of a column"))

known_names(table::Table, names) = Symbol[known_name(table, name) for name in names]
known_names(table::Table, name::Name) = [known_name(table, name)]
known_names(::Table, ::Nothing) = Symbol[]

function column(table::Table, name::Name)
    values = getcolumn(table.source, known_name(table, name))
    return values isa AbstractVector ? values : [values[row] for row in 1:length(values)]
end

declare!(table::Table, name::Symbol, role) = checked(vrs_table_declare, table.handle, name, role)

"`as_levels` says that numbers are only names here, so that none may be rounded."
function append_column!(table::Table, name::Symbol, @nospecialize(values), as_levels::Bool)
    name in table.appended && return
    push!(table.appended, name)
    if holds_numbers(name, values) && !(as_levels && needs_rounding(values))
        numbers = numbers_or_nan(values)
        checked(vrs_table_append_numbers, table.handle, name, numbers, length(numbers))
    else
        codes, levels = codes_and_levels(values)
        checked(
            vrs_table_append_codes, table.handle, name, codes, length(codes), levels, length(levels)
        )
    end
end

function holds_numbers(name::Symbol, values::AbstractVector)
    eltype(values) <: Union{Real,Missing,Nothing} && return true
    first_row = findfirst(!is_absent, values)
    first_row === nothing && return true
    numeric = values[first_row] isa Real
    for (row, value) in enumerate(values)
        (is_absent(value) || (numeric ? value isa Real : !(value isa Unusable))) && continue
        rule = value isa Unusable && !(value isa Real) ? "convert it to numbers or text" :
            "row $first_row has $(repr(values[first_row])), and numbers do not mix with text"
        throw(ArgumentError("column \"$name\" has $(repr(value)) in row $row; $rule"))
    end
    return numeric
end

needs_rounding(values) = any(value -> value isa Integer && !fits_double(value), values)

numbers_or_nan(values::Vector{Float64}) = values

function numbers_or_nan(values::AbstractVector)
    numbers = Vector{Float64}(undef, length(values))
    for (row, value) in enumerate(values)
        numbers[row] = is_absent(value) ? NaN : Float64(value)
    end
    return numbers
end

function codes_and_levels(values::AbstractVector{T}) where {T}
    codes, levels, code_of = zeros(Int32, length(values)), String[], Dict{T,Int32}()
    for (row, value) in enumerate(values)
        is_absent(value) && continue
        codes[row] = get!(() -> length(push!(levels, string(value))), code_of, value)
    end
    return codes, levels
end

"Gives `role` to a column, or to a vector under the name `(keyword)`. Returns the name and values."
function give_role!(table::Table, keyword::Symbol, role, @nospecialize(value), as_levels::Bool)
    value isa Union{Name,AbstractVector} || refuse_keyword(keyword, value, "a vector or a name")
    name = value isa Name ? Symbol(value) : Symbol("($keyword)")
    values = value isa Name ? column(table, name) : one_a_row(keyword, value, table.rows)
    append_column!(table, name, values, as_levels)
    declare!(table, name, role)
    return name, values
end

"Gives each of `by_row` its role, and returns them with vectors in place of names."
function give_roles!(table::Table, by_row::Keywords)
    resolved = Keywords()
    for (keyword, value) in by_row
        # A table has no place for one offset a class, so `table_data` sets those.
        if !(keyword == :offsets && value isa AbstractMatrix)
            as_levels = keyword in (:strata, :folds, :clusters)
            _, value = give_role!(table, keyword, ROLES[keyword], value, as_levels)
        end
        push!(resolved, Pair{Symbol,Any}(keyword, value))
    end
    return resolved
end

"Columns that are not used are not read, and so may be of any type."
function append_features!(table::Table, target::Symbol, keywords::Keywords)
    chosen = lookup(keywords, :features)
    categorical = known_names(table, lookup(keywords, :categorical))
    candidates = chosen === nothing ? table.names : known_names(table, chosen)
    for name in setdiff(candidates, known_names(table, lookup(keywords, :drop)))
        append_column!(table, name, column(table, name), name in categorical)
        chosen === nothing || declare!(table, name, "feature")
        name in categorical && name != target && declare!(table, name, "categorical")
    end
end

function table_data(table::Table, handle::Ptr{vrs_data}, by_row::Keywords)
    rows = data_int(handle, "rows")
    kept = Int.(output_array(Int64, (rows,), vrs_data_kept_rows, handle)) .+ 1
    offsets = lookup(by_row, :offsets)
    if offsets isa AbstractMatrix
        set_offsets!(handle, one_a_row(:offsets, offsets, table.rows)[kept, :], rows)
    end
    foreach(warning -> @warn(warning), name_list(vrs_data_names, handle, "warnings"))
    return Data(handle, false, table.rows, kept)
end

"The text of each `vrs_column_info` is valid as long as the handle."
function column_infos(c_function::Function, handle, count::Int)
    return [output(vrs_column_info, c_function, handle, index) for index in 0:count-1]
end

function column_infos(data::Data)
    return column_infos(vrs_data_column, data.handle, data_int(data.handle, "table_columns"))
end

function warn_of_dropped_rows(data::Data, advice = "")
    dropped_rows(data) == 0 && return
    lacking = unique(unsafe_string(c.name) for c in column_infos(data) if c.missing > 0)
    counts = "$(dropped_rows(data)) of $(data.rows) rows"
    @warn "left out $counts, which lack a value in $(preview(lacking, string))$advice"
end

function warn_of_unseen_levels(data::Data)
    data_int(data.handle, "unseen_rows") == 0 && return
    for c in column_infos(data)
        c.unseen > 0 && unsafe_string(c.role) == "feature" || continue
        name, example = unsafe_string(c.name), repr(unsafe_string(c.first_unseen))
        levels = "levels that the fit did not see, such as $example"
        @warn "column \"$name\" has $levels, in $(c.unseen) of its rows; they count as none"
    end
end
