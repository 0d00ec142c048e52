"Collects, then fills whatever was freed with NaN."
function churn(full = false)
    GC.gc(full)
    return [fill(NaN, size) for size in (COLS, ROWS + 1, ROWS * COLS) for _ in 1:50]
end

# Nothing but the call itself refers to these matrices, functions and starts.
for fresh in Any[() -> permutedims(X)', () -> sparse(permutedims(X))', () -> Rational{Int}.(X)]
    calm = fit(fresh(), BINARY_Y; method = :sarah, start = fit(X, BINARY_Y; l2 = 1))
    shaken = fit(
        fresh(), copy(BINARY_Y); method = :sarah, start = fit(X, BINARY_Y; l2 = 1),
        progress = record -> churn(record.snapshot == 0), cancel = () -> (churn(); false),
    )
    churn()
    @test coef(shaken) == coef(calm)
    @test predict(shaken, fresh(); kind = :margin) ≈ X * coef(calm) .+ intercept(calm)
end

kept = []
function collecting_term!(gradient, x, i)
    i == 1 && (push!(kept, x); churn())
    return residual_term!(gradient, x, i)
end
calm_x = minimize(residual_term!, zeros(COLS), ROWS).x
@test minimize(collecting_term!, zeros(COLS), ROWS).x == calm_x
churn(true)
@test kept[1] ≈ calm_x atol = 0.1  # still Julia's memory, holding a late point

collecting_loss = CustomLoss((y, z, row) -> (row == 1 && churn(); squared_error(y, z, row)))
@test coef(fit(permutedims(X)', REAL_Y; loss = collecting_loss)) ==
      coef(fit(permutedims(X)', REAL_Y; loss = CustomLoss(squared_error)))

# A model outlives its path, and a copy its original.
survivor = fit_path(X, BINARY_Y; penalties = [0.1, 0.01])[2]
copied = deepcopy(fit(X, BINARY_Y))
churn(true)
@test coef(survivor) == coef(fit_path(X, BINARY_Y; penalties = [0.1, 0.01]))[:, 2]
@test coef(copied) == coef(fit(X, BINARY_Y))

# At exit a model's finaliser may run before another object's that still uses it.
finalize(copied.handle)
VRSolver.release(copied.handle)
@test_refused VRSolverError "argument_error" predict(copied, X)

# Fits on several threads, each collecting while the others are in C.
seeded(seed) = coef(fit(X, BINARY_Y; method = :svrg, seed = seed, progress = r -> GC.gc(false)))
serial = map(seeded, 1:4)
@test fetch.([Threads.@spawn seeded(seed) for seed in 1:4]) == serial

# Ten times the callbacks allocate no more.
function bytes_for(terms)
    x = ones(1)
    term!(gradient, x, i) = (gradient[1] += x[1]; x[1]^2 / 2)
    return @allocated VRSolver.check_gradient(term!, x, terms)
end
bytes_for(1000)
@test bytes_for(10_000) - bytes_for(1000) < 1000
