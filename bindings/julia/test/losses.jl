# Every loss of the library. One that is added there fails here until the package has it too.

positive = exp.(REAL_Y ./ 3)
LABELS_FOR = Dict(
    :logistic => BINARY_Y, :squared_hinge => BINARY_Y, :multinomial => THREE_Y, :squared => REAL_Y,
    :huber => REAL_Y, :poisson => COUNT_Y, :binomial => (THREE_Y .- 1) ./ 2, :gamma => positive,
    :tweedie => COUNT_Y, :negative_binomial => COUNT_Y, :cox => positive,
)
losses = only(option.choices for option in VRSolver.options() if option.name == :loss)
@test Set(losses) == keys(LABELS_FOR)
described = string(Docs.doc(Docs.Binding(VRSolver, :fit)))
for loss in losses
    @testset "$loss" begin
        y = LABELS_FOR[loss]
        validated = cross_validate(X, y; loss = loss, folds = 3, path_length = 3)
        @test converged(validated) && occursin(":$loss", described)
        @test isempty(classes(validated)) == !VRSolver.classifies(loss)
        @test evaluate(validated[3], X, y) < evaluate(validated[1], X, y)
        @test size(predict(validated, X)) == (ROWS,)
    end
end

# The families of glm, with weights and offsets, against Fisher scoring.
by_row = (weights = 1.0 .+ (1:ROWS) .% 3, offsets = sin.(1:ROWS) ./ 4)
for (keywords, variance) in Any[
    (loss = :binomial,) => m -> m * (1 - m),
    (loss = :gamma,) => m -> m^2,
    (loss = :tweedie, tweedie_power = 1.3) => m -> m^1.3,
    (loss = :negative_binomial, nb_size = 2) => m -> m + m^2 / 2,
]
    y = LABELS_FOR[keywords.loss]
    expected, _, _ = glm(WITH_ONES, y, variance; logit = keywords.loss == :binomial, by_row...)
    @test estimates_of(fit(X, y; l2 = 0, keywords..., by_row...)) ≈ expected rtol = 1e-8
end

# Counts of two kinds, against R's glm.
doses, successes = reshape(1:6, :, 1), [1, 1, 2, 1, 2, 2]
counted = fit(doses, successes; loss = :binomial, failures = 5 .- successes, l2 = 0)
@test estimates_of(counted) ≈ [-1.546963, 0.193686] atol = 1e-6
@test_refused VRSolverError r"row 2\b" fit(doses, [1, 0, 1, 1, 1, 1]; loss = :gamma)

# Class weights are the weights of the classes' rows.
worded = ["no", "yes"][1 .+ Int.(BINARY_Y)]
share = sum(BINARY_Y) / ROWS
for (class_weight, no, yes) in Any[
    (Dict("yes" => 3), 1, 3), (["no" => 2, "yes" => 5], 2, 5), (:balanced, share, 1 - share),
]
    weights = Float64[no, yes][1 .+ Int.(BINARY_Y)]
    expected, _, _ = glm(WITH_ONES, BINARY_Y, m -> m * (1 - m); logit = true, weights = weights)
    @test estimates_of(fit(X, worded; l2 = 0, class_weight = class_weight)) ≈ expected rtol = 1e-7
end
@test_refused ArgumentError "names \"ja\"" fit(X, worded; class_weight = "ja" => 2)
