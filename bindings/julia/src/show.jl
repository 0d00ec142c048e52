# How results print: one line inside containers, a short summary at the prompt.

const PlainText = MIME"text/plain"

Base.showerror(io::IO, e::VRSolverError) = print(io, "VRSolverError (", e.status, "): ", e.message)

rounded(value::Real) = @sprintf("%.6g", value)

function preview(values, format = rounded)
    shown = join(map(format, values[1:min(end, 6)]), ", ")
    return length(values) > 6 ? "$shown, … ($(length(values)) in all)" : shown
end

show_line(io::IO, name, text...) = print(io, "\n  ", rpad(name, 14), text...)

function show_lines(io::IO, r::Report)
    proof = r.certificate == :duality_gap ? "proved" : "estimated"
    show_line(io, "status", r.status, r.status == :converged ? "" : ": $(r.message)")
    show_line(io, "objective", @sprintf("%.10g (%s gap %.1e)", r.objective, proof, r.gap))
    show_line(io, "penalties", "l2 = ", rounded(r.l2), ", l1 = ", rounded(r.l1))
    show_line(io, "work", @sprintf("%.1f passes of %s in %.3g s", r.passes, r.method, r.seconds))
end

Base.show(io::IO, r::Report) = print(io, "Report($(r.status), objective $(rounded(r.objective)))")

function Base.show(io::IO, ::PlainText, r::Report)
    print(io, "VRSolver report")
    show_lines(io, r)
end

function Base.show(io::IO, r::Record)
    r.folds == 0 || print(io, r.fold == 0 ? "all rows" : "fold $(r.fold)/$(r.folds)", "  ")
    r.path_length == 0 || print(io, "penalty $(r.path_index)/$(r.path_length)  ")
    @printf(io, "snapshot %3d  passes %7.1f  ", r.snapshot, r.passes)
    @printf(io, "objective %.8e  gap %.1e  %s", r.objective, r.gap, r.method)
end

function Base.show(io::IO, model::Model)
    print(io, "Model($(loss_name(model)), $(model_int(model, "cols")) columns, ")
    print(io, status(model), ")")
end

function Base.show(io::IO, ::PlainText, model::Model)
    print(io, "VRSolver model, ", loss_name(model), " loss")
    if model.report === nothing
        show_line(io, "status", status(model))
    else
        show_lines(io, model.report)
    end
    isempty(model.classes) || show_line(io, "classes", preview(model.classes, repr))
    show_line(io, "intercept", preview(vcat(intercept(model))))
    is_of_table(model) && show_line(io, "columns", preview(coefnames(model), identity))
    show_line(io, "coefficients", preview(coef(model)))
    show_line(io, "non-zero", model_int(model, "nonzeros"))
    model.inference === nothing || show_estimates(io, model.inference)
end

function Base.show(io::IO, i::Inference)
    print(io, "Inference($(length(i.names)) estimates, $(i.covariance) covariance)")
end

function Base.show(io::IO, ::PlainText, i::Inference)
    print(io, "VRSolver inference, $(i.rows) rows")
    show_estimates(io, i)
    show_line(io, "deviance", rounded(i.deviance), " on $(i.residual_df) degrees of freedom")
    isnan(i.aic) || show_line(io, "aic", rounded(i.aic))
end

function show_estimates(io::IO, i::Inference)
    show_line(io, "covariance", i.covariance)
    room = get(io, :limit, false) ? max(displaysize(io)[1] - 16, 8) : length(i.names)
    shown = 1:min(room, length(i.names))
    width = mapreduce(textwidth, max, i.names[shown]; init = 0)
    print(io, "\n  ", " "^width)
    statistic = isinf(i.test_df) ? "z" : "t"
    @printf(io, " %12s %12s %8s %9s", "estimate", "std. error", statistic, "p")
    for k in shown
        print(io, "\n  ", rpad(i.names[k], width))
        @printf(io, " %12.6g %12.6g", i.estimates[k], i.standard_errors[k])
        @printf(io, " %8.2f %9.2g", i.statistics[k], i.p_values[k])
        i.aliased[k] && print(io, "  aliased")
    end
    room < length(i.names) && print(io, "\n  … ($(length(i.names)) in all; see coeftable)")
end

Base.show(io::IO, s::Solution) = print(io, "Solution([$(preview(s.x))], $(s.report.status))")

function Base.show(io::IO, ::PlainText, solution::Solution)
    print(io, "VRSolver solution")
    show_lines(io, solution.report)
    show_line(io, "x", preview(solution.x))
end

Base.show(io::IO, path::Path) = print(io, "Path($(length(path)) penalties, $(path.status))")

function Base.show(io::IO, ::PlainText, path::Path)
    print(io, "VRSolver path, $(loss_name(path[1])) loss, $(length(path)) penalties, ", path.status)
    @printf(io, "\n  %5s %12s %9s %12s", "index", "penalty", "non-zero", "loss")
    for k in unique(round.(Int, range(1, length(path); length = 10)))
        nonzero, loss = model_int(path[k], "nonzeros"), path[k].report.loss
        @printf(io, "\n  %5d %12.4e %9d %12.6g", k, path.penalties[k], nonzero, loss)
    end
end

function Base.show(io::IO, cv::CrossValidation)
    print(io, "CrossValidation($(cv.folds) folds, $(length(cv.path)) penalties, $(cv.path.status))")
end

function Base.show(io::IO, ::PlainText, cv::CrossValidation)
    print(io, "VRSolver cross-validation, $(cv.folds) folds, $(length(cv.path)) penalties")
    show_line(io, "status", cv.path.status)
    for (rule, k) in ("best" => cv.best_index, "one_se" => cv.one_se_index)
        k === nothing && continue
        score, error = cv.scores[cv.measure][k], cv.standard_errors[cv.measure][k]
        show_line(io, rule, "penalty ", rounded(cv.path.penalties[k]), ", ")
        print(io, cv.measure, " ", rounded(score), @sprintf(" ± %.2g, ", error))
        print(io, model_int(cv.path[k], "nonzeros"), " non-zero")
    end
end

function Base.show(io::IO, option::OptionInfo)
    print(io, option.name, " (default: ", option.default, "): ", option.description)
    isempty(option.choices) || print(io, " [", join(option.choices, ", "), "]")
end
