//! The declarations against the library that they are used with.

use std::mem::size_of;

use vrsolver_sys::*;

#[test]
fn structs_have_the_size_that_c_gives_them() {
    for (name, size) in [
        (c"vrs_matrix", size_of::<vrs_matrix>()),
        (c"vrs_option_info", size_of::<vrs_option_info>()),
        (c"vrs_record", size_of::<vrs_record>()),
        (c"vrs_column_info", size_of::<vrs_column_info>()),
        (c"vrs_mismatch", size_of::<vrs_mismatch>()),
    ] {
        // SAFETY: the name is terminated.
        assert_eq!(unsafe { vrs_struct_size(name.as_ptr()) }, size as i64);
    }
}

#[test]
fn the_crate_has_the_version_of_its_header() {
    let header = format!("{VRS_VERSION_MAJOR}.{VRS_VERSION_MINOR}.{VRS_VERSION_PATCH}");
    assert_eq!(env!("CARGO_PKG_VERSION"), header);
}

#[cfg(feature = "dlopen")]
#[test]
fn a_missing_library_is_an_error_that_names_it() {
    // SAFETY: there is no such file, so nothing runs.
    let error = unsafe { load("./no-such-library.so") }.unwrap_err();
    assert!(error.to_string().contains("no-such-library.so"));
    assert_eq!(ensure_loaded(), Ok(()));
}
