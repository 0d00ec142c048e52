"""
Regularised linear models and convex finite sums, solved by the vrsolver library.

    using VRSolver: fit, coef, intercept, predict
    model = fit(X, y; loss = :logistic, l2 = 1e-3)
    predict(model, X)

`fit`, `coef`, `predict` and the like are StatsAPI's functions, which GLM and StatsBase export and
this package does not. See also [`fit_path`](@ref), [`cross_validate`](@ref), [`evaluate`](@ref),
[`inference`](@ref), [`minimize`](@ref), [`CustomLoss`](@ref), [`save`](@ref) and [`options`](@ref).
"""
module VRSolver

using CRC32c: crc32c
using Dates: DateTime, Period, Time
using Libdl: Libdl
using LinearAlgebra: Adjoint, Transpose
using Printf: @printf, @sprintf
using Serialization: Serialization
using SparseArrays: SparseArrays, SparseMatrixCSC, issparse, nonzeros, rowvals, sparse

export CustomLoss, VRSolverError, best_model, cross_validate, fit_path, intercept, minimize

include("dependencies.jl")
include("library.jl")
include("capi.jl")
include("scope.jl")
include("matrix.jl")
include("labels.jl")
include("report.jl")
include("callbacks.jl")
include("options.jl")
include("data.jl")
include("tables.jl")
include("columns.jl")
include("problem.jl")
include("hints.jl")
include("inference.jl")
include("handles.jl")
include("model.jl")
include("fit.jl")
include("path.jl")
include("predict.jl")
include("survival.jl")
include("cross_validation.jl")
include("minimize.jl")
include("files.jl")
include("serialization.jl")
include("show.jl")

function __init__()
    load_library()
    empty!(OPEN_MODELS)  # a system image would bring another process's
    union!(empty!(OPTION_NAMES), option.name for option in options())
    Base.Experimental.register_error_hint(hint_at_table_fit, MethodError)
end

end
