# Cox models: strata, baseline hazards and survival curves.
#
# A matrix's strata go to the library as they are if it can take them, so that a saved model means
# the same in every language. Others are known by their text, as a table's are.

is_stratum_number(label) = label isa Real && isinteger(label) && 0 <= label <= typemax(Int32)

function stratum_names(@nospecialize(strata))
    (strata === nothing || all(is_stratum_number, complete(:strata, strata))) && return String[]
    return unique(String[string(label) for label in sorted_classes(unique(strata))])
end

"Puts numbers in place of the strata in `by_row`. Those that `names` lacks come after the rest."
function number_strata!(by_row::Keywords, names::Vector{String})
    strata = extract!(by_row, :strata)
    strata === nothing && return
    numbers = if isempty(names) && all(is_stratum_number, complete(:strata, strata))
        copyto!(Vector{Int32}(undef, length(strata)), strata)
    else
        texts = String[string(label) for label in complete(:strata, strata)]
        positions(texts, union(names, texts))
    end
    push!(by_row, Pair{Symbol,Any}(:strata, numbers))
    return nothing
end

# The library would take rows without strata for stratum 0, and a new name for an old number.
function check_strata(@nospecialize(model::Model), @nospecialize(strata), purpose::Symbol)
    if strata === nothing
        model_int(model, "hazard_steps") == 0 && return
        isempty(model.strata) && all(iszero, baseline_hazard(model).stratum) && return
        refuse_without(:strata)
    end
    purpose == :survival || return
    seen = Set(model.strata)
    is_known(label) = isempty(seen) ? is_stratum_number(label) : string(label) in seen
    row = findfirst(!is_known, complete(:strata, strata))
    row === nothing && return
    throw(ArgumentError("strata[$row] is $(repr(strata[row])), which the fit did not see"))
end

"""
    baseline_hazard(model) -> (stratum, time, hazard)

The steps of a `:cox` model's cumulative baseline hazard, which is that of a row whose margin is 0,
as a table. A stratum is its number, or its text if it has a name or came from a table.
"""
function baseline_hazard(model::Model)
    count = model_int(model, "hazard_steps")
    strata, times, hazards = zeros(Int32, count), zeros(count), zeros(count)
    checked(vrs_model_baseline_hazard, model, strata, times, hazards, count)
    stratum = isempty(model.strata) ? Int.(strata) : model.strata[strata .+ 1]
    return (stratum = stratum, time = times, hazard = hazards)
end

"""
    predict_survival(model, X, times; strata, offsets)

For a `:cox` model, the chance that each row of `X` survives past each of `times`, as a matrix with
a column a time. `X` and the keywords are as for [`predict`](@ref).
"""
function predict_survival(fitted::Union{Model,Path}, X, times; keywords...)
    @nospecialize
    at = real_vector("times", times isa Real ? [times] : times)
    return apply_to_data(fitted, X, nothing, keywords, :survival) do model, data
        size = (length(at), length(data.kept))
        chances = output_array(size, vrs_predict_survival, model, data.handle, at, length(at))
        return by_given_row(data, permutedims(chances))
    end
end
