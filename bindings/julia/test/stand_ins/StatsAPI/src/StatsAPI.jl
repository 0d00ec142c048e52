"Not the real StatsAPI: the names that VRSolver extends, for tests on a machine without a registry."
module StatsAPI

const IS_STAND_IN = true

abstract type StatisticalModel end
abstract type RegressionModel <: StatisticalModel end

for name in split("""
    aic coef coefnames coeftable deviance dof dof_residual fit isfitted loglikelihood nobs
    nulldeviance predict stderror vcov""")
    @eval function $(Symbol(name)) end
end

end
