# Small problems, and answers to them that owe nothing to the library.

const ROWS, COLS = 60, 4
# Multiples of 1/8, which Float32 holds exactly; a third of them are 0.
const X = let rng = MersenneTwister(1)
    rand(rng, -16:16, ROWS, COLS) ./ 8 .* (rand(rng, ROWS, COLS) .< 2 / 3)
end
const REAL_Y = X * [1.0, -2.0, 0.0, 0.5] .+ 0.3 .+ randn(MersenneTwister(2), ROWS)
const BINARY_Y = Float64.(REAL_Y .> 0)
const THREE_Y = Float64.(1 .+ (REAL_Y .> -1) .+ (REAL_Y .> 1))
const TIGHT = 1e-13

"Coefficients and intercept of ridge regression, from the normal equations."
function ridge(A, y, l2)
    means = vec(sum(A; dims = 1)) ./ length(y)
    centred = A .- means'
    w = (centred' * centred ./ length(y) + l2 * I) \ (centred' * y ./ length(y))
    return w, sum(y) / length(y) - dot(means, w)
end

const COUNT_Y = floor.(exp.(REAL_Y ./ 3))
const WITH_ONES = [ones(ROWS) X]

"A generalised linear model by Fisher scoring: its estimates, information and each row's score."
function glm(A, y, variance; logit = false, weights = ones(length(y)), offsets = 0.0)
    estimates, information, scores = zeros(size(A, 2)), zeros(0, 0), zeros(0, 0)
    for _ in 1:200
        margins = A * estimates .+ offsets
        means = logit ? 1 ./ (1 .+ exp.(-margins)) : exp.(margins)
        slopes = logit ? means .* (1 .- means) : means
        precisions = weights .* slopes ./ Float64[variance(mean) for mean in means]
        information, scores = A' * (precisions .* slopes .* A), precisions .* (y .- means) .* A
        estimates += information \ vec(sum(scores; dims = 1)) ./ 2
    end
    return estimates, information, scores
end

estimates_of(model) = [intercept(model); coef(model)]

"The file of a real table, or `nothing` after a visible skip."
function real_table(name)
    file = joinpath(get(ENV, "VRSOLVER_TABLE_DIR", ""), name)
    isfile(file) && return abspath(file)
    skip_because("VRSOLVER_DATA_DIR has no ../tables/$name.xz beside it")
    return nothing
end

"What a new Julia prints on running `code` with this one's packages and `settings`."
function new_julia(code, settings::Pair...; without = String[])
    environment = merge(ENV, Dict("JULIA_LOAD_PATH" => join(Base.load_path(), ':')))
    foreach(name -> delete!(environment, name), without)
    julia = `$(Base.julia_cmd()) --startup-file=no -e $code`
    return read(setenv(julia, merge(environment, Dict(settings))), String)
end

function residual_term!(gradient, x, i)
    residual = -REAL_Y[i]
    for j in 1:COLS
        residual += X[i, j] * x[j]
    end
    for j in 1:COLS
        gradient[j] += residual * X[i, j]
    end
    return residual^2 / 2
end

const LEAST_SQUARES = X \ REAL_Y

squared_error(y, z, row) = ((z - y)^2 / 2, z - y)

"Tests that `expression` throws a `type` whose printed form contains `text`."
macro test_refused(type, text, expression)
    return quote
        failure = try
            $(esc(expression))
        catch thrown
            thrown
        end
        check_refusal($(string(expression)), failure, $(esc(type)), $(esc(text)))
    end
end

function check_refusal(name, @nospecialize(failure), @nospecialize(type), text)
    @testset "$name" begin
        @test failure isa type
        failure isa Exception && @test occursin(text, sprint(showerror, failure))
    end
end

displayed(value) = sprint(show, MIME("text/plain"), value)

function skip_because(reason)
    println("skipped: ", reason)
    @test_skip false
end
