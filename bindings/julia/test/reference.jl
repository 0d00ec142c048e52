# Builds and runs reference.c, and holds the Julia side of what it does.

function build_reference(folder)
    program = joinpath(folder, "reference")
    flags = Base.shell_split(readchomp(`pkg-config --cflags --libs vrsolver`))
    libraries = dirname(VRSolver.library_path())
    source = joinpath(@__DIR__, "reference.c")
    # Julia never fuses a multiplication with an addition unasked, so neither may the C callback.
    strict = `-O2 -ffp-contract=off -Wall -Wextra -Werror`
    run(`cc $strict $source -o $program $flags -Wl,-rpath,$libraries`)
    return program
end

function run_reference(program, form, file, repeats, keywords)
    options = [string(part) for keyword in pairs(keywords) for part in (keyword[1], keyword[2])]
    return readlines(`$program $file logistic $repeats $form $options`)
end

"The bits of the coefficients and intercepts of a fit from C."
function bits_from_c(program, form, file, keywords)
    return parse.(UInt64, run_reference(program, form, file, 0, keywords); base = 16)
end

bits(values) = reinterpret(UInt64, values)
parameters(model) = [vec(VRSolver.coef(model)); VRSolver.intercept(model)]

"The terms `(X[i, :]' * x - y[i])^2 / 2` for an `X` from `read_libsvm`."
function squared_residuals(X, y)
    A = parent(X)
    return function (gradient, x, i)
        indices, values, residual = rowvals(A), nonzeros(A), -y[i]
        @inbounds for e in nzrange(A, i)
            residual += values[e] * x[indices[e]]
        end
        @inbounds for e in nzrange(A, i)
            gradient[indices[e]] += residual * values[e]
        end
        return residual * residual / 2
    end
end
