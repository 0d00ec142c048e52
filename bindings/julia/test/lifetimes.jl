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
before = predict(copied, X; kind = :margin)
finalize(copied.bytes)
@test predict(copied, X; kind = :margin) == before

# The library's copies go with their models.
open_models() = count(slot -> slot[] != C_NULL, values(VRSolver.OPEN_MODELS))
churn(true)
open_before = open_models()
@test all(_ -> coef(deepcopy(copied)) == coef(copied), 1:300)
churn(true)
@test open_models() <= open_before + 1

# A saver that knows nothing of the package sees only plain values, and needs no more.
rebuilt(value::Union{Number,Symbol,String,Nothing}) = value
rebuilt(value::Ptr) = error("a pointer cannot be saved")
rebuilt(value::Array) = copyto!(similar(value), map(rebuilt, value))
rebuilt(value) = typeof(value)(Any[rebuilt(getfield(value, k)) for k in 1:nfields(value)]...)
inferred = fit(X, ["no", "yes"][1 .+ Int.(BINARY_Y)]; l2 = 0, covariance = :model)
@test predict(rebuilt(inferred), X) == predict(inferred, X)
@test vcov(rebuilt(inferred)) == vcov(inferred)

packages = mktempdir()
write(joinpath(packages, "Holder.jl"), """
    module Holder
    using VRSolver
    const MODEL = VRSolver.fit([1.0 0; 2 1; 3 0; 4 1], ["no", "no", "yes", "yes"])
    const PRECOMPILED = ccall(:jl_generating_output, Cint, ()) == 1
    VRSolver.coef(MODEL)
    end""")
@test "true [\"no\", \"yes\"]" == new_julia("""
    push!(LOAD_PATH, $(repr(packages)))
    using Holder, VRSolver
    print(Holder.PRECOMPILED, " ", VRSolver.predict(Holder.MODEL, [1.0 0; 4 1]))""")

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
