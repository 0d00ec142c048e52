# julia --project=. test/runtests.jl [NAME]...

using DelimitedFiles, LinearAlgebra, Random, Serialization, SparseArrays, Test
using StatsAPI: StatsAPI
using Tables: Tables
using VRSolver
using VRSolver: Model, baseline_hazard, classes, coef, coefnames, converged, evaluate, fit
using VRSolver: inference, predict, predict_survival, report, stderror, trace, vcov

include("support.jl")

const PARTS = [
    "fit", "matrices", "labels", "losses", "penalties", "inference", "survival", "tables", "paths",
    "ecosystem", "callbacks", "lifetimes", "files", "serialization", "same_as_c", "loading",
    "manual",
]

if any(package -> isdefined(package, :IS_STAND_IN), (StatsAPI, Tables))
    println("skipped: this system has no Julia registry, so StatsAPI and Tables are stand-ins")
end

results = @testset "VRSolver" begin
    @testset "$part" for part in (isempty(ARGS) ? PARTS : ARGS)
        include("$part.jl")
    end
end

# A failure has thrown by now.
passes(set::Test.DefaultTestSet) = mapreduce(passes, +, set.results; init = set.n_passed)
passes(::Test.Result) = 0
println("julia: $(passes(results)) passed, 0 failed")
