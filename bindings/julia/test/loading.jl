# Each way of finding the library, in a new Julia that has only that way.

const LIBRARY_FOLDER = dirname(realpath(VRSolver.library_path()))

"What a new Julia prints on loading the package with only `settings` to find the library by."
function load_with(settings::Pair...)
    code = """
        try
            @eval using VRSolver
            print(realpath(VRSolver.library_path()))
        catch failure
            while hasproperty(failure, :error)
                failure = failure.error
            end
            print(failure.msg)
        end"""
    hidden = ("LD_LIBRARY_PATH" => "", "PKG_CONFIG_LIBDIR" => "")
    unset = ["VRSOLVER_LIBRARY", "PKG_CONFIG_PATH"]
    return new_julia(code, hidden..., settings...; without = unset)
end

"A library that holds nothing but the C `source`."
function fake_library(source)
    file = joinpath(mktempdir(), "libvrsolver.so")
    run(pipeline(`cc -shared -fPIC -x c -o $file -`; stdin = IOBuffer(source)))
    return file
end

if !Sys.islinux() || Sys.which("cc") === nothing || Sys.which("pkg-config") === nothing
    skip_because("the loading tests need Linux, cc and pkg-config")
else
    installed = realpath(VRSolver.library_path())
    @test load_with("VRSOLVER_LIBRARY" => LIBRARY_FOLDER) == installed
    @test load_with("LD_LIBRARY_PATH" => LIBRARY_FOLDER) == installed
    descriptions = mktempdir()
    fields = "libdir=$LIBRARY_FOLDER\nName: vrsolver\nDescription: test\nVersion: 1\n"
    write(joinpath(descriptions, "vrsolver.pc"), fields)
    @test load_with("PKG_CONFIG_PATH" => descriptions) == installed

    absent = load_with("VRSOLVER_LIBRARY" => "/absent.so", "LD_LIBRARY_PATH" => LIBRARY_FOLDER)
    @test occursin(r"could not open.*/absent\.so.*VRSOLVER_LIBRARY.*PKG_CONFIG_PATH"s, absent)

    abi(version) = "int vrs_abi_version(void) { return $version; }"
    sizes(bytes) = "long long vrs_struct_size(const char *name) { return $bytes; }"
    for (source, reason) in [
        abi(2) => "its ABI version is 2, and this package needs 1",
        abi(1) * sizes(8) => "its vrs_error has 8 bytes, not the 512 needed",
        abi(1) * sizes(4096) => "it has no function vrs_",
    ]
        message = load_with("VRSOLVER_LIBRARY" => fake_library(source))
        @test occursin(reason, message) && occursin("Install vrsolver", message)
    end
end
