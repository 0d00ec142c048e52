# Julia functions called from C.
#
# Every C callback is the one top-level function `enter`, because closure trampolines do not exist
# on ARM. It finds a `Callback` through the user pointer and leaves its arguments there, since
# passing them to a dynamically dispatched call would box each one.

const CONTINUE = Int32(0)
const STOP = Int32(1)
const Doubles = Ptr{Float64}

mutable struct Callback{Arguments}
    scope::Scope
    job::Any  # takes the arguments, and returns whether to stop
    arguments::Arguments
    Callback{Arguments}(scope, job) where {Arguments} = new{Arguments}(scope, job)
end

run_job(job::F, callback::Callback) where {F} = job(callback.arguments...)

"Runs a callback's job and lets no exception out. A pending Ctrl-C is raised, and caught, here."
function enter(user::Ptr{Cvoid}, arguments::Vararg{Any,N}) where {N}
    callback = unsafe_pointer_to_objref(user)::Callback{typeof(arguments)}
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

"The C function and user pointer that call `job`. `types` are those of the other C arguments."
macro callback(scope, job, types)
    return esc(quote
        callback = root!($scope, Callback{Tuple{$(types.args...)}}($scope, $job))
        @cfunction(enter, Int32, (Ptr{Cvoid}, $(types.args...))), pointer_from_objref(callback)
    end)
end

# Cancelling. It is set for every fit, since it is also how Ctrl-C gets in.

never() = false

function cancel_callback!(scope::Scope, should_stop)
    function poll()
        GC.safepoint()  # another thread's collection would otherwise wait for the whole fit
        stop = should_stop()
        stop isa Bool && return stop
        throw(ArgumentError("cancel returned $(repr(stop)); it must return a Bool"))
    end
    return @callback(scope, poll, ())
end

# Progress

function progress_callback!(scope::Scope, observe)
    pass_record(record) = observe(Record(unsafe_load(record))) === :stop
    return @callback(scope, pass_record, (Ptr{vrs_record},))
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

function loss_callback!(scope::Scope, loss::CustomLoss{F,HasSecond}) where {F,HasSecond}
    function evaluate_rows(count, rows, labels, margins, values, first, second)
        for k in 1:count
            row = unsafe_load(rows, k) + 1
            result = loss.f(unsafe_load(labels, k), unsafe_load(margins, k), row)
            result isa NTuple{2 + HasSecond,Real} || refuse_loss_result(result, row, HasSecond)
            unsafe_store!(values, result[1], k)
            unsafe_store!(first, result[2], k)
            HasSecond && second != C_NULL && unsafe_store!(second, result[3], k)
        end
        return false
    end
    entry, user = @callback(
        scope, evaluate_rows, (Int64, Ptr{Int64}, Doubles, Doubles, Doubles, Doubles, Doubles)
    )
    return entry, user, HasSecond ? VRS_LOSS_HAS_SECOND : Int32(0)
end

@noinline function refuse_loss_result(result, row, has_second)
    wanted = has_second ? "(value, first, second)" : "(value, first)"
    rule = "with has_second = $has_second it must return $wanted"
    throw(ArgumentError("the loss returned $(repr(result)) for row $row; $rule"))
end

# Finite sums

function sum_callback!(scope::Scope, term!, dimension::Int)
    # The function sees vectors that Julia owns. Views of C's memory would dangle if it kept them,
    # which even a BoundsError does.
    x, gradient = zeros(dimension), zeros(dimension)
    function add_terms(c_x, terms, count, total, c_gradient)
        check_lengths(x, gradient, dimension)  # any other callback may have kept them
        GC.@preserve x unsafe_copyto!(pointer(x), c_x, dimension)
        GC.@preserve gradient unsafe_copyto!(pointer(gradient), c_gradient, dimension)
        for k in 1:count
            term = unsafe_load(terms, k) + 1
            value = term!(gradient, x, term)
            value isa Real || refuse_term_result(typeof(value), term)
            total == C_NULL || unsafe_store!(total, unsafe_load(total) + value)
        end
        check_lengths(x, gradient, dimension)
        GC.@preserve gradient unsafe_copyto!(c_gradient, pointer(gradient), dimension)
        return false
    end
    return @callback(scope, add_terms, (Doubles, Ptr{Int64}, Int64, Doubles, Doubles))
end

function check_lengths(x, gradient, dimension)
    length(x) == length(gradient) == dimension && return
    throw(DimensionMismatch("a callback resized x or the gradient"))
end

@noinline function refuse_term_result(type, term)
    throw(ArgumentError("the function returned a $type for term $term; it must return its value"))
end
