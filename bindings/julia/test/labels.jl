@enum Answer no yes
struct Unordered
    name::String
end

reference = fit(X, BINARY_Y)
chosen = 1 .+ Int.(predict(reference, X))
for pair in Any[
    [-1, 1], [false, true], ["no", "yes"], [:a, :b], [no, yes], [2^60, 2^60 + 1], Any[1, 2.5],
    [Unordered("a"), Unordered("b")], Union{Missing,Int}[3, 7],
]
    @testset "$(eltype(pair))" begin
        fitted = fit(X, pair[1 .+ Int.(BINARY_Y)])
        @test coef(fitted) == coef(reference)
        @test classes(fitted) == pair
        predicted = predict(fitted, X)
        @test predicted == pair[chosen] && typeof(predicted) == typeof(pair)
    end
end

# Classes are in the labels' own order, whichever comes first in the data.
words = ["low", "mid", "high"]
named = fit(X, words[Int.(THREE_Y)]; loss = :multinomial, tolerance = TIGHT)
numbered = fit(X, THREE_Y; loss = :multinomial, tolerance = TIGHT)
@test classes(named) == ["high", "low", "mid"]
@test coef(named) ≈ coef(numbered)[:, [3, 1, 2]] atol = 1e-4
@test predict(named, X) == words[Int.(predict(numbered, X))]

@test_refused ArgumentError "y[2] is missing" fit(X[1:3, :], Union{Missing,Int}[1, missing, 2])
@test_refused ArgumentError "y[1] is \"a\"" fit(X[1:2, :], ["a", "b"]; loss = :squared)
@test_refused VRSolverError r"row 2\b" fit(X[1:3, :], [0, NaN, 1])
others = ["a", "b", "c"][Int.(THREE_Y)]
@test_refused ArgumentError "start has" fit(X, others; loss = :multinomial, start = named)
