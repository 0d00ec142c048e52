"""
    Record

The state at one snapshot: `snapshot` (0 is the start), `path_index` (from 1), `method`, `passes`,
`seconds`, `objective`, `gap`, `gradient_norm`, and the `step_size`, nominal `inner_length` and
`inner_steps` of the inner loop that led there.

`path_length` is 0 for a single fit. In cross-validation `fold` is the one of `folds` that is held
out, or 0 for the fit on all rows.
"""
struct Record
    snapshot::Int
    path_index::Int
    method::Symbol
    passes::Float64
    seconds::Float64
    objective::Float64
    gap::Float64
    gradient_norm::Float64
    step_size::Float64
    inner_length::Float64
    inner_steps::Int64
    path_length::Int
    fold::Int
    folds::Int
end

function Record(c::vrs_record)
    return Record(
        c.snapshot, c.path_index + 1, Symbol(unsafe_string(c.method)), c.passes, c.seconds,
        c.objective, c.gap, c.gradient_norm, c.step_size, c.inner_length, c.inner_steps,
        c.path_length, c.fold, c.folds,
    )
end

"""
    Report

How a fit went, at the point it returned.

- `status`: `:converged`, or why it stopped early, such as `:max_passes`; `message` says more.
- `objective`, `loss` (the objective less its penalties) and `gradient_norm`.
- `gap`: how far `objective` may be above the minimum. It is proved if `certificate` is
  `:duality_gap`, and estimated if that is `:estimate`.
- `method`, `instruction_set`, `threads`, `l1`, `l2`, `lipschitz`, `strong_convexity`: as used.
- `passes`, `seconds`, and `trace`, a [`Record`](@ref) a snapshot.
- `borrowed`: whether `X` was read in place, with no copy.
- `rows`: those with weight. `dropped_rows`: those of a table that lacked a value.
- `aliased`: the columns that others determine, whose coefficients are held at 0.
"""
struct Report
    status::Symbol
    certificate::Symbol
    instruction_set::Symbol
    message::String
    method::String
    objective::Float64
    loss::Float64
    gap::Float64
    gradient_norm::Float64
    l1::Float64
    l2::Float64
    lipschitz::Float64
    strong_convexity::Float64
    passes::Float64
    seconds::Float64
    threads::Int
    borrowed::Bool
    trace::Vector{Record}
    rows::Int
    dropped_rows::Int
    aliased::Vector{Int}
end

function Report(handle::Ptr{vrs_report}, borrowed::Bool, rows::Integer, dropped_rows::Integer)
    text(name) = unsafe_string(output(Cstring, vrs_report_get_text, handle, name))
    real(name) = output(Float64, vrs_report_get_real, handle, name)
    int(name) = output(Int64, vrs_report_get_int, handle, name)
    record(snapshot) = Record(output(vrs_record, vrs_report_record, handle, snapshot))
    records = Record[record(snapshot) for snapshot in 0:int("snapshots")-1]
    return Report(
        Symbol(text("status")), Symbol(text("certificate")), Symbol(text("instruction_set")),
        text("message"), text("method"), real("objective"), real("loss"), real("gap"),
        real("gradient_norm"), real("l1"), real("l2"), real("lipschitz"), real("strong_convexity"),
        real("passes"), real("seconds"), int("threads"), borrowed, records, rows, dropped_rows,
        output_array(Int64, (Int(int("aliased")),), vrs_report_aliased, handle) .+ 1,
    )
end

"""
    report(model_or_solution) -> Report

How the fit went. A model loaded from a file has no report, and gives `nothing`.
"""
report(result) = result.report

"""
    trace(model_or_solution) -> Vector{Record}

The state at each snapshot of the fit. It is empty for a model loaded from a file.
"""
trace(result) = report(result) === nothing ? Record[] : report(result).trace

"""
    converged(result) -> Bool

Whether a model, a solution or every fit of a path met its tolerance.
"""
converged(result) = report(result).status == :converged
