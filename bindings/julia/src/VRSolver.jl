"""
Regularised linear models and convex finite sums, solved by the vrsolver library.

    using VRSolver: fit, coef, intercept, predict
    model = fit(X, y; loss = :logistic, l2 = 1e-3)
    predict(model, X)

`fit`, `coef` and `predict` are not exported, because StatsAPI has the same names. See also
[`fit_path`](@ref), [`cross_validate`](@ref), [`minimize`](@ref), [`CustomLoss`](@ref),
[`save`](@ref) and [`options`](@ref).
"""
module VRSolver

using CRC32c: crc32c
using Libdl: Libdl
using LinearAlgebra: Adjoint, Transpose
using Printf: @printf, @sprintf
using Serialization: Serialization
using SparseArrays: SparseMatrixCSC, issparse, nonzeros, rowvals, sparse

export CustomLoss, VRSolverError, best_model, cross_validate, fit_path, intercept, minimize

include("library.jl")
include("capi.jl")
include("scope.jl")
include("matrix.jl")
include("labels.jl")
include("data.jl")
include("report.jl")
include("callbacks.jl")
include("model.jl")
include("options.jl")
include("fit.jl")
include("path.jl")
include("minimize.jl")
include("files.jl")
include("show.jl")

__init__() = load_library()

end
