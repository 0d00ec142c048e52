cities = repeat(["Paris", "Lyon", "Évry"], ROWS ÷ 3)
years = 1 .+ (1:ROWS) .% 4
sales = (price = X[:, 1], city = cities, units = COUNT_Y, years = years)
dummies = [X[:, 1] cities .== "Paris" cities .== "Évry"]
poisson(table; keywords...) = fit(Model, table, :units; loss = :poisson, l2 = 0, keywords...)

# Names, levels and roles, against the matrix written out.
model = poisson(sales; exposure = :years)
expected, _, _ = glm([ones(ROWS) dummies], COUNT_Y, identity; offsets = log.(years))
@test coefnames(model) == ["price", "city=Paris", "city=Évry"]
@test estimates_of(model) ≈ expected rtol = 1e-8
rates = exp.([ones(ROWS) dummies] * expected)
reordered = (years = years, other = fill(1im, ROWS), city = Symbol.(cities), price = X[:, 1])
@test predict(model, reordered) ≈ rates .* years
@test predict(model, sales; exposure = 1) ≈ rates
@test predict(model, dummies; offsets = 0) ≈ rates
@test predict(model, map(column -> column[1:0], sales)) == Float64[]
@test evaluate(model, sales; measure = :squared_error) ≈ sum(abs2, rates .* years .- COUNT_Y) / ROWS
@test occursin("city=Paris", displayed(model))
@test_refused ArgumentError "give exposure, or 1" predict(model, (price = [1], city = ["Lyon"]))
@test_refused ArgumentError "give offsets" predict(model, dummies)

# A vector serves where a name does.
by_vector = fit(
    Model, sales, COUNT_Y; loss = :poisson, l2 = 0, offsets = log.(years), drop = (:units, "years"),
)
@test estimates_of(by_vector) ≈ expected rtol = 1e-8
@test predict(by_vector, sales; offsets = log.(years)) ≈ rates .* years
@test_refused ArgumentError "give offsets" predict(by_vector, sales)

# Other sources: rows, and a type whose columns can only be counted and indexed.
struct Sheet
    columns::NamedTuple
end
struct Cells
    values::Vector
end
Base.length(cells::Cells) = length(cells.values)
Base.getindex(cells::Cells, row) = cells.values[row]
Tables.istable(::Type{Sheet}) = true
Tables.columnaccess(::Type{Sheet}) = true
Tables.columns(sheet::Sheet) = sheet
Tables.columnnames(sheet::Sheet) = keys(sheet.columns)
Tables.getcolumn(sheet::Sheet, name::Symbol) = Cells(sheet.columns[name])
for source in Any[[map(column -> column[row], sales) for row in 1:ROWS], Sheet(sales)]
    @test coef(poisson(source; exposure = "years")) == coef(model)
    @test predict(model, source) == predict(model, sales)
end
@test_refused MethodError "fit(VRSolver.Model, table, target)" fit(sales, :units; l2 = 0)

# Choosing and encoding features.
@test coefnames(poisson(sales; features = [:years, :price], categorical = :years)) ==
      ["years=2", "years=3", "years=4", "price"]
@test length(coef(poisson(sales; l2 = 0.1))) == 5
@test length(coef(poisson(sales; l2 = 0.1, baselines = true))) == 4
ids = (id = 2^60 .+ years .% 2, units = COUNT_Y)
@test coefnames(poisson(ids; categorical = :id)) == ["id=$(2^60 + 1)"]
lower = Dict("city=Paris" => 2, :city => 1)
bounded = poisson(sales; lower_limits = lower, upper_limits = (price = 0, city = 2, years = 9))
@test coef(bounded)[1:2] == [0, 2] && 1 <= coef(bounded)[3] <= 2
dropped = poisson(sales; l1 = 0.2, group_factors = true)
@test coef(dropped)[2:4] == zeros(3) && coef(dropped)[1] != 0

# Missing values and unseen levels.
gappy = merge(sales, (price = [missing; X[2:end, 1]], city = [cities[1:end-1]; nothing]))
partial = @test_logs (:warn, r"left out 2 of 60 rows.*price, city") poisson(gappy)
@test coef(partial) == coef(poisson(map(column -> column[2:end-1], sales)))
@test (report(partial).rows, report(partial).dropped_rows) == (ROWS - 2, 2)
@test isequal(predict(model, gappy), [missing; predict(model, sales)[2:end-1]; missing])
@test isequal(predict(model, map(column -> column[1:1], gappy)), [missing])
@test_refused VRSolverError r"row 1\b" poisson(gappy; missing_rows = :error)
newcomer = (price = [0], city = ["Oslo"], years = [1])
@test @test_logs((:warn, r"\"city\".*\"Oslo\""), predict(model, newcomer)) ≈ [exp(expected[1])]

# Labels keep their type, in memory and in a file.
file = tempname()
for pair in Any[["no", "yes"], [:no, :yes], [false, true], [2^60, 2^60 + 1]]
    labelled = (price = X[:, 1], city = cities, answer = pair[1 .+ Int.(BINARY_Y)])
    classifier = fit(Model, labelled, :answer; class_weight = pair[2] => 2)
    @test classes(classifier) == pair && typeof(predict(classifier, labelled)) == typeof(pair)
    @test coef(classifier) ==
          coef(fit(Model, labelled, BINARY_Y; drop = :answer, class_weight = 1 => 2))
    @test evaluate(classifier, labelled; measure = :error_rate) ≈
          count(predict(classifier, labelled) .!= labelled.answer) / ROWS
    @test converged(fit(Model, labelled, :answer; start = classifier))
    VRSolver.save(file, classifier)
    @test predict(VRSolver.load(file), labelled) == predict(classifier, labelled)
end

# Whatever has one value a row keeps to its row when others are dropped.
inner = 2:ROWS-1
whole = map(column -> column[inner], sales)
folds = repeat(["b", "a", "c", "d"], ROWS ÷ 4)
common = (loss = :poisson, path_length = 3, keep_predictions = true, missing_rows = :drop)
cv = cross_validate(merge(gappy, (fold = folds,)), :units; folds = :fold, common...)
reference = cross_validate(whole, :units; folds = folds[inner], common...)
@test cv.scores == reference.scores && cv.predictions[inner, :] == reference.predictions
@test isequal(cv.row_folds, [missing; folds[inner]; missing])
@test all(ismissing, cv.predictions[1, :])
@test isequal(predict(cv.path, gappy)[:, 3], predict(cv[3], gappy))
written_out = [dummies years][inner, :]
@test vcov(poisson(gappy; clusters = folds, missing_rows = :drop)) ≈
      vcov(fit(written_out, whole.units; loss = :poisson, l2 = 0, clusters = folds[inner]))
offsets = X[:, 1:3] .^ 2
multi = fit(Model, gappy, THREE_Y; loss = :multinomial, offsets = offsets, missing_rows = :drop)
@test coef(multi) ==
      coef(fit(Model, whole, THREE_Y[inner]; loss = :multinomial, offsets = offsets[inner, :]))
@test_refused ArgumentError "give offsets" predict(multi, sales)

# The library's warnings about a table are shown.
@test_logs (:warn, r"lyon") poisson(merge(sales, (city = replace(cities, "Évry" => "lyon"),)))

# Bad input.
@test_refused ArgumentError "no column \"year\"; it has price," poisson(sales; weights = :year)
@test_refused ArgumentError "no column \"city\"" predict(model, (price = [1], years = [1]))
@test_refused ArgumentError "\"other\" has 0 + 1im" poisson(merge(sales, reordered))
@test_refused ArgumentError "has \"NA\" in row 2" poisson((x = Any[1.5, "NA"], units = [1, 2]))
@test_refused ArgumentError "holds text" fit(Model, sales, :city; loss = :squared)
@test_refused ArgumentError "names :cost" poisson(sales; lower_limits = (cost = 0,))
@test_refused ArgumentError "fitted on a matrix" predict(fit(X, BINARY_Y), sales)
@test_refused ArgumentError "offsets = log.(exposure)" fit(X, BINARY_Y; exposure = years)
@test_refused DimensionMismatch "weights has 2 rows" poisson(sales; weights = [1, 2])
@test_refused VRSolverError "for fitting a table" fit(X, BINARY_Y; drop = 1)
