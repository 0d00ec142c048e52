# What fits, paths and cross-validation all start from.

const FIT_ROW_KEYWORDS = (:weights, :offsets, :exposure, :failures, :events, :strata)
const MISSING_ROW_FLAGS = (warn = 0, drop = 0, error = VRS_TABLE_REFUSE_MISSING)

struct Problem
    data::Data
    options::Ptr{vrs_options}
    coding::Coding
    strata::Vector{String}
    by_row::Keywords
    rows::Int  # with weight
end

function Problem(data::Data, options, coding::Coding, strata::Vector{String}, by_row::Keywords)
    weights = lookup(by_row, :weights)
    rows = weights === nothing ? length(data.kept) : count_weighted(weights, data.kept)
    return Problem(data, options, coding, strata, by_row, rows)
end

count_weighted(weights, kept) = count(row -> weights[firstindex(weights)+row-1] != 0, kept)

"`extra` names any other keyword with one value a row that the call takes."
function create_problem!(scope::Scope, X, y, keywords::Keywords, extra::Symbol...)
    @nospecialize X y
    by_row = extract_all!(keywords, (FIT_ROW_KEYWORDS..., extra...))
    by_column = extract_all!(keywords, COLUMN_KEYWORDS)
    weighs_classes = lookup(keywords, :class_weight) isa Keyed
    by_class = weighs_classes ? extract!(keywords, :class_weight) : nothing
    of_table = X isa AbstractMatrix ? Keywords() : extract_all!(keywords, TABLE_KEYWORDS)
    options = create_options!(scope, keywords)
    loss = something(lookup(keywords, :loss), :logistic)
    problem = if X isa AbstractMatrix
        matrix_problem!(scope, options, X, y, loss, by_row)
    else
        table_problem!(scope, options, Table(scope, X), y, loss, by_row, of_table)
    end
    isempty(by_column) || set_column_options!(options, Layout(problem.data), by_column)
    by_class === nothing || set_class_weights!(options, problem.coding, by_class)
    start = lookup(keywords, :start)
    start !== nothing && classifies(loss) && check_start(start, problem)
    return problem
end

function matrix_problem!(scope::Scope, options, X, y, loss, by_row::Keywords)
    @nospecialize X y loss
    values, coding = encode_labels(y, loss)
    strata = stratum_names(lookup(by_row, :strata))
    number_strata!(by_row, strata)
    return Problem(matrix_data!(scope, X, values, by_row), options, coding, strata, by_row)
end

function table_problem!(scope::Scope, options, table::Table, y, loss, by_row, keywords::Keywords)
    @nospecialize y loss
    target, labels = give_role!(table, :y, "target", y, classifies(loss))
    if !classifies(loss) && !holds_numbers(target, labels)
        throw(ArgumentError("column \"$target\" holds text, but the loss has no classes"))
    end
    resolved = give_roles!(table, by_row)
    append_features!(table, target, keywords)
    missing_rows = something(lookup(keywords, :missing_rows), :warn)
    flags = choice(:missing_rows, missing_rows, MISSING_ROW_FLAGS)
    baselines = something(lookup(keywords, :baselines), false)
    baselines isa Bool || refuse_keyword(:baselines, baselines, "a Bool")
    flags |= baselines ? VRS_TABLE_BASELINES : 0
    handle = create!(scope, vrs_data, vrs_data_from_table, table.handle, options, flags)
    data = table_data(table, handle, resolved)
    Symbol(missing_rows) == :warn && warn_of_dropped_rows(data, "; missing_rows = :drop is silent")
    coding = classifies(loss) ? table_coding(handle, labels) : NUMBERS
    return Problem(data, options, coding, name_list(vrs_data_names, handle, "strata"), resolved)
end

function table_coding(handle::Ptr{vrs_data}, labels::AbstractVector)
    distinct = map(identity, filter(!is_absent, unique(label for label in labels)))
    names = name_list(vrs_data_names, handle, "classes")
    isempty(names) && return Coding(distinct, Float64[label for label in distinct])
    code_of = Dict(zip(names, 0:length(names)-1))
    kept = filter(label -> haskey(code_of, string(label)), distinct)
    return Coding(kept, Float64[code_of[string(label)] for label in kept])
end

function set_class_weights!(options::Ptr{vrs_options}, coding::Coding, @nospecialize(given))
    classes, weights = Float64[], Float64[]
    for (label, weight) in key_value_pairs(given)
        code = coding.encode(label)
        code === nothing && throw(ArgumentError("class_weight names $(repr(label)), which y lacks"))
        weight isa Real || refuse_keyword("class_weight[$(repr(label))]", weight, "a number")
        push!(classes, code)
        push!(weights, weight)
    end
    checked(vrs_options_set_class_weights, options, classes, weights, length(classes))
end

# The library compares classes too, but to it any two sets of named ones look alike.
function check_start(start, problem::Problem)
    data = problem.data
    present = unique(output_array((length(data.kept),), vrs_data_labels, data.handle))
    for (code, class) in zip(class_codes(start), start.classes)
        code in present || continue
        label = first(problem.coding.decode([code]))
        label == class && continue
        throw(ArgumentError("start has the class $(repr(class)) where y has $(repr(label))"))
    end
end
