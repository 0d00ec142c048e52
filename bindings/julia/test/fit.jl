# Ridge regression against the normal equations.
w, b = ridge(X, REAL_Y, 0.1)
model = fit(X, REAL_Y; loss = :squared, l2 = 0.1, tolerance = TIGHT)
@test coef(model) ≈ w atol = 1e-6
@test intercept(model) ≈ b atol = 1e-6
@test predict(model, X) ≈ X * coef(model) .+ intercept(model)
@test predict(model, X[1:1, :]; offsets = [2]) ≈ predict(model, X)[1:1] .+ 2
@test predict(model, X[1:0, :]) == Float64[]
@test converged(model) && isempty(classes(model))
@test report(model).objective ≈ sum(abs2, X * w .+ b .- REAL_Y) / 2ROWS + 0.05 * sum(abs2, w)
@test (report(model).certificate, report(model).l2) == (:duality_gap, 0.1)
@test [record.snapshot for record in trace(model)] == 0:length(trace(model))-1
@test trace(model)[end].objective ≈ report(model).objective
@test occursin(r"squared loss\n +status +converged\n +objective .*proved gap", displayed(model))
@test repr(model) == "Model(squared, 4 columns, converged)"
@test occursin("l2 = 0.1,", displayed(report(model)))

# Weights, offsets, penalty factors and starts.
column = reshape([1.0, 2, 3, 4], :, 1)
weighted = fit(column, [0, 1, 0, 1]; weights = [1, 1, 1000, 1], l2 = 1 // 1003, tolerance = TIGHT)
@test coef(weighted) ≈ [0.00394113] atol = 1e-6
@test intercept(weighted) ≈ -6.227423 atol = 1e-5
lasso = fit(column, [0, 1, 1, 1]; l1 = 250, tolerance = TIGHT)
@test coef(lasso) == [0] && isapprox(intercept(lasso), log(3); atol = 1e-6)
shifted = fit(X, REAL_Y; loss = "squared", l2 = 0.1, tolerance = TIGHT, offsets = 1:ROWS)
@test coef(shifted) ≈ ridge(X, REAL_Y .- (1:ROWS), 0.1)[1] atol = 1e-4
unshifted = @test_logs (:warn, r"fitted with offsets.*give offsets, or 0") predict(shifted, X)
@test unshifted ≈ X * coef(shifted) .+ intercept(shifted)
@test_refused ArgumentError "fitted with offsets" evaluate(shifted, X, REAL_Y)
@test predict(shifted, X; offsets = 0) ≈ X * coef(shifted) .+ intercept(shifted)
halves = fill(0.5, COLS)
halved = fit(X, REAL_Y; loss = :squared, l2 = 0.2, tolerance = TIGHT, penalty_factors = halves)
@test coef(halved) ≈ w atol = 1e-6
warm = fit(X, REAL_Y; loss = :squared, l2 = 0.1, start = model, l1 = nothing)
@test trace(warm)[1].objective ≈ report(model).objective
@test intercept(fit(X, BINARY_Y; intercept = false)) == 0

# Kinds of prediction.
binary = fit(X, BINARY_Y)
margins = X * coef(binary) .+ intercept(binary)
chances = 1 ./ (1 .+ exp.(-margins))
@test predict(binary, X) == (margins .> 0)
@test predict(binary, X; kind = :margin) ≈ margins
@test predict(binary, X; kind = :response) ≈ chances
@test predict(binary, X; kind = :probability) ≈ [1 .- chances chances]
@test predict(binary, sparse(X[:, 1:3]); kind = :margin) ≈ margins .- X[:, 4] .* coef(binary)[4]
wider = @test_logs (:warn, r"5 columns") predict(binary, sparse([X X[:, 1]]); kind = :margin)
@test wider ≈ margins

offsets = X[:, 1:3] .^ 2
multi = fit(X, THREE_Y; loss = :multinomial, l2 = 0.1, tolerance = TIGHT, offsets = offsets)
scores = exp.(X * coef(multi) .+ intercept(multi)' .+ offsets)
softmax = scores ./ sum(scores; dims = 2)
@test predict(multi, X; kind = :probability, offsets = offsets) ≈ softmax
@test norm(X' * (softmax .- (THREE_Y .== [1 2 3])) ./ ROWS .+ 0.1 .* coef(multi)) < 1e-6
@test predict(multi, X; kind = :margin, offsets = 0) ≈ X * coef(multi) .+ intercept(multi)'
@test occursin("(12 in all)", displayed(multi))

# Scores, against their definitions.
ones_of, zeros_of = margins[BINARY_Y .== 1], margins[BINARY_Y .== 0]
worded = ["no", "yes"][1 .+ Int.(BINARY_Y)]
@test evaluate(binary, X, BINARY_Y; measure = :auc) ≈
      count(ones_of .> zeros_of') / (length(ones_of) * length(zeros_of))
@test evaluate(fit(X, worded), X, worded; measure = :error_rate) ≈
      count((margins .> 0) .!= BINARY_Y) / ROWS
@test evaluate(model, X, REAL_Y; measure = :absolute_error, weights = 1:ROWS) ≈
      dot(1:ROWS, abs.(predict(model, X) .- REAL_Y)) / sum(1:ROWS)
@test_refused ArgumentError "y[1] is \"maybe\"" evaluate(fit(X, worded), X[1:1, :], ["maybe"])
@test_refused VRSolverError "unsupported" evaluate(model, X, REAL_Y; measure = :auc)

# An early stop cannot pass for success.
early = @test_logs (:warn, r"max_passes") fit(X, BINARY_Y; method = :svrg, max_passes = 2)
@test !converged(early) && report(early).status == :max_passes

# Bad input.
@test_refused VRSolverError "tolerance" fit(X, BINARY_Y; tolerence = 1e-3)
@test_refused VRSolverError "-0.5" fit(X, BINARY_Y; l2 = -0.5)
@test_refused VRSolverError "multinomial" fit(X, THREE_Y)
@test_refused VRSolverError "unsupported" predict(model, X; kind = :probability)
@test_refused VRSolverError "column" predict(model, X[:, 1:3])
@test_refused ArgumentError "l2 is 2-element" fit(X, BINARY_Y; l2 = [0.1, 0.2])
@test_refused ArgumentError "CustomLoss" fit(X, REAL_Y; loss = squared_error)
@test_refused ArgumentError "fitted model" fit(X, BINARY_Y; start = w)
@test_refused ArgumentError "kind is :odds" predict(binary, X; kind = :odds)
@test_refused ArgumentError "must be a matrix" fit(REAL_Y, BINARY_Y)
@test_refused ArgumentError "must be a vector" fit(X, X)
@test_refused DimensionMismatch "y has 59 rows, but X has 60" fit(X, BINARY_Y[2:end])
@test_refused DimensionMismatch "weights has 0 rows" fit(X, BINARY_Y; weights = Float64[])
@test_refused DimensionMismatch "offsets has 3 rows" predict(multi, X; offsets = offsets')

# The package's surface.
loss_option = only(filter(option -> option.name == :loss, VRSolver.options()))
@test :poisson in loss_option.choices && startswith(repr(loss_option), "loss (default: logistic)")
@test VRSolver.library_version() >= v"1.0.0"
stats_api = split("""
    adjr2 adjr² aic aicc bic coef coefnames coeftable confint cooksdistance crossmodelmatrix
    deviance dof dof_residual fit fit! fitted gvif informationmatrix isfitted islinear leverage
    linearpredictor linearpredictor! loglikelihood meanresponse modelmatrix mss nobs nulldeviance
    nullloglikelihood offset pairwise pairwise! params params! predict predict! pvalue r2 r²
    reconstruct reconstruct! residuals response responsename rss score stderror vcov vif weights
    HypothesisTest RegressionModel StatisticalModel""")
@test isempty(intersect(string.(names(VRSolver)), stats_api))
