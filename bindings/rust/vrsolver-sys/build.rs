//! Finds an installed libvrsolver, or else builds the bundled one.

use std::path::PathBuf;
use std::{env, io};

/// What a build of the library needs. `package.sh` bundles the same list.
const CORE_FILES: [&str; 3] = ["CMakeLists.txt", "include", "src"];

fn main() -> io::Result<()> {
    println!("cargo:rerun-if-changed=build.rs");
    let only_loaded = cfg!(feature = "dlopen") && !cfg!(feature = "vendored");
    if only_loaded || env::var_os("DOCS_RS").is_some() {
        return Ok(());
    }
    if cfg!(feature = "vendored") || !link_installed() {
        link_bundled()?;
    }
    Ok(())
}

/// Any release with this major version and at least this minor one has every declared function.
fn link_installed() -> bool {
    let major: u32 = env!("CARGO_PKG_VERSION_MAJOR").parse().expect("a number");
    let oldest = format!("{major}.{}", env!("CARGO_PKG_VERSION_MINOR"));
    let too_new = format!("{}.0", major + 1);
    let Ok(library) = pkg_config::Config::new()
        .range_version(oldest.as_str()..too_new.as_str())
        .probe("vrsolver")
    else {
        return false;
    };
    if let Some(folder) = library.include_paths.first() {
        println!("cargo:include={}", folder.display());
    }
    true
}

fn link_bundled() -> io::Result<()> {
    let core = find_core()?.canonicalize()?;
    for name in CORE_FILES {
        println!("cargo:rerun-if-changed={}", core.join(name).display());
    }

    // Always the library's own release flags: a debug build of the caller gets the same speed and
    // the same bits. Only a cross build needs the flags that Cargo's target implies.
    let out = cmake::Config::new(&core)
        .profile("Release")
        .no_default_flags(variable("HOST") == variable("TARGET"))
        .define("VRSOLVER_CLI", "OFF")
        .define("VRSOLVER_INSTALL", "OFF")
        .build_target("vrsolver_static")
        .build();

    println!("cargo:include={}", core.join("include").display());
    println!("cargo:rustc-link-search=native={}/build", out.display());
    println!("cargo:rustc-link-lib=static=vrsolver");
    println!("cargo:rustc-link-lib={}", cxx_runtime());
    Ok(())
}

/// A packaged crate holds the sources in `core/`; a checkout has them at its top.
fn find_core() -> io::Result<PathBuf> {
    let manifest = PathBuf::from(variable("CARGO_MANIFEST_DIR"));
    [manifest.join("core"), manifest.join("../../..")]
        .into_iter()
        .find(|folder| folder.join("include/vrsolver.h").is_file())
        .ok_or_else(|| {
            io::Error::other(
                "this copy of vrsolver-sys has no library sources; use the packaged crate, or \
                 install libvrsolver where pkg-config finds it",
            )
        })
}

fn cxx_runtime() -> &'static str {
    match variable("CARGO_CFG_TARGET_OS").as_str() {
        "macos" | "ios" | "freebsd" | "openbsd" => "c++",
        _ => "stdc++",
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("Cargo sets {name}"))
}
