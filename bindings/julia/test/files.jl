using VRSolver: load, read_libsvm, save

folder = mktempdir()
file = joinpath(folder, "modèle.vrs")
relabel(pair) = pair[1 .+ Int.(BINARY_Y)]

for pair in Any[[-1, 1], ["", "two\nlines \\ é"], [:a, :b], ['\n', 'x'], [2^60, 2^60 + 1]]
    saved = fit(X, relabel(pair))
    save(file, saved)
    restored = load(file)
    @test coef(restored) == coef(saved) && intercept(restored) == intercept(saved)
    @test predict(restored, X) == predict(saved, X)
end
@test readdir(folder) == [basename(file)]

lettered = fit(X, relabel(["no", "yes"]))
save(file, lettered; portable = true)
@test classes(load(file)) == [1, 2]
@test predict(load(file; classes = ["no", "yes"]), X) == predict(lettered, X)
@test converged(load(file)) && report(load(file)) === nothing && isempty(trace(load(file)))
@test occursin("converged", displayed(load(file)))
@test_refused DimensionMismatch "classes has 1 labels" load(file; classes = ["no"])

# Labels that `load` put in place of the model's own are saved too.
for labels in Any[[false, true], [-0.5, 0.25], Int32[3, 7], [0, 1]]
    save(file, lettered; portable = true)
    save(file, load(file; classes = labels))
    @test predict(load(file), X) == labels[1 .+ (predict(lettered, X) .== "yes")]
end

for portable in (true, false)
    save(file, lettered; portable = portable)
    write(file, read(file)[1:end-9])
    @test_refused VRSolverError "format_error" load(file)
end
save(file, lettered)
write(file, replace(read(file, String), "yes" => "yet"))
@test_refused VRSolverError "damaged" load(file)
@test_refused VRSolverError "io_error" load(joinpath(folder, "absent"))
@test_refused Base.IOError "cannot write" save(mkdir(joinpath(folder, "taken")), lettered)
@test readdir(folder) == [basename(file), "taken"]

# A file remembers that its model was fitted with offsets.
let reminder = (:warn, r"fitted with offsets"), table = (a = X[:, 1], b = X[:, 2])
    save(file, fit(X, REAL_Y; loss = :squared, offsets = 1:ROWS))
    loaded = load(file)
    margins = X * coef(loaded) .+ intercept(loaded)
    @test (@test_logs reminder predict(loaded, X)) ≈ margins
    @test (@test_logs predict(loaded, X; offsets = 1:ROWS)) ≈ margins .+ (1:ROWS)
    score = @test_logs reminder evaluate(loaded, X, REAL_Y; measure = :squared_error)
    @test score ≈ sum(abs2, REAL_Y - margins) / ROWS

    save(file, fit(Model, table, THREE_Y; loss = :multinomial, offsets = X[:, 1:3]))
    loaded = load(file)
    @test (@test_logs reminder predict(loaded, table)) == predict(loaded, table; offsets = 0)
    save(file, fit(Model, table, COUNT_Y; loss = :poisson, exposure = 1:ROWS))
    @test_logs predict(load(file), table; exposure = 1)
end

# Serialization takes any labels, and gives a model that is independent of the first.
tupled = fit(X, relabel([(1, 2), (3, 4)]))
@test_refused ArgumentError "Serialization" save(file, tupled)
predictions = predict(tupled, X)
serialize(file, (tupled, tupled))
finalize(tupled.bytes)
for revived in deserialize(file)
    @test predict(revived, X) == predictions
    @test trace(revived) == trace(tupled)
end

# LIBSVM text.
write(file, "+1 1:0.5 3:2\n-1\n2 2:-1\n")
@test read_libsvm(file) == ([0.5 0 2; 0 0 0; 0 -1 0], [1, -1, 2])
@test size(read_libsvm(file; index_base = 0)[1]) == (3, 4)
write(file, "1\n2\n")
@test nnz(parent(read_libsvm(file)[1])) == 0
write(file, "1 1:1\n1 3:0,5\n")
@test_refused VRSolverError "line 2" read_libsvm(file)
