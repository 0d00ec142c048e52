penalties = [0.1, 1.0, 0.01]
path = fit_path(X, REAL_Y; loss = :squared, l1_ratio = 0, penalties = penalties, tolerance = TIGHT)
@test path.penalties == penalties && length(path) == 3 && converged(path)
@test coef(path) ≈ reduce(hcat, [ridge(X, REAL_Y, t)[1] for t in penalties]) atol = 1e-5
@test intercept(path) ≈ [ridge(X, REAL_Y, t)[2] for t in penalties] atol = 1e-5
@test [report(model).l2 for model in path] == penalties
@test coef(path[end]) == coef(path)[:, 3]
@test occursin("1.0000e-02", displayed(path))

# A path predicts, indexes and reports as its fits do.
@test predict(path, X) ≈ X * coef(path) .+ intercept(path)'
@test evaluate(path, X, REAL_Y) ≈ vec(sum(abs2, predict(path, X) .- REAL_Y; dims = 1)) ./ ROWS
@test path[2:end].penalties == [1.0, 0.01] && coef(path[[3, 1]]) == coef(path)[:, [3, 1]]
@test [r.l2 for r in report(path)] == penalties && trace(path)[2] == trace(path[2])
@test isempty(classes(path)) && coefnames(path) == ["x1", "x2", "x3", "x4"]
three = fit_path(X, THREE_Y; loss = :multinomial, path_length = 2)
@test predict(three, X; kind = :probability)[:, :, 2] == predict(three[2], X; kind = :probability)
@test predict(three, X)[:, 2] == predict(three[2], X) && classes(three) == [1, 2, 3]

# The default path starts where the first coefficient is about to enter.
lasso_path = fit_path(X, REAL_Y; loss = :squared, path_length = 5)
@test lasso_path.penalties[1] ≈ norm(X' * (REAL_Y .- sum(REAL_Y) / ROWS), Inf) / ROWS rtol = 1e-4
@test all(iszero, coef(lasso_path[1])) && !all(iszero, coef(lasso_path[2]))
@test size(coef(three)) == (COLS, 3, 2)

# Given folds, against the same loop written out.
folds = repeat([1, 2, 3], ROWS ÷ 3)
function held_out_error(penalty)
    total = 0.0
    for fold in 1:3
        held = folds .== fold
        w, b = ridge(X[.!held, :], REAL_Y[.!held], penalty)
        total += sum(abs2, X[held, :] * w .+ b .- REAL_Y[held])
    end
    return total / ROWS
end
errors = held_out_error.(penalties)
cv = cross_validate(
    X, REAL_Y; loss = :squared, l1_ratio = 0, penalties = penalties, folds = folds,
    cv_measure = :squared_error, tolerance = TIGHT, keep_predictions = true,
)
@test vec(sum(abs2, cv.predictions .- REAL_Y; dims = 1)) ./ ROWS ≈ errors rtol = 1e-5
@test cv.row_folds == folds && keys(cv.scores) == (:deviance, :squared_error, :absolute_error)
@test report(cv) === report(cv[cv.best_index]) && length(cv) == 3 && cv[end] === cv.path[3]
@test trace(cv; rule = :one_se) == trace(cv[cv.one_se_index])
@test evaluate(cv, X, REAL_Y) == evaluate(best_model(cv), X, REAL_Y)
@test cv.scores.squared_error ≈ errors rtol = 1e-5
@test cv.folds == 3 && cv.best_index == argmin(errors) && converged(cv)
limit = minimum(errors) + cv.standard_errors.squared_error[cv.best_index]
@test penalties[cv.one_se_index] == maximum(penalties[errors .<= limit])
@test coef(cv) == coef(cv.path[cv.best_index])
@test intercept(cv; rule = :one_se) == intercept(cv.path[cv.one_se_index])
@test predict(cv, X) == predict(best_model(cv), X)
@test occursin(r"best +penalty .*squared_error", displayed(cv))

answers = ["no", "yes"][1 .+ Int.(BINARY_Y)]
classified = cross_validate(X, answers; folds = 4, path_length = 6, threads = 2)
@test classified.folds == 4 && classified.scores.error_rate[classified.best_index] < 0.3
@test sort(unique(predict(classified, X))) == ["no", "yes"]
@test classes(classified) == ["no", "yes"] && classified.predictions === nothing
@test sort(unique(classified.row_folds)) == 1:4
heard = VRSolver.Record[]
by_auc = cross_validate(
    X, answers; folds = 3, path_length = 4, cv_measure = :auc, progress = r -> push!(heard, r),
)
@test by_auc.scores.auc[by_auc.best_index] == maximum(by_auc.scores.auc)
@test Set((r.fold, r.folds, r.path_length) for r in heard) == Set((k, 3, 4) for k in 0:3)
@test any(record -> startswith(repr(record), "fold 2/3  penalty 4/4"), heard)
custom = cross_validate(
    X, REAL_Y; loss = CustomLoss(squared_error), l1_ratio = 0, penalties = penalties, folds = folds,
    tolerance = 1e-11,
)
@test custom.scores.squared_error ≈ errors rtol = 1e-4

cut_short = fit_path(X, REAL_Y; loss = :squared, progress = r -> r.path_index == 3 && :stop)
@test !converged(cut_short) && 3 <= length(cut_short) <= 4

@test_refused ArgumentError "penalties is empty" fit_path(X, BINARY_Y; penalties = Float64[])
@test_refused ArgumentError "folds[1] is -1" cross_validate(X, BINARY_Y; folds = folds .- 2)
@test_refused DimensionMismatch "folds has 2 rows" cross_validate(X, BINARY_Y; folds = [1, 2])
@test_refused ArgumentError "rule is :worst" best_model(cv; rule = :worst)
