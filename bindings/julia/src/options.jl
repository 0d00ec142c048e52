# Keywords become options. The library checks their names and values against its own table.

# One container type, so that each new set of keywords does not compile the package again.
const Keywords = Vector{Pair{Symbol,Any}}

function keyword_list(@nospecialize(keywords))
    named = values(keywords)
    list = Keywords()
    for name in fieldnames(typeof(named))
        push!(list, Pair{Symbol,Any}(name, getfield(named, name)))
    end
    return list
end

function lookup(keywords::Keywords, name::Symbol)
    index = findfirst(keyword -> keyword.first == name, keywords)
    return index === nothing ? nothing : keywords[index].second
end

function extract!(keywords::Keywords, name::Symbol)
    value = lookup(keywords, name)
    filter!(keyword -> keyword.first != name, keywords)
    return value
end

function extract_all!(keywords::Keywords, names)
    taken = Keywords()
    for name in names
        value = extract!(keywords, name)
        value === nothing || push!(taken, Pair{Symbol,Any}(name, value))
    end
    return taken
end

"What a keyword's `word` stands for in the named tuple `choices`."
function choice(name, word, @nospecialize(choices::NamedTuple))
    word isa Union{Symbol,AbstractString} && haskey(choices, Symbol(word)) ||
        throw(ArgumentError("$name is $(repr(word)); it must be one of $(keys(choices))"))
    return choices[Symbol(word)]
end

function create_options!(scope::Scope, keywords::Keywords)
    handle = create!(scope, vrs_options, vrs_options_create)
    set_keyword!(scope, handle, :cancel, never)
    for (name, value) in keywords
        value === nothing || set_keyword!(scope, handle, name, value)
    end
    return handle
end

function set_keyword!(scope::Scope, handle::Ptr{vrs_options}, name::Symbol, @nospecialize(value))
    if name == :cancel
        checked(vrs_options_set_cancel, handle, cancel_callback!(scope, value)...)
    elseif name == :progress
        checked(vrs_options_set_progress, handle, progress_callback!(scope, value)...)
    elseif name == :start
        value isa Model || refuse_keyword(name, value, "a fitted model")
        checked(vrs_options_set_start, handle, value)
    elseif name == :loss && value isa CustomLoss
        checked(vrs_options_set_loss, handle, loss_callback!(scope, value)...)
    elseif !is_option(name)
        refuse_unknown(name, attempt(vrs_options_set, handle, name, "").message)
    elseif value isa Union{Symbol,AbstractString,Integer}
        checked(vrs_options_set, handle, name, string(value))
    elseif value isa Real
        checked(vrs_options_set_real, handle, name, Float64(value))
    else
        wanted = name == :loss ? "a name or a CustomLoss" : "a number, Bool, Symbol or string"
        refuse_keyword(name, value, wanted)
    end
    return nothing
end

function refuse_keyword(name, value, wanted)
    throw(ArgumentError("$name is $(summary(value)); it must be $wanted"))
end

"One of the library's options: its `name`, `default`, `choices` (if any) and `description`."
struct OptionInfo
    name::Symbol
    default::String
    choices::Vector{Symbol}
    description::String
end

"""
    options() -> Vector{OptionInfo}

The loaded library's options, each of which is a keyword of the fitting functions. A value is a
number, `Bool`, `Symbol` or string; `nothing` leaves the default.
"""
function options()
    return map(0:vrs_option_count()-1) do index
        info = output(vrs_option_info, vrs_option_describe, index)
        choices = Symbol.(split(unsafe_string(info.choices), ','; keepempty = false))
        name, default = Symbol(unsafe_string(info.name)), unsafe_string(info.default_text)
        return OptionInfo(name, default, choices, unsafe_string(info.description))
    end
end

const OPTION_NAMES = Set{Symbol}()  # filled when the library is loaded

is_option(name::Symbol) = name in OPTION_NAMES
