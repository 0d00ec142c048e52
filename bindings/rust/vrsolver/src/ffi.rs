//! What every call into C shares: statuses, handles, text and lengths.

use std::ffi::{c_char, CStr, CString};
use std::fmt;
use std::ptr::{self, NonNull};

use crate::{sys, Error, ErrorKind, FitError, Stop};

/// The status of a call, with its message.
pub(crate) struct Outcome {
    status: i32,
    message: String,
}

impl Outcome {
    pub(crate) fn of(call: impl FnOnce(*mut sys::vrs_error) -> i32) -> Result<Self, Error> {
        sys::ensure_loaded()?;
        let mut error = sys::vrs_error::default();
        let status = call(&mut error);
        // SAFETY: the message starts zeroed, and the library always terminates it.
        let message = unsafe { CStr::from_ptr(error.message.as_ptr()) };
        let message = message.to_string_lossy().into_owned();
        if status < 0 {
            return Err(Error::from_status(status, message));
        }
        Ok(Self { status, message })
    }

    /// `Ok` only if the call converged.
    pub(crate) fn with<T>(self, best: T) -> Result<T, FitError<T>> {
        match Stop::from_status(self.status) {
            None => Ok(best),
            Some(reason) => Err(FitError::Stopped {
                reason,
                message: self.message,
                best,
            }),
        }
    }
}

/// `length` copies of `value`, or an error where `vec!` would abort.
pub(crate) fn filled<T: Clone>(length: usize, value: T) -> Result<Vec<T>, Error> {
    let mut out = reserved(length)?;
    out.resize(length, value);
    Ok(out)
}

pub(crate) fn reserved<T>(capacity: usize) -> Result<Vec<T>, Error> {
    let mut out = Vec::new();
    out.try_reserve_exact(capacity).map_err(|_| {
        let message = format!("cannot allocate {capacity} values");
        Error::new(ErrorKind::Memory, message)
    })?;
    Ok(out)
}

/// A C type with its release function.
pub(crate) trait Object {
    const FREE: unsafe fn(*mut Self);
}

macro_rules! objects {
    ($($type:ident: $free:ident $(, $reader:ident $get:ident)*;)*) => {$(
        impl Object for sys::$type {
            // SAFETY: `Handle` passes a live pointer, once.
            const FREE: unsafe fn(*mut Self) = |pointer| unsafe { sys::$free(pointer) };
        }

        #[allow(dead_code)] // Not every type has a value of each form.
        impl Handle<sys::$type> {
            $(reader!($reader $get);)*
        }
    )*};
}

/// The methods of a handle that read a named value through the function `$get`.
macro_rules! reader {
    (int $get:ident) => {
        pub(crate) fn int(&self, name: &CStr) -> i64 {
            // SAFETY: the handle is live and the name terminated.
            unsafe { get!(0, $get(self.as_ptr(), name.as_ptr())) }
        }

        pub(crate) fn count(&self, name: &CStr) -> usize {
            self.int(name) as usize
        }

        pub(crate) fn flag(&self, name: &CStr) -> bool {
            self.int(name) != 0
        }
    };
    (real $get:ident) => {
        pub(crate) fn real(&self, name: &CStr) -> f64 {
            // SAFETY: the handle is live and the name terminated.
            unsafe { get!(0.0, $get(self.as_ptr(), name.as_ptr())) }
        }
    };
    (text $get:ident) => {
        pub(crate) fn text(&self, name: &CStr) -> &str {
            // SAFETY: as above, and the text lasts as long as the handle, which the result borrows.
            unsafe { text(get!(ptr::null(), $get(self.as_ptr(), name.as_ptr()))) }
        }
    };
}

objects! {
    vrs_data: vrs_data_free, int vrs_data_get_int;
    vrs_options: vrs_options_free;
    vrs_model: vrs_model_free,
        int vrs_model_get_int, real vrs_model_get_real, text vrs_model_get_text;
    vrs_report: vrs_report_free,
        int vrs_report_get_int, real vrs_report_get_real, text vrs_report_get_text;
    vrs_path: vrs_path_free, int vrs_path_get_int;
    vrs_table: vrs_table_free, int vrs_table_get_int;
    vrs_inference: vrs_inference_free, real vrs_inference_get_real;
}

/// Owns a live handle. A const pointer needs `&self`, and a mutable one `&mut self`.
pub(crate) struct Handle<T: Object>(NonNull<T>);

// SAFETY: no handle is tied to a thread. Options that point to closures never leave the call that
// made them.
unsafe impl<T: Object> Send for Handle<T> {}
// SAFETY: the header lets many threads use a handle that calls take as const.
unsafe impl<T: Object> Sync for Handle<T> {}

impl<T: Object> Handle<T> {
    /// # Safety
    /// `pointer` is the output of a call that did not fail, and has no other owner.
    pub(crate) unsafe fn own(pointer: *mut T) -> Self {
        Self(NonNull::new(pointer).expect("a call that did not fail returns its handle"))
    }

    pub(crate) fn as_ptr(&self) -> *const T {
        self.0.as_ptr()
    }

    pub(crate) fn as_mut_ptr(&mut self) -> *mut T {
        self.0.as_ptr()
    }
}

impl<T: Object> Drop for Handle<T> {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and this is its only owner.
        unsafe { T::FREE(self.0.as_ptr()) }
    }
}

impl<T: Object> fmt::Debug for Handle<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// # Safety
/// `pointer` is terminated text that lasts for `'a`.
pub(crate) unsafe fn text<'a>(pointer: *const c_char) -> &'a str {
    // SAFETY: the caller's promise.
    let bytes = unsafe { CStr::from_ptr(pointer) }.to_bytes();
    std::str::from_utf8(bytes).unwrap_or("(not UTF-8)")
}

/// # Safety
/// As for [`text`], unless `pointer` is null.
pub(crate) unsafe fn optional_text<'a>(pointer: *const c_char) -> Option<&'a str> {
    // SAFETY: the caller's promise.
    (!pointer.is_null()).then(|| unsafe { text(pointer) })
}

/// A C string from a literal that ends in NUL, checked at compile time.
pub(crate) const fn c_name(terminated: &str) -> &CStr {
    match CStr::from_bytes_with_nul(terminated.as_bytes()) {
        Ok(name) => name,
        Err(_) => panic!("a name ends at its only NUL"),
    }
}

pub(crate) fn c_text(text: &str) -> Result<CString, Error> {
    CString::new(text).map_err(|_| Error::argument(format!("{text:?} contains a NUL")))
}

pub(crate) fn c_path(path: &std::path::Path) -> Result<CString, Error> {
    let text = path.to_str();
    c_text(text.ok_or_else(|| Error::argument(format!("the path {path:?} is not UTF-8")))?)
}

/// The length of a slice, which is at most `isize::MAX`.
pub(crate) fn count<T>(slice: &[T]) -> i64 {
    slice.len() as i64
}

pub(crate) fn or_null<T>(slice: Option<&[T]>) -> *const T {
    slice.map_or(ptr::null(), <[T]>::as_ptr)
}

pub(crate) fn size(name: &str, value: usize) -> Result<i64, Error> {
    i64::try_from(value)
        .map_err(|_| Error::argument(format!("{name} is {value}; it must be below 2^63")))
}

pub(crate) fn one_a_row<T>(name: &str, slice: &[T], rows: usize) -> Result<(), Error> {
    if slice.len() == rows {
        return Ok(());
    }
    Err(Error::argument(format!(
        "{name} has {} values; it needs one for each of the {rows} rows",
        slice.len()
    )))
}
