# Runs the manual's Julia blocks in order. A text block straight after one is what it must print.

function printed_by(sandbox::Module, code)
    return mktemp() do file, io
        redirect_stdout(() -> include_string(sandbox, code), io)
        close(io)
        return read(file, String)
    end
end

manual = get(ENV, "VRSOLVER_JULIA_DOCS", "")
if isempty(manual)
    skip_because("VRSOLVER_JULIA_DOCS does not name the manual")
else
    example = r"```julia\n(.*?)```\n(?:\n```text\n(.*?)```)?"s
    blocks = collect(eachmatch(example, read(manual, String)))
    @test !isempty(blocks)
    sandbox = Module(:Manual)
    cd(mktempdir()) do
        for block in blocks
            table = match(r"\w+\.csv", block[1])
            if table !== nothing
                file = real_table(table.match)
                file === nothing ? continue : cp(file, table.match)
            end
            @test printed_by(sandbox, String(block[1])) == something(block[2], "")
        end
    end
end

unexported = [
    :CrossValidation, :Model, :Path, :Record, :Report, :Solution, :check_gradient, :check_loss,
    :classes, :coef, :converged, :fit, :library_path, :library_version, :load, :options, :predict,
    :read_libsvm, :report, :save, :trace, :Inference, :baseline_hazard, :coefnames, :evaluate,
    :inference, :predict_survival,
]
documented(name) = haskey(Docs.meta(VRSolver), Docs.Binding(VRSolver, name))
@test isempty(filter(!documented, [names(VRSolver); unexported]))
