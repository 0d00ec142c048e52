# Run by Pkg.add and Pkg.build. Unless a library that suits the package is installed, this compiles
# one into deps/usr, from the checkout around the package or the git repository that it came from.

const ENVIRONMENT = last(Base.load_path())  # Pkg's for this build, which knows the repository
push!(LOAD_PATH, "@stdlib")
using LibGit2, Libdl, Pkg

include(joinpath("..", "src", "library.jl"))
include(joinpath("..", "src", "capi.jl"))

function finds_library(candidates)
    try
        load_library(candidates)
        return true
    catch failure
        failure isa ErrorException || rethrow()
        return false
    end
end

holds_sources(folder) = isfile(joinpath(folder, "include", "vrsolver.h"))

"Pkg installs this package's folder alone, so the rest of its repository is fetched again."
function clone_repository(folder)
    Pkg.activate(ENVIRONMENT)
    package = only(info for info in values(Pkg.dependencies()) if info.name == "VRSolver")
    package.git_source === nothing && return folder
    repository = LibGit2.clone(package.git_source, folder)
    commit = try
        LibGit2.revparseid(repository, "origin/$(package.git_revision)^{commit}")
    catch failure
        failure isa LibGit2.GitError || rethrow()
        LibGit2.revparseid(repository, "$(package.git_revision)^{commit}")  # a tag or a hash
    end
    LibGit2.checkout!(repository, string(commit))
    close(repository)
    return folder
end

function find_sources(scratch)
    checkout = normpath(@__DIR__, "..", "..", "..")
    sources = get(ENV, "VRSOLVER_SOURCE", holds_sources(checkout) ? checkout : "")
    if isempty(sources)
        sources = clone_repository(joinpath(scratch, "sources"))
    end
    holds_sources(sources) && return abspath(sources)
    error("""
        VRSolver.jl found neither the vrsolver library nor its sources. Install the library, or
        set VRSOLVER_SOURCE to a checkout of vrsolver, and run Pkg.build("VRSolver").""")
end

function compile(sources, tree)
    needs = "a C++17 compiler, CMake and Eigen 3.4 (Debian: g++ make cmake libeigen3-dev)"
    Sys.which("cmake") === nothing && error("compiling the vrsolver library needs $needs")
    settings = [
        "-DCMAKE_BUILD_TYPE=Release", "-DVRSOLVER_CLI=OFF", "-DCMAKE_INSTALL_PREFIX=$BUILT_PREFIX",
        "-DCMAKE_INSTALL_LIBDIR=lib", "-DCMAKE_INSTALL_BINDIR=lib",
    ]
    jobs = get(ENV, "CMAKE_BUILD_PARALLEL_LEVEL", string(Sys.CPU_THREADS))
    success(run(ignorestatus(`cmake -S $sources -B $tree $settings`))) ||
        error("CMake could not configure the vrsolver library, which needs $needs")
    run(`cmake --build $tree --config Release --parallel $jobs`)
    run(`cmake --install $tree --config Release`)
end

if !isempty(chosen_library())
    load_library()
    println("Using $(library_path()), as $LIBRARY_VARIABLE says")
elseif finds_library(installed_files())
    rm(BUILT_PREFIX; force = true, recursive = true)  # it would be found first
    println("Using the installed $(library_path())")
else
    LIBRARY[] == C_NULL || Libdl.dlclose(LIBRARY[])
    mktempdir(scratch -> compile(find_sources(scratch), joinpath(scratch, "build")))
    load_library()
    println("Compiled $(library_path())")
end
