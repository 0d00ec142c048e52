# Julia functions called from C.
#
# Each C signature has one top-level entry point, because closure trampolines do not exist on ARM.
# It finds a `Callback` through the user pointer and leaves its arguments there, since passing them
# to a dynamically dispatched call would box each one.

const CONTINUE = Int32(0)
const STOP = Int32(1)

mutable struct Callback{Arguments}
    scope::Scope
    job::Any  # has a method of `run_job`
    arguments::Arguments
    Callback{Arguments}(scope, job) where {Arguments} = new{Arguments}(scope, job)
end

function user_pointer!(scope::Scope, job, ::Type{Arguments}) where {Arguments}
    return pointer_from_objref(root!(scope, Callback{Arguments}(scope, job)))
end

"Runs a callback's job and lets no exception out. A pending Ctrl-C is raised, and caught, here."
function enter(user::Ptr{Cvoid}, arguments::Arguments) where {Arguments}
    callback = unsafe_pointer_to_objref(user)::Callback{Arguments}
    callback.scope.failure === nothing || return STOP
    callback.arguments = arguments
    try
        stop = reenable_sigint(() -> run_job(callback.job, callback)::Bool)
        return stop ? STOP : CONTINUE
    catch failure
        callback.scope.failure = Some{Any}(failure)
        return STOP
    end
end

# Cancelling. It is set for every fit, since it is also how Ctrl-C gets in.

struct CancelJob{F}
    should_stop::F
end

never() = false

function run_job(job::CancelJob, ::Callback)
    GC.safepoint()  # another thread's collection would otherwise wait for the whole fit
    stop = job.should_stop()
    stop isa Bool || throw(ArgumentError("cancel returned $(repr(stop)); it must return a Bool"))
    return stop
end

cancel_entry(user::Ptr{Cvoid}) = enter(user, ())

function cancel_callback!(scope::Scope, should_stop)
    entry = @cfunction(cancel_entry, Int32, (Ptr{Cvoid},))
    return entry, user_pointer!(scope, CancelJob(should_stop), Tuple{})
end

# Progress

struct ProgressJob{F}
    observe::F
end

function run_job(job::ProgressJob, callback::Callback)
    return job.observe(Record(unsafe_load(callback.arguments))) === :stop
end

progress_entry(user::Ptr{Cvoid}, record::Ptr{vrs_record}) = enter(user, record)

function progress_callback!(scope::Scope, observe)
    entry = @cfunction(progress_entry, Int32, (Ptr{Cvoid}, Ptr{vrs_record}))
    return entry, user_pointer!(scope, ProgressJob(observe), Ptr{vrs_record})
end

# Losses

"""
    CustomLoss(f; has_second = false)

A convex, differentiable loss to pass as `loss`. `f(y, z, row)` returns the tuple `(value, first)`
for the label `y` and margin `z` of that row, where `first` is the derivative in `z`. With
`has_second = true` it returns `(value, first, second)`. The library applies the weights.

    log_cosh = CustomLoss((y, z, row) -> (log(cosh(z - y)), tanh(z - y)))

See also [`check_loss`](@ref).
"""
struct CustomLoss{F,HasSecond}
    f::F
end

CustomLoss(f; has_second::Bool = false) = CustomLoss{typeof(f),has_second}(f)

struct LossArguments
    count::Int64
    rows::Ptr{Int64}
    labels::Ptr{Float64}
    margins::Ptr{Float64}
    values::Ptr{Float64}
    first::Ptr{Float64}
    second::Ptr{Float64}
end

function run_job(loss::CustomLoss{F,HasSecond}, callback::Callback) where {F,HasSecond}
    c = callback.arguments
    for k in 1:c.count
        row = unsafe_load(c.rows, k) + 1
        result = loss.f(unsafe_load(c.labels, k), unsafe_load(c.margins, k), row)
        result isa NTuple{2 + HasSecond,Real} || refuse_loss_result(result, row, HasSecond)
        unsafe_store!(c.values, result[1], k)
        unsafe_store!(c.first, result[2], k)
        HasSecond && c.second != C_NULL && unsafe_store!(c.second, result[3], k)
    end
    return false
end

@noinline function refuse_loss_result(result, row, has_second)
    wanted = has_second ? "(value, first, second)" : "(value, first)"
    rule = "with has_second = $has_second it must return $wanted"
    throw(ArgumentError("the loss returned $(repr(result)) for row $row; $rule"))
end

function loss_entry(user, count, rows, labels, margins, values, first, second)
    return enter(user, LossArguments(count, rows, labels, margins, values, first, second))
end

function loss_callback!(scope::Scope, loss::CustomLoss{F,HasSecond}) where {F,HasSecond}
    entry = @cfunction(loss_entry, Int32, (
        Ptr{Cvoid}, Int64, Ptr{Int64},
        Ptr{Float64}, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}, Ptr{Float64},
    ))
    flags = HasSecond ? VRS_LOSS_HAS_SECOND : Int32(0)
    return entry, user_pointer!(scope, loss, LossArguments), flags
end

# Finite sums

# The function sees vectors that Julia owns. Views of C's memory would dangle if it kept them,
# which even a BoundsError does.
struct SumJob{F}
    term!::F
    dimension::Int
    x::Vector{Float64}
    gradient::Vector{Float64}
end

struct SumArguments
    x::Ptr{Float64}
    terms::Ptr{Int64}
    count::Int64
    value::Ptr{Float64}
    gradient::Ptr{Float64}
end

function run_job(job::SumJob, callback::Callback)
    c, x, gradient = callback.arguments, job.x, job.gradient
    check_lengths(job)  # any other callback may have kept them
    GC.@preserve x gradient begin
        unsafe_copyto!(pointer(x), c.x, job.dimension)
        unsafe_copyto!(pointer(gradient), c.gradient, job.dimension)
    end
    for k in 1:c.count
        term = unsafe_load(c.terms, k) + 1
        value = job.term!(gradient, x, term)
        value isa Real || refuse_term_result(typeof(value), term)
        c.value == C_NULL || unsafe_store!(c.value, unsafe_load(c.value) + value)
    end
    check_lengths(job)
    GC.@preserve gradient unsafe_copyto!(c.gradient, pointer(gradient), job.dimension)
    return false
end

function check_lengths(job::SumJob)
    length(job.x) == length(job.gradient) == job.dimension && return
    throw(DimensionMismatch("a callback resized x or the gradient"))
end

@noinline function refuse_term_result(type, term)
    throw(ArgumentError("the function returned a $type for term $term; it must return its value"))
end

function sum_entry(user, x, terms, count, value, gradient)
    return enter(user, SumArguments(x, terms, count, value, gradient))
end

function sum_callback!(scope::Scope, term!, dimension::Int)
    entry = @cfunction(
        sum_entry, Int32, (Ptr{Cvoid}, Ptr{Float64}, Ptr{Int64}, Int64, Ptr{Float64}, Ptr{Float64})
    )
    job = SumJob(term!, dimension, zeros(dimension), zeros(dimension))
    return entry, user_pointer!(scope, job, SumArguments)
end
