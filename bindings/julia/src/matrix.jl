# Describes Julia's matrices to C, in place wherever a `vrs_matrix` can express their layout.

const CValue = Union{Float32,Float64}
const CIndex = Union{Int32,Int64}
const Transposed = Union{
    Transpose{<:Real,<:AbstractMatrix},
    Adjoint{<:Real,<:AbstractMatrix},
    PermutedDimsArray{<:Real,2,(2, 1)},
}

type_tag(::Type{Float64}) = VRS_TYPE_FLOAT64
type_tag(::Type{Float32}) = VRS_TYPE_FLOAT32
type_tag(::Type{Int32}) = VRS_TYPE_INT32
type_tag(::Type{Int64}) = VRS_TYPE_INT64

"""
`X` as `(A, transposed, copied)`: `A` is CSC or column-major with types that C reads, and `X` is
`A` or its transpose.
"""
function storage(X::AbstractMatrix)
    Base.require_one_based_indexing(X)
    require_real("X", X)
    if X isa Transposed
        return flip(storage(parent(X)))
    elseif X isa SubArray && parent(X) isa Transposed && is_block(X)
        return flip(storage(view(parent(parent(X)), reverse(parentindices(X))...)))
    elseif X isa SparseMatrixCSC{<:CValue,<:CIndex} || is_column_major(X)
        return X, false, false
    end
    T = eltype(X) == Float32 ? Float32 : Float64
    issparse(X) && return SparseMatrixCSC{T,Int64}(sparse_copy(X)), false, true
    # Copying by rows spares the library a second copy.
    return permutedims!(Matrix{T}(undef, reverse(size(X))), X, (2, 1)), true, true
end

flip((A, transposed, copied)) = A, !transposed, copied

is_block(X::SubArray) = parentindices(X) isa Tuple{AbstractVector,AbstractVector}

is_column_major(X) =
    X isa StridedMatrix{<:CValue} && stride(X, 1) == 1 && stride(X, 2) >= size(X, 1)

sparse_copy(X) = X isa SubArray ? sparse(parent(X)[parentindices(X)...]) : sparse(X)

function require_real(name, values::AbstractArray)
    place = eltype(values) <: Real ? nothing : findfirst(value -> !(value isa Real), values)
    place === nothing && return values
    position = join(Tuple(place), ", ")
    throw(ArgumentError("$name[$position] is $(repr(values[place])); it must be a real number"))
end

# The pointers below are valid while `A` is rooted.

function describe(A::StridedMatrix, transposed::Bool)
    layout = transposed ? VRS_LAYOUT_ROW_MAJOR : VRS_LAYOUT_COL_MAJOR
    rows, cols = transposed ? reverse(size(A)) : size(A)
    values = isempty(A) ? C_NULL : Ptr{Cvoid}(pointer(A))
    return vrs_matrix(
        sizeof(vrs_matrix), layout, type_tag(eltype(A)), 0, 0, 1, 0,
        rows, cols, stride(A, 2), 0, values, C_NULL, C_NULL,
    )
end

function describe(A::SparseMatrixCSC{T,I}, transposed::Bool) where {T,I}
    layout = transposed ? VRS_LAYOUT_CSR : VRS_LAYOUT_CSC
    rows, cols = transposed ? reverse(size(A)) : size(A)
    capacity = min(length(nonzeros(A)), length(rowvals(A)))
    # The fields can be resized after construction, and C cannot see their lengths.
    if length(A.colptr) <= size(A, 2) || A.colptr[size(A, 2)+1] - 1 > capacity
        throw(ArgumentError("X is damaged: its colptr does not match its size and stored entries"))
    end
    return vrs_matrix(
        sizeof(vrs_matrix), layout, type_tag(T), type_tag(I), type_tag(I), 1, 0,
        rows, cols, 0, capacity, pointer(nonzeros(A)), pointer(A.colptr), pointer(rowvals(A)),
    )
end
