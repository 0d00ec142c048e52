# Finite sums.
origin = zeros(COLS)
solution = minimize(residual_term!, origin, ROWS; tolerance = 1e-12)
@test solution.x ≈ LEAST_SQUARES atol = 1e-4
@test converged(solution) && report(solution).certificate == :estimate && origin == zeros(COLS)
@test occursin("estimated gap", displayed(solution))
penalised = minimize(residual_term!, origin, ROWS; l2 = 0.1, tolerance = 1e-12)
@test penalised.x ≈ (X' * X ./ ROWS + 0.1I) \ (X' * REAL_Y ./ ROWS) atol = 1e-4

# Custom losses. Looking the label up by its row shows that rows count from 1.
with_second = CustomLoss((y, z, i) -> (squared_error(REAL_Y[i], z, i)..., 1); has_second = true)
for loss in Any[CustomLoss(squared_error), with_second]
    fitted = fit(X, REAL_Y; loss = loss, l2 = 0.1, tolerance = 1e-12)
    @test coef(fitted) ≈ ridge(X, REAL_Y, 0.1)[1] atol = 1e-4
    @test VRSolver.check_loss(loss, REAL_Y) === nothing
end

# Derivative checks.
@test VRSolver.check_gradient(residual_term!, ones(COLS), ROWS) === nothing
wrong_term!(gradient, x, i) = (gradient[2] += i == 5; residual_term!(gradient, x, i))
@test_refused VRSolverError "coordinate 2 of the gradient of term 5" begin
    VRSolver.check_gradient(wrong_term!, ones(COLS), ROWS)
end
wrong_loss = CustomLoss((y, z, row) -> ((z - y)^2 / 2, z - y + (row == 3)))
@test_refused VRSolverError "first derivative at row 3" begin
    VRSolver.check_loss(wrong_loss, REAL_Y; margins = zeros(ROWS))
end

# Progress and cancelling.
records = VRSolver.Record[]
watched = fit(X, BINARY_Y; progress = record -> push!(records, record))
@test records == trace(watched) && startswith(repr(records[1]), "snapshot   0")
stopped = @test_logs fit(X, BINARY_Y; method = :svrg, progress = record -> :stop)
@test report(stopped).status == :cancelled
@test report(fit(X, BINARY_Y; method = :svrg, cancel = () -> true)).status == :cancelled

# An exception stops the solver at once and comes out as itself, whichever call throws it.
mutable struct Fuse <: Exception
    calls_left::Int
end
burn!(fuse::Fuse) = (fuse.calls_left -= 1) <= 0 && throw(fuse)
solvers = Any[
    fuse -> minimize((g, x, i) -> (burn!(fuse); residual_term!(g, x, i)), origin, ROWS),
    fuse -> fit(X, REAL_Y; loss = CustomLoss((y, z, i) -> (burn!(fuse); squared_error(y, z, i)))),
    fuse -> fit(X, BINARY_Y; method = :svrg, progress = record -> burn!(fuse)),
    fuse -> cross_validate(X, BINARY_Y; threads = 2, cancel = () -> burn!(fuse)),
]
for (solver, last_call) in zip(solvers, [500, 100, 3, 1]), calls in unique([1, last_call])
    fuse = Fuse(calls)
    @test try solver(fuse) catch thrown; thrown end === fuse
    @test fuse.calls_left == 0
end
@test minimize(residual_term!, origin, ROWS; tolerance = 1e-12).x == solution.x

@test_refused ArgumentError "must return its value" minimize((g, x, i) -> g, origin, ROWS)
@test_refused ArgumentError "x0[2] is NaN" minimize(residual_term!, [0, NaN, 0, 0], ROWS)
@test_refused VRSolverError "weights" minimize(residual_term!, origin, ROWS; weights = ones(ROWS))
@test_refused DimensionMismatch "resized" minimize((g, x, i) -> length(empty!(g)), origin, ROWS)
@test_refused VRSolverError "callback_error" minimize((g, x, i) -> NaN, origin, ROWS)
@test_refused ArgumentError "(value, first)" fit(X, REAL_Y; loss = CustomLoss((y, z, i) -> z))
@test_refused ArgumentError "must return a Bool" fit(X, BINARY_Y; cancel = () -> nothing)

# No callback can resize what C is about to read or write.
for position in 1:2
    kept = []
    keeping!(g, x, i) = (push!(kept, (g, x)[position]); residual_term!(g, x, i))
    shrink(record) = sizehint!(empty!(kept[1]), 0)
    @test_refused DimensionMismatch "resized" minimize(keeping!, origin, ROWS; progress = shrink)
end
point, margins, shrinking = ones(COLS), zeros(ROWS), [0.1, 0.01]
spoil!(values) = sizehint!(empty!(fill!(values, NaN)), 0)
spoiling_term!(g, x, i) = (spoil!(point); residual_term!(g, x, i))
@test VRSolver.check_gradient(spoiling_term!, point, ROWS) === nothing
spoiling_loss = CustomLoss((y, z, row) -> (spoil!(margins); squared_error(y, z, row)))
@test VRSolver.check_loss(spoiling_loss, REAL_Y; margins = margins) === nothing
spoiled = fit_path(X, BINARY_Y; penalties = shrinking, progress = record -> spoil!(shrinking))
@test spoiled.penalties == [0.1, 0.01] && converged(spoiled)

# A callback may itself fit, and may yield.
inner = []
outer = fit(X, BINARY_Y; progress = record -> (yield(); push!(inner, coef(fit(X, BINARY_Y)))))
@test unique(inner) == [coef(outer)]

# Ctrl-C, in the library's own inner loop and in the caller's function.
function interrupt_soon(record)
    record.snapshot == 0 && run(`sh -c "sleep 0.2; kill -INT $(getpid())"`; wait = false)
end
endless = (
    method = :svrg, averaging = :last, step_size = 1e-12, inner_length = 1e12, max_passes = 1e15,
    max_seconds = 60, progress = interrupt_soon,
)
if Sys.isunix()
    Base.exit_on_sigint(false)
    started = time()
    @test_throws InterruptException fit(X, BINARY_Y; endless...)
    @test_throws InterruptException minimize(
        residual_term!, origin, ROWS; lipschitz = 20, strong_convexity = 0.1, endless...
    )
    # An interrupt held back until C returned would have come only at the time limit.
    @test time() - started < endless.max_seconds
    @test coef(fit(X, BINARY_Y)) == coef(watched)
    Base.exit_on_sigint(!isinteractive())
else
    skip_because("Ctrl-C is sent with kill")
end
