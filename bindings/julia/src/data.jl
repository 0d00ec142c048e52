# Data handles, which last for one call.

struct Data
    handle::Ptr{vrs_data}
    borrowed::Bool
end

function create_data!(scope::Scope, X, labels::Union{Labels,Nothing}, weights, offsets)
    @nospecialize
    A, transposed, copied = storage(X)
    matrix = Ref{vrs_matrix}(describe(root!(scope, A), transposed))
    rows = matrix[].rows
    values = labels === nothing ? C_NULL : one_a_row("y", labels.values, rows)
    handle = create!(scope, vrs_data, vrs_data_from_matrix, matrix, values)
    if weights !== nothing
        values = one_a_row("weights", real_vector("weights", weights), rows)
        checked(vrs_data_set_weights, handle, values, length(values))
    end
    if offsets !== nothing
        values = offsets_by_row(offsets, rows)
        checked(vrs_data_set_offsets, handle, values, length(values))
    end
    return Data(handle, !copied && output(Int64, vrs_data_get_int, handle, "borrowed") == 1)
end

function one_a_row(name, values, rows)
    count = size(values, 1)
    count == rows || throw(DimensionMismatch("$name has $count rows, but X has $rows"))
    return values
end

offsets_by_row(offsets, rows) = one_a_row("offsets", real_vector("offsets", offsets), rows)

function offsets_by_row(offsets::AbstractMatrix, rows)
    foreach(place -> require_real("offsets", offsets, place), CartesianIndices(offsets))
    return real_vector("offsets", vec(permutedims(one_a_row("offsets", offsets, rows))))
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
        out = sized_struct(vrs_matrix)
        checked(vrs_data_matrix, data, out)
        csr = out[]
        offsets = unsafe_wrap(Array, Ptr{Int64}(csr.offsets), csr.rows + 1) .+ 1
        entries = offsets[end] - 1
        indices = unsafe_wrap(Array, Ptr{Int32}(csr.indices), entries)
        values = copy(unsafe_wrap(Array, Ptr{Float64}(csr.values), entries))
        I = entries < typemax(Int32) ? Int32 : Int64
        by_column = SparseMatrixCSC(csr.cols, csr.rows, I.(offsets), indices .+ one(I), values)
        return transpose(by_column), output_array((Int(csr.rows),), vrs_data_labels, data)
    end
end
