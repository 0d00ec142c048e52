//! The functions, called through a table that is filled at run time: from a shared library, or
//! with `vendored` from the linked one.

use std::ffi::OsStr;
use std::sync::OnceLock;

use libloading::Library;

use crate::types::*;
use crate::LoadError;

/// A table, with the shared library that it points into, if any.
type Source = (Option<Library>, Table);

/// Never unloaded: handles and static text point into the library.
static LOADED: OnceLock<Source> = OnceLock::new();

macro_rules! functions {
    (extern "C" {
        $(pub fn $name:ident($($argument:ident: $type:ty),* $(,)?) $(-> $result:ty)?;)*
    }) => {
        struct Table {
            $($name: unsafe extern "C" fn($($type),*) $(-> $result)?,)*
        }

        impl Table {
            /// # Safety
            /// `library` is a libvrsolver, and outlives the table.
            unsafe fn look_up(library: &Library) -> Result<Self, libloading::Error> {
                // SAFETY: each field's type was generated from the header of that library.
                unsafe { Ok(Self { $($name: *library.get(stringify!($name).as_bytes())?,)* }) }
            }

            #[cfg(feature = "vendored")]
            fn linked() -> Self {
                extern "C" {
                    $(fn $name($($argument: $type),*) $(-> $result)?;)*
                }
                Self { $($name,)* }
            }
        }

        $(
            /// # Safety
            /// As `vrsolver.h` states.
            ///
            /// # Panics
            /// If the library cannot be loaded; [`ensure_loaded`] returns that as an error.
            #[allow(clippy::too_many_arguments)]
            pub unsafe fn $name($($argument: $type),*) $(-> $result)? {
                let table = table().unwrap_or_else(|error| panic!("{error}"));
                // SAFETY: the caller keeps the function's contract.
                unsafe { (table.$name)($($argument),*) }
            }
        )*
    };
}

include!("generated/functions.rs");

/// Unless a library is in use already, takes the `vendored` one, or without that feature loads one
/// from the system's search path.
pub fn ensure_loaded() -> Result<(), LoadError> {
    table().map(drop)
}

/// Loads the library from `path`. It is an error if one is loaded already, so call this first.
///
/// # Safety
/// Loading a library runs its code: `path` must name a build of libvrsolver.
pub unsafe fn load(path: impl AsRef<OsStr>) -> Result<(), LoadError> {
    // SAFETY: the caller vouches for the file.
    let opened = unsafe { open(path.as_ref()) }?;
    LOADED
        .set(opened)
        .map_err(|_| LoadError("libvrsolver is loaded already".into()))
}

fn table() -> Result<&'static Table, LoadError> {
    if let Some((_, table)) = LOADED.get() {
        return Ok(table);
    }
    let opened = open_default()?;
    Ok(&LOADED.get_or_init(|| opened).1)
}

#[cfg(feature = "vendored")]
fn open_default() -> Result<Source, LoadError> {
    Ok((None, Table::linked()))
}

#[cfg(not(feature = "vendored"))]
fn open_default() -> Result<Source, LoadError> {
    let name = match std::env::consts::DLL_SUFFIX {
        ".dll" => "vrsolver.dll".into(),
        ".dylib" => format!("libvrsolver.{VRS_ABI_VERSION}.dylib"),
        _ => format!("libvrsolver.so.{VRS_ABI_VERSION}"),
    };
    // SAFETY: this trusts the system's search path exactly as dynamic linking does.
    unsafe { open(name.as_ref()) }
}

/// # Safety
/// `path` names a build of libvrsolver.
unsafe fn open(path: &OsStr) -> Result<Source, LoadError> {
    let refuse = |why: String| LoadError(format!("cannot load {}: {why}", path.to_string_lossy()));
    // SAFETY: libvrsolver runs nothing when it is loaded.
    let library = unsafe { Library::new(path) }.map_err(|error| refuse(error.to_string()))?;
    // SAFETY: the table is returned together with its library.
    let table = unsafe { Table::look_up(&library) }.map_err(|error| refuse(error.to_string()))?;
    // SAFETY: this function is the same in every version of the ABI.
    let abi = unsafe { (table.vrs_abi_version)() };
    if abi != VRS_ABI_VERSION {
        return Err(refuse(format!(
            "its ABI version is {abi}; this crate needs {VRS_ABI_VERSION}"
        )));
    }
    Ok((Some(library), table))
}
