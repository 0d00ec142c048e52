# Without ties, against the partial likelihood written out.
times, events = exp.(-REAL_Y ./ 2), (1:ROWS) .% 4 .!= 0
wards = repeat(["west", "east"], ROWS ÷ 2)
cox = fit(X, times; loss = :cox, events = events, strata = wards, l2 = 0)
risks = exp.(X * coef(cox))
at_risk(i) = risks .* (times .>= times[i]) .* (wards .== wards[i])
@test norm(sum(X[i, :] .- X' * at_risk(i) ./ sum(at_risk(i)) for i in findall(events))) < 1e-6
@test predict(cox, X) ≈ risks
hazard(ward, t) = sum(events .* (wards .== ward) .* (times .<= t) ./ sum.(at_risk.(1:ROWS)))
steps = baseline_hazard(cox)
@test steps.hazard ≈ hazard.(steps.stratum, steps.time) && length(steps.time) == count(events)
@test predict_survival(cox, X, [0.5, 2]; strata = wards) ≈ exp.(-risks .* hazard.(wards, [0.5 2]))
comparable = events .& (times .< times') .& (wards .== permutedims(wards))
@test evaluate(cox, X, times; measure = :concordance, events = events, strata = wards) ≈
      sum(comparable .* (sign.(risks .- risks') .+ 1) ./ 2) / count(comparable)

numbered = fit(X, times; loss = :cox, events = events, strata = 7 .* (wards .== "west"), l2 = 0)
@test coef(numbered) ≈ coef(cox) && unique(baseline_hazard(numbered).stratum) == [0, 7]
for model in (cox, numbered)
    @test_refused ArgumentError "give strata" predict_survival(model, X, 1)
    @test_refused ArgumentError "did not see" predict_survival(model, X[1:1, :], 1; strata = [:up])
end
@test_refused ArgumentError "named strata" VRSolver.save(tempname(), cox)

patients = (x = X[:, 1], time = times, died = events, ward = wards)
curves = fit_path(patients, :time; loss = :cox, events = :died, strata = :ward, path_length = 2)
@test predict_survival(curves, patients, 1)[:, :, 2] ==
      predict_survival(curves[2], X[:, 1:1], 1; strata = wards)

# The answers are those of coxph, concordance and survfit in R's survival package.
file = real_table("nafld1.csv")
if file !== nothing
    cells, header = readdlm(file, ','; header = true)
    nafld = (; zip(Symbol.(header), eachcol(replace(cells, "" => missing)))...)
    model = fit(
        Model, nafld, :futime; loss = :cox, events = :status, features = [:age, :male, :bmi],
        l2 = 0, covariance = :model, missing_rows = :drop,
    )
    @test coef(model) ≈ [0.1006011233273, 0.3661404862023, 0.0170223961464] rtol = 1e-8
    @test stderror(model) ≈ [0.00264971558371, 0.06284877701376, 0.00494466960753] rtol = 1e-6
    @test VRSolver.nobs(model) == 12588 && VRSolver.loglikelihood(model) ≈ -7988.33035413
    concordance = @test_logs (:warn, r"bmi") evaluate(model, nafld; measure = :concordance)
    @test concordance ≈ 0.826961254182 rtol = 1e-6
    @test predict_survival(model, (age = [60, 60], male = [0, 1], bmi = [30, 30]), [1825, 3650]) ≈
          [0.965831551963 0.912810397502; 0.951098331430 0.876723284132]
end
