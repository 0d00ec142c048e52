//! The functions, resolved by the linker.

use crate::types::*;
use crate::LoadError;

macro_rules! functions {
    ($($declarations:tt)*) => { $($declarations)* };
}

include!("generated/functions.rs");

/// Loads the library under the `dlopen` feature. This build is linked, so there is nothing to do.
pub fn ensure_loaded() -> Result<(), LoadError> {
    Ok(())
}
