# Limits and groups. With orthonormal, centred columns each has a closed form.

basis = Matrix(qr(WITH_ONES).Q)[:, 2:end] .* sqrt(ROWS)
free = [2.0, -1.0, 0.3, -0.1]
y = basis * free
solve(; keywords...) = coef(fit(basis, y; loss = :squared, l2 = 0, tolerance = TIGHT, keywords...))

@test solve(lower_limits = 0) ≈ max.(free, 0) atol = 1e-6
@test solve(lower_limits = [-Inf, -0.5, 0.4, -1], upper_limits = 1 => 1.5) ≈
      [1.5, -0.5, 0.4, -0.1] atol = 1e-6
@test solve(l1 = 0.5, penalty_factors = Dict(3 => 0)) ≈ [1.5, -0.5, 0.3, 0] atol = 1e-6

shrunk(part, by) = part .* max(0, 1 - by / norm(part))
@test solve(l1 = 0.3, groups = [:b, :b, :a, :a]) ≈
      [shrunk(free[1:2], 0.3 * sqrt(2)); 0; 0] atol = 1e-6
@test solve(l1 = 0.1, groups = [7, 7, 2, 2], group_weights = [1, 5]) ≈
      [shrunk(free[1:2], 0.5); shrunk(free[3:4], 0.1)] atol = 1e-6

grouped = fit(X, THREE_Y; loss = :multinomial, l1 = 0.2, group_classes = true)
@test sort(unique(sum(coef(grouped) .!= 0; dims = 2))) == [0, 3]
@test issparse(coef(grouped; sparse = true)) && coef(grouped; sparse = true) == coef(grouped)

limited = fit_path(basis, y; loss = :squared, lower_limits = 0, penalties = [0.2])
@test coef(limited[1]; sparse = true) ≈ sparsevec([1.8, 0, 0.1, 0]) atol = 1e-3
distance!(gradient, x, i) = (gradient .+= x .- free; sum(abs2, x .- free) / 2)
@test minimize(distance!, zeros(4), 1; upper_limits = 0).x ≈ min.(free, 0) atol = 1e-3

# Of the many minimisers beside a copied column, least_norm shares the coefficient equally.
copied = fit([basis basis[:, 1]], y; loss = :squared, l2 = 0, least_norm = true)
@test coef(copied) ≈ [1; free[2:end]; 1] atol = 1e-6

# Columns enter a lasso path in the order of their sizes.
cut_path(; limit...) = fit_path(basis, y; loss = :squared, penalties = [1.5, 0.5, 0.2], limit...)
@test length(cut_path(path_max_columns = 1)) == 2
@test length(cut_path(path_max_entered = 1)) == 1

# l1 alone keeps the default l2, as the manual says.
small = reshape(0.01:0.01:0.05, :, 1)
@test coef(fit(small, 1:5; loss = :squared, l1 = 1e-3)) ≈ [0.019 / 0.2002] rtol = 1e-3
@test coef(fit(small, 1:5; loss = :squared, l1 = 1e-3, l2 = 0)) ≈ [95] rtol = 1e-3

@test_refused VRSolverError "limits of column" solve(lower_limits = 1, upper_limits = 0)
@test_refused DimensionMismatch "upper_limits has 0 values" solve(upper_limits = Float64[])
@test_refused ArgumentError "names 5, but the columns are 1 to 4" solve(lower_limits = 5 => 0)
@test_refused DimensionMismatch "groups has 3 values" solve(groups = 1:3)
@test_refused DimensionMismatch "for 4 groups" solve(groups = 1:4, group_weights = [1])
@test_refused ArgumentError "needs groups" solve(group_weights = [1])
