# Data handles, which last for one call, and those that are made of a matrix.

"The keywords that give one value a row, and the role of a table's column for each."
const ROLES = (
    weights = "weight", offsets = "offset", exposure = "exposure", failures = "failures",
    events = "event", strata = "stratum", folds = "fold", clusters = "cluster",
)

struct Data
    handle::Ptr{vrs_data}
    borrowed::Bool
    rows::Int  # of the caller's X
    kept::AbstractVector{Int}  # those that the handle holds
end

data_int(handle::Ptr{vrs_data}, name) = Int(output(Int64, vrs_data_get_int, handle, name))
dropped_rows(data::Data) = data.rows - length(data.kept)
is_of_table(data::Data) = data_int(data.handle, "table_columns") > 0
data_matrix(handle::Ptr{vrs_data}) = output(vrs_matrix, vrs_data_matrix, handle)

"Lays out `values`, which has the handle's rows, by the caller's rows, with `missing` for the rest."
function by_given_row(data::Data, values::AbstractArray)
    dropped_rows(data) == 0 && return values
    spread = Array{Union{Missing,eltype(values)}}(missing, data.rows, size(values)[2:end]...)
    selectdim(spread, 1, data.kept) .= values
    return spread
end

"`y` and any strata in `by_row` are already numbers."
function matrix_data!(scope::Scope, @nospecialize(X), y, by_row::Keywords)
    A, transposed, copied = storage(X)
    matrix = Ref{vrs_matrix}(describe(root!(scope, A), transposed))
    rows = Int(matrix[].rows)
    labels = y === nothing ? C_NULL : one_a_row("y", y, rows)
    handle = create!(scope, vrs_data, vrs_data_from_matrix, matrix, labels)
    for (name, value) in by_row
        set_by_row!(handle, name, value, labels, rows)
    end
    return Data(handle, !copied && data_int(handle, "borrowed") == 1, rows, 1:rows)
end

function set_by_row!(handle::Ptr{vrs_data}, name::Symbol, @nospecialize(value), labels, rows::Int)
    numbers() = one_a_row(name, real_vector(name, value), rows)
    if name == :weights
        checked(vrs_data_set_weights, handle, numbers(), rows)
    elseif name == :offsets
        set_offsets!(handle, value, rows)
    elseif name == :failures
        checked(vrs_data_set_counts, handle, labels, numbers(), rows)
    elseif name == :events
        checked(vrs_data_set_events, handle, numbers(), rows)
    elseif name == :strata
        checked(vrs_data_set_strata, handle, one_a_row(name, value, rows), rows)
    elseif name == :exposure
        throw(ArgumentError("exposure is for tables; with a matrix, give offsets = log.(exposure)"))
    end  # Folds and clusters are arguments of the call that uses them.
    return nothing
end

"A matrix has a column a class."
function set_offsets!(handle::Ptr{vrs_data}, @nospecialize(offsets), rows::Int)
    values = if offsets isa AbstractMatrix
        by_row = permutedims(one_a_row(:offsets, require_real(:offsets, offsets), rows))
        real_vector(:offsets, vec(by_row))
    else
        one_a_row(:offsets, real_vector(:offsets, offsets), rows)
    end
    checked(vrs_data_set_offsets, handle, values, length(values))
end

function one_a_row(name, values, rows)
    count = size(values, 1)
    count == rows || throw(DimensionMismatch("$name has $count rows, but X has $rows"))
    return values
end

"""
    read_libsvm(path; index_base = nothing) -> (X, y)

Read a file of uncompressed LIBSVM text. `X` is the transpose of a `SparseMatrixCSC`, which a fit
borrows. Indices in the file start at `index_base`; by default at 0 if any is 0, and otherwise at 1.
"""
function read_libsvm(path::AbstractString; index_base::Union{Nothing,Integer} = nothing)
    return scoped() do scope
        base = something(index_base, VRS_INDEX_BASE_AUTO)
        data = create!(scope, vrs_data, vrs_data_read_libsvm, path, base)
        csr = data_matrix(data)
        offsets = unsafe_wrap(Array, Ptr{Int64}(csr.offsets), csr.rows + 1) .+ 1
        entries = offsets[end] - 1
        indices = unsafe_wrap(Array, Ptr{Int32}(csr.indices), entries)
        values = copy(unsafe_wrap(Array, Ptr{Float64}(csr.values), entries))
        I = entries < typemax(Int32) ? Int32 : Int64
        by_column = SparseMatrixCSC(csr.cols, csr.rows, I.(offsets), indices .+ one(I), values)
        return transpose(by_column), output_array((Int(csr.rows),), vrs_data_labels, data)
    end
end
