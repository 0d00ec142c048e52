using VRSolver: aic, coeftable, deviance, dof, dof_residual, loglikelihood, nobs, nulldeviance

# Least squares, against the textbook.
linear = fit(X, REAL_Y; loss = :squared, l2 = 0, covariance = :model)
estimates = WITH_ONES \ REAL_Y
squares = sum(abs2, REAL_Y .- WITH_ONES * estimates)
covariance = inv(WITH_ONES' * WITH_ONES) .* squares ./ (ROWS - COLS - 1)
@test coef(inference(linear)) ≈ estimates && vcov(inference(linear)) ≈ covariance
@test vcov(linear) ≈ covariance[2:end, 2:end] && stderror(linear) ≈ sqrt.(diag(covariance))[2:end]
@test coeftable(linear).name == ["(Intercept)", "x1", "x2", "x3", "x4"]
@test coeftable(linear).statistic ≈ estimates ./ sqrt.(diag(covariance))
@test (nobs(linear), dof(linear), dof_residual(linear)) == (ROWS, COLS + 2, ROWS - COLS - 1)
@test deviance(linear) ≈ squares && nulldeviance(linear) ≈ sum(abs2, REAL_Y .- sum(REAL_Y) / ROWS)
@test loglikelihood(linear) ≈ -ROWS / 2 * (log(2π * squares / ROWS) + 1)
@test aic(linear) ≈ 2(COLS + 2) - 2loglikelihood(linear)
@test occursin(r"std\. error +t +p\n +\(Intercept\)", displayed(linear))
@test occursin("on 55 degrees of freedom", displayed(inference(linear)))

# Sandwiches.
_, information, scores = glm(WITH_ONES, COUNT_Y, identity)
sandwich(parts) = information \ (parts' * parts) / information
poisson(; keywords...) = inference(fit(X, COUNT_Y; loss = :poisson, l2 = 0, keywords...))
@test vcov(poisson(covariance = :robust)) ≈ sandwich(scores) rtol = 1e-7
clusters = repeat('a':'f', ROWS ÷ 6)
members = ('a':'f') .== permutedims(clusters)
@test vcov(poisson(clusters = clusters)) ≈ sandwich(members * scores) .* 6 ./ 5
@test coefnames(poisson(covariance = :model, intercept = false)) == ["x1", "x2", "x3", "x4"]

repeated = fit([X X[:, 1]], REAL_Y; loss = :squared, l2 = 0, covariance = :model)
@test report(repeated).aliased == [5] && findall(inference(repeated).aliased) == [6]
@test isnan(stderror(repeated)[5]) && stderror(repeated)[1:4] ≈ stderror(linear)

multi = fit(X, ["a", "b", "c"][Int.(THREE_Y)]; loss = :multinomial, l2 = 0, covariance = :model)
@test coefnames(inference(multi))[5:7] == ["a: x4", "b: (Intercept)", "b: x1"]
@test coef(inference(multi)) ≈ vec([intercept(multi)'; coef(multi)])
@test stderror(multi) ≈ reshape(sqrt.(diag(vcov(multi))), COLS, 3)

@test nobs(fit(X, BINARY_Y; weights = (1:ROWS) .> 10)) == ROWS - 10

# A fit without a minimum is still returned.
separated = @test_logs (:warn, r"no_minimum") (:warn, r"no standard errors") begin
    fit(X, X[:, 1] .> 0; l2 = 0, covariance = :model)
end
@test_refused ArgumentError "converged fit with l2 = 0" stderror(separated)
@test_refused VRSolverError "l2" fit(X, BINARY_Y; covariance = :model)
@test_refused ArgumentError "go together" poisson(covariance = :clustered)
@test_refused ArgumentError "covariance is :hc3" poisson(covariance = :hc3)
@test_refused DimensionMismatch "clusters has 2 rows" poisson(clusters = 1:2)
