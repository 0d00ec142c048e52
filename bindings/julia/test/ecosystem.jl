# Beside a package that extends and exports StatsAPI's functions, as GLM does.
module Neighbour
import StatsAPI: RegressionModel, coef, fit, predict, stderror
export Constant, coef, fit, predict, stderror
struct Constant <: RegressionModel
    value::Float64
end
fit(::Type{Constant}, X, y) = Constant(sum(y) / length(y))
coef(model::Constant) = [model.value]
end

module Script
using VRSolver, ..Neighbour
const X, y = [1.0 0; 2 1; 3 0; 4 1], [1.0, 2, 3, 4]
theirs, ours = coef(fit(Constant, X, y)), coef(fit(X, y; loss = :squared, l2 = 0))
end

@test Script.theirs == [2.5] && Script.ours ≈ [1, 0]
@test Model <: StatsAPI.RegressionModel && VRSolver.Inference <: StatsAPI.StatisticalModel
@test coef(StatsAPI.fit(Model, X, BINARY_Y)) == StatsAPI.coef(fit(X, BINARY_Y))
shared = [name for name in names(StatsAPI; all = true) if isdefined(VRSolver, name)]
filter!(name -> !occursin(r"^#|^(eval|include)$", string(name)), shared)
@test length(shared) >= 17 && all(n -> getfield(StatsAPI, n) === getfield(VRSolver, n), shared)
@test isempty(Test.detect_ambiguities(VRSolver, Neighbour))

# A checkout with neither StatsAPI nor Tables still fits.
bare = mktempdir()
foreach(name -> cp(joinpath(pkgdir(VRSolver), name), joinpath(bare, name)), ["Project.toml", "src"])
@test "[\"x\"]" == new_julia("""
    using VRSolver: Model, coefnames, fit
    print(coefnames(fit(Model, (x = [1, 2, 3], y = [0, 1, 0]), :y)))""",
    "JULIA_LOAD_PATH" => "$bare:@stdlib", "JULIA_DEPOT_PATH" => mktempdir(),
)

# The keywords of neighbouring packages.
for (name, ours) in pairs((wts = :weights, offset = :offsets, lambda = :l1, alpha = :l1_ratio))
    @test_refused VRSolverError Regex("no keyword $name;.* $ours") fit(X, BINARY_Y; name => 1)
end
@test_refused VRSolverError "use weights" cross_validate(X, BINARY_Y; wts = ones(ROWS))
@test_refused VRSolverError "use offsets" predict(fit(X, BINARY_Y), X; offset = zeros(ROWS))
@test_refused VRSolverError "no keyword rule" predict(fit(X, BINARY_Y), X; rule = :best)
@test_refused VRSolverError "the keywords are weights," fit(X, BINARY_Y; wieghts = ones(ROWS))
@test_refused VRSolverError "it is for fit_path" fit(X, BINARY_Y; penalties = [1.0])

# Every option of the library is a keyword that reaches it, and none is hidden by one of ours.
ours = [Iterators.flatten(first.(VRSolver.OWN_KEYWORDS))...]
hinted = [Iterators.flatten(first.(VRSolver.NEIGHBOURS))...]
@test allunique([ours; hinted; [option.name for option in VRSolver.options()]])
for option in VRSolver.options()
    keywords, refusal = VRSolver.Keywords([option.name => "?"]), Regex("^[^;]*$(option.name) is")
    @test_refused VRSolverError refusal VRSolver.fit_model(X, BINARY_Y, keywords)
end
