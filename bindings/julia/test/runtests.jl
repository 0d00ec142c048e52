# julia --project=. test/runtests.jl [NAME]...

using LinearAlgebra, Random, Serialization, SparseArrays, Test
using VRSolver
using VRSolver: classes, coef, converged, fit, predict, report, trace

include("support.jl")

const PARTS = [
    "fit", "matrices", "labels", "paths", "callbacks", "lifetimes", "files", "same_as_c",
    "loading", "manual",
]

results = @testset "VRSolver" begin
    @testset "$part" for part in (isempty(ARGS) ? PARTS : ARGS)
        include("$part.jl")
    end
end

# A failure has thrown by now.
passes(set::Test.DefaultTestSet) = mapreduce(passes, +, set.results; init = set.n_passed)
passes(::Test.Result) = 0
println("julia: $(passes(results)) passed, 0 failed")
