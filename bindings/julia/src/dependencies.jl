# StatsAPI and Tables, which Pkg installs. A checkout on a machine without a registry has neither,
# and must still load: the functions are then this package's own, and a table is a named tuple.

function is_installed(name)
    package = Base.identify_package(@__MODULE__, name)
    return package !== nothing && Base.locate_package(package) !== nothing
end

# A cache made without them would still be used once they are there.
is_installed("StatsAPI") && is_installed("Tables") || __precompile__(false)

@static if is_installed("StatsAPI")
    using StatsAPI: RegressionModel, StatisticalModel
    import StatsAPI:
        aic, coef, coefnames, coeftable, deviance, dof, dof_residual, fit, isfitted, loglikelihood,
        nobs, nulldeviance, predict, stderror, vcov
else
    abstract type StatisticalModel end
    abstract type RegressionModel <: StatisticalModel end
end

@static if is_installed("Tables")
    using Tables: columnnames, columns, getcolumn
else
    columns(table::NamedTuple) = table
    columns(table) = throw(ArgumentError("a $(typeof(table)) as a table needs the package Tables"))
    const columnnames = keys
    const getcolumn = getfield
end
