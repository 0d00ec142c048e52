# What calling from Julia costs beside calling from C. Arguments choose `fits` or `callbacks`.

using Printf, SparseArrays
using VRSolver
using VRSolver: fit, read_libsvm, report

include(joinpath(@__DIR__, "..", "test", "reference.jl"))

const ROUNDS = 5
const PROGRAM = build_reference(mktempdir())
const FAULTS = String[]

data_file(name) = joinpath(ENV["VRSOLVER_DATA_DIR"], "$name.svm")

"Prints and returns the ratio of least times. The sides take turns, so that drift hits both."
function compare(solve, title, form, file, keywords)
    is_same = bits(solve()) == bits_from_c(PROGRAM, form, file, keywords)
    is_same || push!(FAULTS, "$title: not the same bits as C")
    repeats = clamp(round(Int, 0.2 / @elapsed(solve())), 2, 30)
    in_c, in_julia = Inf, Inf
    for _ in 1:ROUNDS
        seconds = parse(Float64, only(run_reference(PROGRAM, form, file, repeats, keywords)))
        in_c = min(in_c, seconds)
        in_julia = min(in_julia, minimum(@elapsed(solve()) for _ in 1:repeats))
    end
    @printf("%-40s %9.2f %9.2f %7.2f\n", title, 1000in_c, 1000in_julia, in_julia / in_c)
    return in_julia / in_c
end

function compare_fit(name, form; borrowed = true)
    file = data_file(name)
    rows, y = read_libsvm(file)
    X = form == "dense" ? Matrix(parent(rows))' : rows
    X = borrowed ? X : copy(X)
    title = "$name, $(form == "dense" ? "dense" : "sparse"), $(borrowed ? "borrowed" : "converted")"
    report(fit(X, y)).borrowed == borrowed || push!(FAULTS, "$title: it was not")
    compare(() -> parameters(fit(X, y)), title, form, file, NamedTuple())
end

function compare_sum(name)
    X, y = read_libsvm(data_file(name))
    term! = squared_residuals(X, y)
    solve() = minimize(term!, zeros(size(X, 2)), length(y); l2 = 1e-3).x
    compare(solve, "$name, least squares by minimize", "sum", data_file(name), (l2 = 1e-3,))
end

allocations(solve) = Base.gc_alloc_count((@timed solve()).gcstats)

"Allocations a call: what `solve(rows)` allocates for all rows beyond what it does for a tenth."
function count_allocations(solve, title, rows, calls::Ref{Int})
    counts = map([rows ÷ 10, rows ÷ 10, rows]) do used
        calls[] = 0
        objects = allocations(() -> solve(used))
        return calls[], objects
    end
    more_calls, more_objects = counts[3] .- counts[2]
    @printf("%-40s %9d %9d\n", title, more_calls, more_objects)
    more_objects <= 0 || push!(FAULTS, "$title: allocates")
end

function count_callback_allocations(name)
    X, y = read_libsvm(data_file(name))
    calls = Ref(0)
    term! = squared_residuals(X, y)
    counted_term!(gradient, x, i) = (calls[] += 1; term!(gradient, x, i))
    loss = CustomLoss((label, z, row) -> (calls[] += 1; ((z - label)^2 / 2, z - label)))
    # The same number of snapshots each time, since each leaves a record.
    progress(record) = record.snapshot == 1 ? :stop : nothing
    count_allocations("$name, minimize", length(y), calls) do rows
        minimize(counted_term!, zeros(size(X, 2)), rows; progress = progress)
    end
    dense = Matrix(parent(X))
    count_allocations("$name, custom loss", length(y), calls) do rows
        fit(view(dense, :, 1:rows)', view(y, 1:rows); loss = loss, progress = progress)
    end
end

wanted(group) = isempty(ARGS) || group in ARGS

println("Julia $VERSION, $(Sys.cpu_info()[1].model), one thread")
@printf("%-40s %9s %9s %7s\n", "least time", "C, ms", "Julia, ms", "ratio")
if wanted("fits")
    foreach(name -> compare_fit(name, "csr"), ["a9a", "w7a", "ijcnn1", "news20_tfidf"])
    foreach(name -> compare_fit(name, "dense"), ["ijcnn1", "leu"])
    compare_fit("a9a", "csr"; borrowed = false)
    compare_fit("ijcnn1", "dense"; borrowed = false)
end
if wanted("callbacks")
    compare_sum("a9a")
    @printf("\n%-40s %9s %9s\n", "from a tenth of the rows to all, more", "calls", "objects")
    count_callback_allocations("a9a")
end
foreach(fault -> println("wrong: ", fault), unique(FAULTS))
exit(isempty(FAULTS) ? 0 : 1)
