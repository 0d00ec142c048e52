expected, _ = ridge(X, REAL_Y, 0.1)
by_row = permutedims(X)
padded = [fill(NaN, 1, COLS + 2); fill(NaN, ROWS) X fill(NaN, ROWS)]
padded_by_row = permutedims(padded)
spaced = fill(NaN, 2ROWS, COLS)
spaced[1:2:end, :] = X

# Each form of X, and whether it is read in place.
forms = Any[
    X => false,
    Float32.(X) => false,
    by_row' => true,
    transpose(Float32.(by_row)) => true,
    PermutedDimsArray(by_row, (2, 1)) => true,
    view(padded, 2:ROWS+1, 2:COLS+1) => false,
    view(padded_by_row, 2:COLS+1, 2:ROWS+1)' => true,
    view(padded_by_row', 2:ROWS+1, 2:COLS+1) => true,
    view(spaced, 1:2:2ROWS, :) => false,
    view(X[:, end:-1:1], :, COLS:-1:1) => false,
    Rational{Int}.(X) => false,
    sparse(X) => false,
    SparseMatrixCSC{Float32,Int32}(sparse(X)) => false,
    sparse(by_row)' => true,
    transpose(SparseMatrixCSC{Float64,Int32}(sparse(by_row))) => true,
    SparseMatrixCSC{Float32,Int64}(sparse(by_row))' => true,
    view(sparse([X X]), :, 1:COLS) => false,
]
for (A, borrowed) in forms
    @testset "$(typeof(A))" begin
        fitted = fit(A, REAL_Y; loss = :squared, l2 = 0.1, tolerance = TIGHT)
        @test coef(fitted) ≈ expected atol = 1e-6
        @test report(fitted).borrowed == borrowed
        @test predict(fitted, A) ≈ X * coef(fitted) .+ intercept(fitted)
    end
end
@test by_row == permutedims(X)

# With no entries at all, the intercept is the mean.
empty_fit = fit(spzeros(ROWS, 2), REAL_Y; loss = :squared, tolerance = TIGHT)
@test coef(empty_fit) == [0, 0] && intercept(empty_fit) ≈ sum(REAL_Y) / ROWS

# Positions in messages count from 1.
poisoned = copy(X)
poisoned[7, 3] = NaN
for A in Any[poisoned, permutedims(poisoned)', sparse(poisoned), sparse(permutedims(poisoned))']
    @test_refused VRSolverError r"row 7\b.*column 3\b" fit(A, BINARY_Y)
end
@test_refused VRSolverError r"row 5\b" fit(X, BINARY_Y; weights = [i == 5 ? -1 : 1 for i in 1:ROWS])
@test_refused ArgumentError "X[2, 1] is missing" fit([1.0 2; missing 3], [0.0, 1.0])
shortened = sparse(X)
empty!(nonzeros(shortened))
@test_refused ArgumentError "damaged" fit(shortened, BINARY_Y)
