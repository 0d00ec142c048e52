# A model is its bytes, since a pointer would mean nothing once it is precompiled, saved or sent to
# another process. The library's copy is made on first use, and lasts as long as those bytes.

# By the address of the bytes, so as not to keep them alive. Their finaliser takes no lock: it only
# clears the slot, which it does before the address can be used again.
const OPEN_MODELS = Dict{Ptr{Cvoid},Base.RefValue{Ptr{vrs_model}}}()
const OPEN_MODELS_LOCK = ReentrantLock()
const MODELS_BETWEEN_SWEEPS = 256

function model_bytes(handle::Ptr{vrs_model})
    bytes = Vector{UInt8}(undef, output(Int64, vrs_model_serialize, handle, C_NULL, 0))
    output(Int64, vrs_model_serialize, handle, bytes, length(bytes))
    return bytes
end

"The handle is valid while `bytes` is rooted."
function open_model(bytes::Vector{UInt8})
    return lock(OPEN_MODELS_LOCK) do
        address = pointer_from_objref(bytes)
        known = get(OPEN_MODELS, address, nothing)
        known === nothing || known[] == C_NULL || return known[]
        if length(OPEN_MODELS) % MODELS_BETWEEN_SWEEPS == 0
            filter!(entry -> entry.second[] != C_NULL, OPEN_MODELS)
        end
        slot = Ref(output(Ptr{vrs_model}, vrs_model_deserialize, bytes, length(bytes)))
        finalizer(_ -> release(slot), bytes)
        OPEN_MODELS[address] = slot
        return slot[]
    end
end

function release(slot::Ref{Ptr{vrs_model}})
    handle, slot[] = slot[], C_NULL
    free(handle)
end
