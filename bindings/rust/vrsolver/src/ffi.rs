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

/// Makes a call that cannot stop early.
pub(crate) fn check(call: impl FnOnce(*mut sys::vrs_error) -> i32) -> Result<(), Error> {
    Outcome::of(call).map(drop)
}

/// Reads one value that the header promises for every handle of its type.
pub(crate) fn get<T>(mut out: T, call: impl FnOnce(*mut T, *mut sys::vrs_error) -> i32) -> T {
    check(|error| call(&mut out, error)).expect("libvrsolver knows each name in its header");
    out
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

/// Reads an array, through a call that is given the buffer and its true capacity.
pub(crate) fn get_array<T: Clone + Default>(
    length: usize,
    call: impl FnOnce(*mut T, i64, *mut sys::vrs_error) -> i32,
) -> Result<Vec<T>, Error> {
    let mut out = filled(length, T::default())?;
    check(|error| call(out.as_mut_ptr(), count(&out), error))?;
    Ok(out)
}

/// [`get_array`] for numbers that the header promises, and that the handle already holds.
pub(crate) fn copy_array<T: Clone + Default>(
    length: usize,
    call: impl FnOnce(*mut T, i64, *mut sys::vrs_error) -> i32,
) -> Vec<T> {
    get_array(length, call).expect("a copy of a handle's numbers fits in memory")
}

/// A C type with its release function.
pub(crate) trait Object {
    const FREE: unsafe fn(*mut Self);
}

macro_rules! objects {
    ($($type:ident: $free:ident),*) => {$(
        impl Object for sys::$type {
            // SAFETY: `Handle` passes a live pointer, once.
            const FREE: unsafe fn(*mut Self) = |pointer| unsafe { sys::$free(pointer) };
        }
    )*};
}
objects!(
    vrs_data: vrs_data_free,
    vrs_options: vrs_options_free,
    vrs_model: vrs_model_free,
    vrs_report: vrs_report_free,
    vrs_path: vrs_path_free,
    vrs_table: vrs_table_free,
    vrs_inference: vrs_inference_free
);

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

    /// # Safety
    /// `call` is a function of the library that returns a new handle through its first argument.
    pub(crate) unsafe fn create(
        call: impl FnOnce(*mut *mut T, *mut sys::vrs_error) -> i32,
    ) -> Result<Self, Error> {
        let mut pointer = ptr::null_mut();
        check(|error| call(&mut pointer, error))?;
        // SAFETY: the call succeeded.
        Ok(unsafe { Self::own(pointer) })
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

pub(crate) fn size(name: &str, value: usize) -> Result<i64, Error> {
    i64::try_from(value)
        .map_err(|_| Error::argument(format!("{name} is {value}; it must be below 2^63")))
}

/// The `size` field of a C struct.
pub(crate) fn struct_size<T>() -> i64 {
    std::mem::size_of::<T>() as i64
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
