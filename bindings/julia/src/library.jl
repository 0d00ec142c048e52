# Finds the shared library, checks that it suits this package, and resolves its functions.

const LIBRARY_VARIABLE = "VRSOLVER_LIBRARY"
const BUILT_PREFIX = normpath(@__DIR__, "..", "deps", "usr")  # where deps/build.jl installs
const LIBRARY = Ref(C_NULL)
const FUNCTION_ADDRESSES = Dict{Symbol,Base.RefValue{Ptr{Cvoid}}}()

"`@bind name(Types...)::Result` defines `name` to call the C function of that name."
macro bind(signature)
    call, result = signature.args
    name, types = call.args[1], call.args[2:end]
    address = Symbol(name, :_address)
    arguments = [Symbol(:argument, k) for k in eachindex(types)]
    return esc(quote
        const $address = Ref(C_NULL)
        FUNCTION_ADDRESSES[$(QuoteNode(name))] = $address
        $name($(arguments...)) = ccall($address[], $result, ($(types...),), $(arguments...))
    end)
end

function library_file_names()
    Sys.iswindows() && return ["vrsolver.dll", "libvrsolver.dll"]
    Sys.isapple() && return ["libvrsolver.$VRS_ABI_VERSION.dylib", "libvrsolver.dylib"]
    return ["libvrsolver.so.$VRS_ABI_VERSION", "libvrsolver.so"]
end

library_files_in(folder) = [joinpath(folder, name) for name in library_file_names()]

function pkg_config_files()
    Sys.which("pkg-config") === nothing && return String[]
    query = pipeline(ignorestatus(`pkg-config --variable=libdir vrsolver`); stderr = devnull)
    folder = replace(readchomp(query), "\\ " => " ")
    return isempty(folder) ? String[] : library_files_in(folder)
end

installed_files() = [pkg_config_files(); library_file_names()]
built_files() = filter(isfile, library_files_in(joinpath(BUILT_PREFIX, "lib")))
chosen_library() = get(ENV, LIBRARY_VARIABLE, "")

function library_candidates()
    chosen = chosen_library()
    isempty(chosen) && return [built_files(); installed_files()]
    # An explicit choice that fails must not fall back to some other copy.
    return isdir(chosen) ? library_files_in(abspath(chosen)) : [abspath(chosen)]
end

function refuse_library(problem)
    version = "$VRS_VERSION_MAJOR.$VRS_VERSION_MINOR"
    error("""
        VRSolver.jl $problem
        Run Pkg.build("VRSolver") to compile the library, and restart Julia. Or:
        Install vrsolver $version or a later $VRS_VERSION_MAJOR.x as a shared library.
        Then do one of these, and restart Julia:
          - set $LIBRARY_VARIABLE to the library's file or folder (this overrides all else);
          - add the folder of vrsolver.pc to PKG_CONFIG_PATH;
          - add the library's folder to the loader's path (LD_LIBRARY_PATH on Linux).""")
end

function open_library(candidates)
    failures = String[]
    for candidate in candidates
        try
            # Not the default RTLD_DEEPBIND: the library could then bind to another unwinder than
            # Julia's C++ runtime did, and would abort on its first internal exception.
            return Libdl.dlopen(candidate, Libdl.RTLD_NOW | Libdl.RTLD_LOCAL)
        catch failure
            failure isa ErrorException || rethrow()
            push!(failures, "\n  " * replace(failure.msg, '\n' => ": "))
        end
    end
    refuse_library("could not open the vrsolver library:" * join(failures))
end

refuse_loaded_library(reason) = refuse_library("cannot use $(library_path()): $reason.")

function resolve(name::Symbol)
    address = Libdl.dlsym(LIBRARY[], name; throw_error = false)
    address === nothing && refuse_loaded_library("it has no function $name")
    FUNCTION_ADDRESSES[name][] = address
end

function load_library(candidates = library_candidates())
    LIBRARY[] = open_library(candidates)
    resolve(:vrs_abi_version)
    abi = vrs_abi_version()
    if abi != VRS_ABI_VERSION
        refuse_loaded_library("its ABI version is $abi, and this package needs $VRS_ABI_VERSION")
    end
    resolve(:vrs_struct_size)
    for type in C_STRUCTS
        name, needed = nameof(type), sizeof(type)
        size = vrs_struct_size(name)
        size >= needed || refuse_loaded_library("its $name has $size bytes, not the $needed needed")
    end
    foreach(resolve, keys(FUNCTION_ADDRESSES))
end

"The file of the loaded vrsolver library."
library_path() = Libdl.dlpath(LIBRARY[])

"The `VersionNumber` of the loaded vrsolver library."
library_version() = VersionNumber(unsafe_string(vrs_version()))
