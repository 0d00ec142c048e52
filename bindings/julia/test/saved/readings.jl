# Numbers that every release can read from each kind of result.

const SAVED_X = [sin(i * j) for i in 1:12, j in 1:2]

reading(value::Integer) = [value]
reading(values::Union{Tuple,Vector}) = reduce(vcat, map(reading, values))
reading(r::VRSolver.Record) = [r.snapshot, r.objective, r.inner_steps]
reading(r::VRSolver.Report) = [r.objective; r.threads; reading(r.trace)]
reading(s::VRSolver.Solution) = [s.x; reading(s.report)]
reading(path::VRSolver.Path) = [path.penalties; reading(path.models)]
reading(option::VRSolver.OptionInfo) = [length(option.default), length(option.description)]
reading(failure::VRSolverError) = [length(failure.message)]

function reading(model::VRSolver.Model)
    margins = VRSolver.predict(model, SAVED_X; kind = :margin, offsets = zeros(12))
    errors = hasproperty(model, :inference) && model.inference !== nothing
    return [margins; reading(model.report); errors ? VRSolver.stderror(model) : Float64[]]
end

function reading(cv::VRSolver.CrossValidation)
    return [reading(cv.path); cv.scores.deviance; cv.one_se_index; VRSolver.coef(cv)]
end
