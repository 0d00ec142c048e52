include("reference.jl")

function write_libsvm(file, y)
    entries(i) = join(" $j:$(X[i, j])" for j in 1:COLS if X[i, j] != 0)
    write(file, join("$(y[i])$(entries(i))\n" for i in 1:ROWS))
    return file
end

function test_same_bits(program, file, @nospecialize(keywords))
    A, y = VRSolver.read_libsvm(file)
    from_csr = bits_from_c(program, "csr", file, keywords)
    from_dense = bits_from_c(program, "dense", file, keywords)
    from_julia(form) = bits(parameters(fit(form, y; keywords...)))
    @testset "$(basename(file)) $keywords" begin
        @test from_julia(A) == from_csr
        @test from_julia(SparseMatrixCSC{Float64,Int64}(copy(A))) == from_csr
        @test from_julia(Matrix(parent(A))') == from_dense
        @test from_julia(Matrix(A)) == from_dense
    end
end

if any(tool -> Sys.which(tool) === nothing, ["cc", "pkg-config"]) || !success(`pkg-config vrsolver`)
    skip_because("the comparison with C needs cc, and pkg-config to find vrsolver")
else
    folder = mktempdir()
    program = build_reference(folder)
    two, three = write_libsvm("$folder/two", BINARY_Y), write_libsvm("$folder/three", THREE_Y)
    for method in (:auto, :svrg, :bb_sarah, :adaptive_svrg)
        test_same_bits(program, two, (method = method, seed = 7, l2 = 0.1))
    end
    test_same_bits(program, three, (loss = :multinomial, seed = 3, l1 = 0.01))

    from_c = bits_from_c(program, "sum", three, (seed = 5,))
    term! = squared_residuals(VRSolver.read_libsvm(three)...)
    @test bits(minimize(term!, zeros(COLS), ROWS; seed = 5).x) == from_c
    @test bits(minimize(term!, zeros(COLS), ROWS; seed = 6).x) != from_c

    a9a = joinpath(get(ENV, "VRSOLVER_DATA_DIR", ""), "a9a.svm")
    if isfile(a9a)
        test_same_bits(program, a9a, (seed = 1, threads = 2))
        # The optimum is scikit-learn's answer, polished by Newton's method.
        @test report(fit(VRSolver.read_libsvm(a9a)...)).objective ≈ 0.323349173260751 rtol = 1e-8
    else
        skip_because("VRSOLVER_DATA_DIR holds no a9a.svm")
    end
end
