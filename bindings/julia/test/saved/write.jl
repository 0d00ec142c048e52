# julia write.jl FILE: serialises one of each result, with the release of VRSolver that is loaded.

using Serialization, VRSolver

include("readings.jl")

y = cos.(1:12) .+ SAVED_X[:, 1]
labels = ifelse.(y .> 0, "yes", "no")
model = VRSolver.fit(SAVED_X, labels; offsets = y ./ 9)
report = model.report
cv = cross_validate(SAVED_X, labels; penalties = [0.2, 0.1], folds = 2)
solution = minimize((gradient, x, i) -> (gradient[1] += x[1] - i; (x[1] - i)^2 / 2), [0.0], 3)
results = Any[
    model, cv, cv.path, solution, report, report.trace, report.trace[1], VRSolver.options()[1:2],
    VRSolverError(:io_error, "full"), (cv, 1, 2), (report, 1, 2, 3, model), (report.trace[1], 7),
]
if isdefined(VRSolver, :inference)
    push!(results, VRSolver.fit(SAVED_X, y; loss = :squared, l2 = 0, covariance = :model))
end

open(ARGS[1], "w") do io
    serialize(io, length(results))
    for result in results
        serialize(io, result)
        serialize(io, Float64.(reading(result)))
    end
    serialize(io, report.trace[1])
end
