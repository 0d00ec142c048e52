# Applies models to new data: predictions and scores.

const PREDICT_KEYWORDS = (:offsets, :exposure, :strata)

const PREDICTION_KINDS = (
    class = VRS_PREDICT_CLASS,
    probability = VRS_PREDICT_PROBABILITY,
    response = VRS_PREDICT_RESPONSE,
    margin = VRS_PREDICT_MARGIN,
)

"""
    predict(model, X; kind, offsets, exposure, strata)

Predict each row of `X`. `kind` is one of:

- `:class`, the default for classifiers: the likeliest label, of the type given to `fit`.
- `:response`, the default otherwise: the mean response, or for `:cox` the relative risk.
- `:probability`: a matrix with a column for each of `classes(model)`.
- `:margin`: `X * coef(model) .+ intercept(model) .+ offsets`.

A dense `X` must have the model's width. With a sparse one, columns that either lacks count as 0.

A model of a table finds its columns in `X` by name. A row that lacks a value gives `missing`, and a
level that the fit did not see counts as none, with a warning.

A model fitted with `offsets` or an `exposure` needs them again. One number serves for all rows, so
`offsets = 0` and `exposure = 1` do without. If they are left out, a model of a matrix warns and
predicts without them, and a model of a table throws.
"""
function predict(fitted::Union{Model,Path}, X; kind = nothing, keywords...)
    @nospecialize
    default = isempty(classes(fitted)) ? :response : :class
    code = choice(:kind, something(kind, default), PREDICTION_KINDS)
    return apply_to_data(fitted, X, nothing, keywords, :predict) do model, data
        return by_given_row(data, predictions(model, data, code))
    end
end

function predictions(@nospecialize(model::Model), data::Data, kind::Int32)
    width = kind == VRS_PREDICT_CLASS ? 1 :
        model_int(model, kind == VRS_PREDICT_PROBABILITY ? "classes" : "outputs")
    by_row = output_array((width, length(data.kept)), vrs_predict, model, data.handle, kind)
    kind == VRS_PREDICT_CLASS || return width == 1 ? vec(by_row) : permutedims(by_row)
    codes = class_codes(model)
    return model.classes[[searchsortedfirst(codes, code) for code in vec(by_row)]]
end

"""
    evaluate(model, X, y; measure = :deviance, weights, offsets, exposure, failures, events, strata)

Score `model` on labelled data. `measure` is any value of the option `cv_measure` that the loss has:
`:deviance`, `:squared_error`, `:absolute_error`, `:error_rate`, `:auc` or `:concordance`.

A model of a table finds `y` and the rest in `X` by name, so they may be left out. Rows that lack a
value are left out, with a warning.
"""
function evaluate(fitted::Union{Model,Path}, X, y = nothing; measure = :deviance, keywords...)
    @nospecialize
    return apply_to_data(fitted, X, y, keywords, :score) do model, data
        return output(Float64, vrs_score, model, data.handle, string(measure))
    end
end

"`compute(model, data)` for a model, or stacked for those of a path, for which `X` is read once."
function apply_to_data(compute::Function, fitted, X, y, keywords, purpose::Symbol)
    @nospecialize compute fitted X y keywords
    by_row = only_keywords(keywords, purpose == :score ? FIT_ROW_KEYWORDS : PREDICT_KEYWORDS)
    return scoped() do scope
        data = model_data!(scope, fitted isa Path ? fitted[1] : fitted, X, y, by_row, purpose)
        purpose == :score && warn_of_dropped_rows(data)
        fitted isa Model && return compute(fitted, data)
        return stack_last(Any[compute(model, data) for model in fitted])
    end
end

"`X` in the terms of `model`. The `purpose` is `:predict`, `:survival` or `:score`."
function model_data!(scope::Scope, model::Model, X, y, by_row::Keywords, purpose::Symbol)
    @nospecialize model X y
    X isa AbstractMatrix && return model_matrix_data!(scope, model, X, y, by_row, purpose)
    table = Table(scope, X)
    is_of_table(model) || throw(ArgumentError("X is a table, but the model was fitted on a matrix"))
    return model_table_data!(scope, model, table, y, by_row, purpose)
end

function refuse_without(keyword::Symbol, detail = "")
    instead = get((offsets = ", or 0 to do without", exposure = ", or 1 for a rate"), keyword, "")
    throw(ArgumentError("the model was fitted with $keyword$detail; give $keyword$instead"))
end

# A loaded model knows this only from its bytes, and one that 1.1 serialised only from its field.
function warn_if_fitted_with_offsets(@nospecialize(model::Model))
    model.has_offsets || model_int(model, "has_offsets") == 1 || return
    @warn "the model was fitted with offsets, and none are given; give offsets, or 0 to do without"
end

function spread_numbers!(by_row::Keywords, @nospecialize(model::Model), rows::Int)
    for (index, (name, value)) in enumerate(by_row)
        value isa Real && name in (:offsets, :exposure) || continue
        outputs = name == :offsets ? model_int(model, "outputs") : 1
        by_row[index] = name => (outputs == 1 ? fill(value, rows) : fill(value, rows, outputs))
    end
end

function model_matrix_data!(scope::Scope, model::Model, X, y, by_row::Keywords, purpose::Symbol)
    @nospecialize model X y
    if lookup(by_row, :offsets) === nothing
        has_column = any(role -> !isempty(model_text(model, role)), ("offset", "exposure"))
        (has_column || model.has_offsets && purpose != :predict) && refuse_without(:offsets)
        warn_if_fitted_with_offsets(model)
    end
    spread_numbers!(by_row, model, size(X, 1))
    purpose == :predict || check_strata(model, lookup(by_row, :strata), purpose)
    number_strata!(by_row, model.strata)
    data = matrix_data!(scope, X, purpose == :score ? model_labels(model, y) : nothing, by_row)
    cols = model_int(model, "cols")
    if size(X, 2) > cols && data_matrix(data.handle).layout == VRS_LAYOUT_CSR
        @warn "X has $(size(X, 2)) columns; the model uses the first $cols"
    end
    return data
end

function model_labels(@nospecialize(model::Model), @nospecialize(y))
    codes = class_codes(model)
    model.classes == codes && return real_vector("y", y)
    return class_numbers(Coding(model.classes, codes).encode, complete("y", y))
end

function model_table_data!(scope::Scope, model::Model, table::Table, y, by_row, purpose::Symbol)
    @nospecialize model y
    known = column_infos(vrs_model_column, root!(scope, model), model_int(model, "table_columns"))
    scoring = purpose == :score
    spread_numbers!(by_row, model, table.rows)
    given = give_roles!(table, by_row)
    y === nothing || give_role!(table, :y, "target", y, !isempty(model.classes))
    wanted = Dict(ROLES[name] => name for name in (scoring ? FIT_ROW_KEYWORDS : PREDICT_KEYWORDS))
    scoring && y === nothing && (wanted["target"] = :y)
    for c in known
        name, role = Symbol(unsafe_string(c.name)), unsafe_string(c.role)
        if role != "feature"
            keyword = get(wanted, role, nothing)
            keyword !== nothing && lookup(given, keyword) === nothing || continue
            keyword == :weights && !(name in table.names) && continue
            name in table.names || refuse_without(keyword, ", and X has no column \"$name\"")
        end
        append_column!(table, name, column(table, name), c.type == VRS_COLUMN_CATEGORICAL)
    end
    if lookup(given, :offsets) === nothing && isempty(model_text(model, "offset"))
        model.has_offsets && refuse_without(:offsets)
        isempty(model_text(model, "exposure")) && warn_if_fitted_with_offsets(model)
    end
    flags = scoring ? VRS_TABLE_LABELS : 0
    handle = create!(scope, vrs_data, vrs_data_for_model, table.handle, model, flags)
    data = table_data(table, handle, given)
    warn_of_unseen_levels(data)
    return data
end
