# What to say about a keyword that a call does not take. Those of GLM, GLMNet, Lasso, MLJ and
# scikit-learn are answered with ours: by the library if that is an option, and otherwise here.

const NEIGHBOURS = [
    (:wts, :weight, :sample_weight) => "use weights",
    (:offset, :newoffset) => "use offsets",
    (:penalty_factor,) => "use penalty_factors",
    (:constraints, :lower, :upper, :positive) => "use lower_limits and upper_limits",
    (:foldid,) => "use folds",
    (:verbose,) => "use progress = println",
    (:contrasts,) => "use categorical and baselines",
    (:class_weights,) => "use class_weight",
    (:event, :status) => "use events",
    (:cluster,) => "use clusters",
    (:vcov,) => "use covariance",
    (:outtype, :type) => "predict takes kind",
]

"The package's own keywords, and where each applies."
const OWN_KEYWORDS = [
    FIT_ROW_KEYWORDS => "linear models",
    COLUMN_KEYWORDS => "fitting",
    TABLE_KEYWORDS => "fitting a table",
    (:start, :progress, :cancel) => "fitting",
    (:covariance, :clusters) => "fit",
    (:penalties,) => "fit_path and cross_validate",
]

function entry_for(name::Symbol, entries)
    index = findfirst(entry -> name in entry.first, entries)
    return index === nothing ? nothing : entries[index].second
end

refuse_option(message) = throw(VRSolverError(:option_error, message))

function refuse_if_neighbour(name::Symbol)
    advice = vrs_option_hint(name)
    hint = advice == C_NULL ? entry_for(name, NEIGHBOURS) : unsafe_string(advice)
    hint === nothing || refuse_option("there is no keyword $name; $hint")
end

"For a fit. `refusal` is the library's, which names the nearest of its options."
function refuse_unknown(name::Symbol, refusal::String)
    refuse_if_neighbour(name)
    place = entry_for(name, OWN_KEYWORDS)
    place === nothing || refuse_option("$name does not apply to this call; it is for $place")
    own = join(Iterators.flatten(first.(OWN_KEYWORDS)), ", ")
    refuse_option("$refusal. Beside VRSolver.options(), the keywords are $own")
end

"For a call that takes the keywords `allowed`, and no options."
function only_keywords(@nospecialize(keywords), allowed)
    list = keyword_list(keywords)
    taken = extract_all!(list, allowed)
    isempty(list) && return taken
    refuse_if_neighbour(list[1].first)
    known = join(allowed, ", ")
    refuse_option("this call has no keyword $(list[1].first); those with a value a row are $known")
end

function hint_at_table_fit(io::IO, failure::MethodError, _...)
    failure.f === fit && length(failure.args) == 2 && !(failure.args[1] isa Type) || return
    print(io, "\nTo fit a table with VRSolver, call fit(VRSolver.Model, table, target).")
end
