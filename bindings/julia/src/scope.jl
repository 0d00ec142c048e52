# Calls into C: statuses become exceptions, and what a call needs lives exactly as long as a scope.

"""
    VRSolverError

A failure reported by the library. `status` names its kind, such as `:data_error` or
`:option_error`, and `message` gives the cause.
"""
struct VRSolverError <: Exception
    status::Symbol
    message::String
end

status_name(status::Integer) = Symbol(unsafe_string(vrs_status_name(status)))

struct Outcome
    status::Int32
    message::String
end

"Calls a C function whose last argument is a `vrs_error`."
function attempt(c_function::F, arguments...) where {F}
    error = Ref{vrs_error}()
    status = c_function(arguments..., error)
    status == VRS_OK && return Outcome(status, "")
    message = GC.@preserve error unsafe_string(Ptr{UInt8}(pointer_from_objref(error)))
    return Outcome(status, message)
end

function check(outcome::Outcome)
    outcome.status < 0 && throw(VRSolverError(status_name(outcome.status), outcome.message))
    return outcome
end

checked(c_function::F, arguments...) where {F} = check(attempt(c_function, arguments...))

"The value that a C function writes to its last argument before the `vrs_error`."
function output(::Type{T}, c_function::F, arguments...) where {T,F}
    out = hasfield(T, :size) ? sized_struct(T) : Ref{T}()
    checked(c_function, arguments..., out)
    return out[]
end

"An array of `size` filled by a C function that takes an output array and its capacity."
function output_array(::Type{T}, size::Dims, c_function::F, arguments...) where {T,F}
    out = Array{T}(undef, size)
    checked(c_function, arguments..., out, length(out))
    return out
end

output_array(size::Dims, arguments...) = output_array(Float64, size, arguments...)

"One of the lists of `vrs_data_names` or `vrs_model_names`."
function name_list(c_function::Function, handle, list)
    texts = Vector{Cstring}(undef, output(Int64, c_function, handle, list, C_NULL, 0))
    GC.@preserve handle begin
        output(Int64, c_function, handle, list, texts, length(texts))
        return String[unsafe_string(text) for text in texts]
    end
end

"Room for a C struct, with the leading `size` field set."
function sized_struct(::Type{T}) where {T}
    out = Ref{T}()
    GC.@preserve out unsafe_store!(Ptr{Int64}(pointer_from_objref(out)), sizeof(T))
    return out
end

"""
Owns the handles of one call and roots all that C points to meanwhile: borrowed arrays and
callbacks. No finaliser is involved, so the collector's timing and order do not matter.
"""
mutable struct Scope
    handles::Vector{Any}
    rooted::Vector{Any}
    failure::Union{Nothing,Some{Any}}  # what a callback threw
end

function scoped(body::Function)
    scope = Scope([], [], nothing)
    GC.@preserve scope try
        return body(scope)
    finally
        foreach(slot -> free(slot[]), scope.handles)
    end
end

free(handle::Ptr{vrs_data}) = vrs_data_free(handle)
free(handle::Ptr{vrs_inference}) = vrs_inference_free(handle)
free(handle::Ptr{vrs_model}) = vrs_model_free(handle)
free(handle::Ptr{vrs_options}) = vrs_options_free(handle)
free(handle::Ptr{vrs_path}) = vrs_path_free(handle)
free(handle::Ptr{vrs_report}) = vrs_report_free(handle)
free(handle::Ptr{vrs_table}) = vrs_table_free(handle)

"A place for C to put a handle, which is freed with the scope."
function slot!(scope::Scope, ::Type{T}) where {T}
    slot = Ref(Ptr{T}(C_NULL))
    push!(scope.handles, slot)
    return slot
end

function create!(scope::Scope, ::Type{T}, c_function::F, arguments...) where {T,F}
    slot = slot!(scope, T)
    checked(c_function, arguments..., slot)
    return slot[]
end

function root!(scope::Scope, object)
    push!(scope.rooted, object)
    return object
end

"""
Calls a C function that calls back. Ctrl-C is held off while C frames are on top of the stack, and
an exception from a callback is thrown only once they are gone.
"""
function solve(scope::Scope, c_function::F, arguments...) where {F}
    outcome = disable_sigint(() -> attempt(c_function, arguments...))
    scope.failure === nothing || throw(something(scope.failure))
    return outcome
end

function warn_if_stopped(outcome::Outcome)
    # Only the caller's own callback cancels, so that is no news.
    if outcome.status > 0 && outcome.status != VRS_STOPPED_CANCELLED
        @warn "not converged ($(status_name(outcome.status))): $(outcome.message)"
    end
end
