# julia objects.jl save FOLDER: a release saves its fits, with its answers to each question.
# julia objects.jl check FOLDER: this package opens them, and must give those answers.

using Serialization, Test, VRSolver
using VRSolver: Model, classes, coef, converged, fit, predict, report, trace

const X = [sin(i * j) for i in 1:24, j in 1:3]
const Y = X * [2, -1, 0] .+ cos.((1:24) .^ 2)
const ANSWERS = ifelse.(Y .> 0, "yes", "no")
const GRADES = [:low, :middle, :high][1 .+ (Y .> -1) .+ (Y .> 1)]
const COUNTS = floor.(exp.(Y ./ 2))
const SHOPS = (x = X[:, 1], city = repeat(["Oslo", "Rome", "Bern"], 8), years = 1 .+ (1:24) .% 2)
const PATH = (penalties = [0.1, 0.01],)

function distance!(gradient, x, i)
    gradient .+= x .- Y[i]
    return (x[1] - Y[i])^2 / 2
end

# Each fit is paired with the rows that it is asked about.
fits_since_1_0() = [
    "regression" => (fit(X, Y; loss = :squared, l1 = 0.1), X),
    "strings" => (fit(X, ANSWERS), X),
    "symbols" => (fit(X, GRADES; loss = :multinomial), X),
    "offsets" => (fit(X, COUNTS; loss = :poisson, offsets = X[:, 3]), X),
    "path" => (fit_path(X, ANSWERS; PATH...), X),
    "cv" => (cross_validate(X, Y; loss = :squared, folds = 3, PATH...), X),
    "cv of classes" => (cross_validate(X, GRADES; loss = :multinomial, folds = 3, PATH...), X),
    "solution" => (minimize(distance!, [0.0], length(Y)), X),
]

fits_since_1_1() = [
    "table" => (fit(Model, SHOPS, COUNTS; loss = :poisson, exposure = :years), SHOPS),
    "inference" => (fit(X, Y; loss = :squared, l2 = 0, covariance = :model), X),
    "cox" => (fit(X, exp.(-Y); loss = :cox, events = X[:, 3] .< 0.5), X),
    "cv of a table" => (cross_validate(SHOPS, ANSWERS; keep_predictions = true, PATH...), SHOPS),
]

# Only that it works is promised, and not how it looks.
shows(object) = !isempty(sprint(show, MIME("text/plain"), object))

const QUESTIONS = Dict(
    "predict" => (object, rows) -> predict(object, rows),
    "probability" => (object, rows) -> predict(object, rows; kind = :probability),
    "with offsets" => (object, rows) -> predict(object, rows; kind = :margin, offsets = X[:, 3]),
    "one_se" => (object, rows) -> predict(object, rows; rule = :one_se),
    "last" => (object, rows) -> predict(object[end], rows),
    "survival" => (object, rows) -> VRSolver.predict_survival(object, rows, [0.5, 2]),
    "coef" => (object, _) -> coef(object),
    "intercept" => (object, _) -> intercept(object),
    "classes" => (object, _) -> classes(object),
    "coefnames" => (object, _) -> VRSolver.coefnames(object),
    "stderror" => (object, _) -> VRSolver.stderror(object),
    "converged" => (object, _) -> converged(object),
    "objective" => (object, _) -> report(object).objective,
    "trace" => (object, _) -> [record.objective for record in trace(object)],
    "scores" => (object, _) -> object.scores.deviance,
    "held out" => (object, _) -> object.predictions,
    "x" => (object, _) -> object.x,
    "show" => (object, _) -> shows(object),
)

function answers_of(object, rows)
    answers = Dict{String,Any}()
    for (name, question) in QUESTIONS
        try
            answers[name] = question(object, rows)
        catch
            # The release does not answer this about such an object.
        end
    end
    return answers
end

function file_of(model)
    file = tempname()
    VRSolver.save(file, model)
    return read(file)
end

function load_file(bytes)
    file = tempname()
    write(file, bytes)
    return VRSolver.load(file)
end

# Each object is kept as bytes, so that one that cannot be opened hides no other.
function save_fits(folder)
    fits = [fits_since_1_0(); isdefined(VRSolver, :inference) ? fits_since_1_1() : []]
    cases = []
    for (name, (object, rows)) in fits
        bytes = Vector{UInt8}(sprint(serialize, object))
        push!(cases, (name, :serialize, bytes, rows, answers_of(object, rows)))
        object isa Model || continue
        bytes = file_of(object)
        push!(cases, (name, :save, bytes, rows, answers_of(load_file(bytes), rows)))
    end
    for (name, way, _, _, answers) in cases
        println("$name, by $way, answers ", join(keys(answers), ", "))
    end
    return serialize(joinpath(folder, "fits.jls"), cases)
end

agree(old, new) = isequal(old, new)
agree(old::Union{Float64,Array{Float64}}, new) = isapprox(old, new; rtol = 1e-10, nans = true)

function check_fits(folder)
    cases = deserialize(joinpath(folder, "fits.jls"))
    @testset "saved objects" begin
        @testset "$name, by $way" for (name, way, bytes, rows, answers) in cases
            object = way == :save ? load_file(bytes) : deserialize(IOBuffer(bytes))
            @test !isempty(answers)
            @testset "$question" for (question, old) in answers
                new = QUESTIONS[question](object, rows)
                @test typeof(new) == typeof(old) && agree(old, new)
            end
        end
    end
end

ARGS[1] == "save" ? save_fits(ARGS[2]) : check_fits(ARGS[2])
