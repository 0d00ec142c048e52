//! Declarations and linking for libvrsolver. `vrsolver.h` is the contract for everything here; the
//! `vrsolver` crate is the safe interface.
//!
//! | feature | where the library comes from |
//! |---|---|
//! | none | an installed copy that pkg-config finds, or else as with `vendored` |
//! | `vendored` | the bundled sources, built with CMake and linked statically |
//! | `dlopen` | a shared library loaded at run time |
//! | both | as with `vendored`, unless `load` names a shared library first |
//!
//! The functions have the same names and signatures in each case.
//!
//! ```
//! vrsolver_sys::ensure_loaded()?;
//! // SAFETY: the function has no preconditions.
//! let abi = unsafe { vrsolver_sys::vrs_abi_version() };
//! assert_eq!(abi, vrsolver_sys::VRS_ABI_VERSION);
//! # Ok::<(), vrsolver_sys::LoadError>(())
//! ```

use std::fmt;

// Generated: its only unsafe blocks zero structs of integers and raw pointers.
#[allow(non_camel_case_types, clippy::undocumented_unsafe_blocks)]
mod types {
    include!("generated/types.rs");
}
pub use types::*;

#[cfg_attr(feature = "dlopen", path = "loaded.rs")]
#[cfg_attr(not(feature = "dlopen"), path = "linked.rs")]
mod functions;
pub use functions::*;

/// Why the shared library could not be loaded. Only the `dlopen` feature produces one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadError(String);

impl fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for LoadError {}
