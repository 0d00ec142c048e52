# Version 1.0 wrote this: a fit of `rows` to tuples, its probabilities, and its trace's objectives.
let rows = [1.0 2; 2 1; 3 5; 4 3]
    old, chances, objectives = deserialize(joinpath(@__DIR__, "saved", "model_1_0.jls"))
    @test predict(old, rows) == [(1, 2), (1, 2), (3, 4), (3, 4)]
    @test predict(old, rows; kind = :probability) ≈ chances
    @test [record.objective for record in trace(old)] == objectives
end

fields_of(value) = map(name -> getfield(value, name), fieldnames(typeof(value)))

"Whether two values are equal all the way down."
same(a, b) = isequal(a, b)
same(a::Vector, b::Vector) = length(a) == length(b) && all(same.(a, b))
same(a::T, b::T) where {T<:VRSolver.Saved} = all(map(same, fields_of(a), fields_of(b)))

revived(value) = deserialize(IOBuffer(sprint(serialize, value)))

# saved/write.jl wrote these with each release: values, each followed by what that release read
# from it. The last is one record at the very end of the file.
include(joinpath("saved", "readings.jl"))
for release in ("1_0", "1_1")
    open(joinpath(@__DIR__, "saved", "results_$release.jls")) do io
        for _ in 1:deserialize(io)
            value, expected = deserialize(io), deserialize(io)
            @test all(isapprox.(reading(value), expected; rtol = 1e-12))
            @test !isempty(displayed(value))
            @test same(revived([value]), [value]) || value isa Tuple
        end
        @test deserialize(io).snapshot == 0 && eof(io)
    end
end

"What a release whose `T` had just these fields would write."
function written_as(T, fields)
    stream = Serializer(IOBuffer())
    Serialization.serialize_type(stream, T)
    foreach(part -> serialize(stream, part), (keys(fields), fields...))
    return seekstart(stream.io)
end

# A field that the writer lacked gets its default, and one that the reader lacks is passed over.
let record = trace(fit(X, BINARY_Y))[end]
    fields = NamedTuple{fieldnames(VRSolver.Record)}(fields_of(record))
    earlier = Base.structdiff(fields, (fold = 0, folds = 0))
    @test same(deserialize(written_as(VRSolver.Record, earlier)), record)
    @test same(deserialize(written_as(VRSolver.Record, merge((later = "?",), fields))), record)
end

# So a new field must have a default.
for (name, (at_first, _)) in pairs(VRSolver.UNNAMED_FIELDS)
    T = getfield(VRSolver, name)
    @test setdiff(fieldnames(T)[at_first+1:end], [:report]) ⊆ keys(VRSolver.field_defaults(T))
end
