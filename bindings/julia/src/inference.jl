# Standard errors and summary statistics, which the library computes while it still has the data.

const COVARIANCES = (
    model = VRS_COVARIANCE_MODEL,
    robust = VRS_COVARIANCE_ROBUST,
    clustered = VRS_COVARIANCE_CLUSTERED,
)

# A square of this side takes 128 MiB. Standard errors need none, and so have no limit.
const MOST_ESTIMATES_IN_VCOV = 4096

"""
    Inference

The estimates of an unpenalised fit, the intercept first; see [`inference`](@ref).

- `covariance`: `:model`, `:robust` or `:clustered`.
- `names`, `estimates`, `standard_errors`, `statistics`, `p_values`, `aliased`: one an estimate.
- `test_df`: of the t distribution that the statistics follow; infinite for the normal.
- `rows`, `rank`, `residual_df`, `null_df`, `dispersion`, `deviance`, `null_deviance`,
  `log_likelihood` and `aic`: NaN where the loss has none.
"""
struct Inference <: StatisticalModel
    covariance::Symbol
    names::Vector{String}
    estimates::Vector{Float64}
    standard_errors::Vector{Float64}
    statistics::Vector{Float64}
    p_values::Vector{Float64}
    aliased::Vector{Bool}
    slopes::Vector{Int}  # the estimates that are not intercepts
    matrix::Union{Matrix{Float64},Nothing}
    rows::Int
    rank::Int
    residual_df::Int
    null_df::Int
    test_df::Float64
    dispersion::Float64
    deviance::Float64
    null_deviance::Float64
    log_likelihood::Float64
    aic::Float64
end

"The covariance that a fit's keywords ask for, or `nothing`."
function wanted_covariance!(keywords::Keywords)
    clustered = lookup(keywords, :clusters) !== nothing
    kind = extract!(keywords, :covariance)
    kind === nothing && return clustered ? :clustered : nothing
    if (choice(:covariance, kind, COVARIANCES) == VRS_COVARIANCE_CLUSTERED) != clustered
        throw(ArgumentError("clusters and covariance = :clustered go together"))
    end
    return Symbol(kind)
end

function cluster_array(problem::Problem)
    clusters = lookup(problem.by_row, :clusters)
    (clusters === nothing || is_of_table(problem.data)) && return C_NULL
    return positions(one_a_row(:clusters, complete(:clusters, clusters), problem.data.rows))
end

"`fitted` is how the fit ended. One that stopped early is returned even if it has no inference."
function infer!(scope::Scope, problem::Problem, model, kind::Symbol, clusters, fitted::Outcome)
    fitted.status == VRS_STOPPED_CANCELLED && return nothing
    slot = slot!(scope, vrs_inference)
    data, options = problem.data.handle, problem.options
    outcome = solve(scope, vrs_infer, model, data, options, COVARIANCES[kind], clusters, slot)
    if outcome.status == VRS_OK
        return Inference(slot[], kind, model, problem.coding.decode(class_codes(model)))
    end
    fitted.status == VRS_OK && check(outcome)
    outcome.status == VRS_STOPPED_CANCELLED || @warn "no standard errors: $(outcome.message)"
    return nothing
end

function Inference(handle::Ptr{vrs_inference}, kind::Symbol, model::Ptr{vrs_model}, classes)
    number(name) = output(Float64, vrs_inference_get_real, handle, name)
    count = Int(number("estimates"))
    values(name) = output_array((count,), vrs_inference_values, handle, name)
    errors, aliased = values("standard_error"), values("aliased") .== 1
    names = [column_names(model); "(Intercept)"]
    width = length(names)
    if count > width
        names = ["$class: $name" for class in classes for name in names]
    end
    # The library puts each output's intercept last, even where the model has none.
    order = [k for last in width:width:count for k in [last; last-width+1:last-1]]
    filter!(k -> k % width != 0 || aliased[k] || !isnan(errors[k]), order)
    matrix = count > MOST_ESTIMATES_IN_VCOV ? nothing :
        output_array((count, count), vrs_inference_covariance, handle)[order, order]
    return Inference(
        kind, names[order], values("estimate")[order], errors[order], values("statistic")[order],
        values("p_value")[order], aliased[order], findall(k -> k % width != 0, order), matrix,
        number("rows"), number("rank"), number("residual_df"), number("null_df"), number("test_df"),
        number("dispersion"), number("deviance"), number("null_deviance"),
        number("log_likelihood"), number("aic"),
    )
end

coef(i::Inference) = copy(i.estimates)
coefnames(i::Inference) = copy(i.names)
stderror(i::Inference) = copy(i.standard_errors)
nobs(i::Inference) = i.rows
dof_residual(i::Inference) = i.residual_df
deviance(i::Inference) = i.deviance
nulldeviance(i::Inference) = i.null_deviance
loglikelihood(i::Inference) = i.log_likelihood
aic(i::Inference) = i.aic
isfitted(::Inference) = true

# StatsAPI counts what the AIC counts, which for some losses includes the dispersion.
dof(i::Inference) = isfinite(i.aic) ? round(Int, i.aic / 2 + i.log_likelihood) : i.rank

function vcov(i::Inference)
    i.matrix === nothing || return copy(i.matrix)
    limit = "vcov is kept for at most $MOST_ESTIMATES_IN_VCOV estimates"
    throw(ArgumentError("$limit, and there are $(length(i.names)); stderror has no such limit"))
end

function coeftable(i::Inference)
    return (
        name = coefnames(i), estimate = coef(i), standard_error = stderror(i),
        statistic = copy(i.statistics), p_value = copy(i.p_values),
    )
end
