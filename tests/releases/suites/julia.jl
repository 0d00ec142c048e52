# julia julia.jl TREE...: each release's tests in a module of their own. One process runs them all,
# since most of their time goes to compiling the package.

failed = filter(splice!(ARGS, eachindex(ARGS))) do tree
    ENV["VRSOLVER_JULIA_DOCS"] = joinpath(tree, "docs", "julia.md")
    tests = joinpath(tree, "bindings", "julia", "test", "runtests.jl")
    try
        @time Main.eval(:(module $(Symbol("Release ", basename(tree))) include($tests) end))
        return false
    catch failure
        println(basename(tree), ": ", sprint(showerror, failure))
        return true
    end
end
exit(!isempty(failed))
