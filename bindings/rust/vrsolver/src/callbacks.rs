//! The functions that C calls, each of which runs a closure behind a panic barrier.
//!
//! Each takes `user` to be a pointer to its own type, with no other reference in use. That holds
//! because the library runs callbacks one at a time, on the calling thread, during the call.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::c_void;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::{io, slice};

use crate::{sys, Record};

/// Holds a closure's panic until C has returned.
#[derive(Default)]
pub(crate) struct Barrier(RefCell<Option<Box<dyn Any + Send>>>);

impl Barrier {
    /// Returns C's code for whether to go on. After one panic no closure runs again, so none sees
    /// the state that the panic left.
    fn run(&self, go_on: impl FnOnce() -> bool) -> i32 {
        if self.0.borrow().is_some() {
            return 1;
        }
        match panic::catch_unwind(AssertUnwindSafe(go_on)) {
            Ok(go_on) => i32::from(!go_on),
            Err(payload) => {
                self.0.replace(Some(payload));
                1
            }
        }
    }

    pub(crate) fn resume_panic(&self) {
        if let Some(payload) = self.0.take() {
            panic::resume_unwind(payload);
        }
    }
}

/// A closure with the barrier of the call that it serves.
pub(crate) struct Guarded<'a, F> {
    pub(crate) closure: F,
    pub(crate) barrier: &'a Barrier,
}

pub(crate) type ProgressFn<'a> = Box<dyn FnMut(&Record) -> ControlFlow<()> + 'a>;
pub(crate) type CancelFn<'a> = Box<dyn FnMut() -> bool + 'a>;
/// Returns the value and two derivatives.
pub(crate) type LossFn<'a> = Box<dyn FnMut(Row) -> (f64, f64, f64) + 'a>;

/// What a custom loss is evaluated on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The row's position in the data, from 0.
    pub index: usize,
    /// Its label; 0 if the data has none.
    pub label: f64,
    /// `x.w + b + offset`.
    pub margin: f64,
}

pub(crate) unsafe extern "C" fn progress(user: *mut c_void, record: *const sys::vrs_record) -> i32 {
    // SAFETY: see the module's comment.
    let guarded = unsafe { &mut *user.cast::<Guarded<&mut ProgressFn>>() };
    guarded.barrier.run(|| {
        // SAFETY: the library filled the record, which is valid during this call.
        let record = unsafe { Record::from_raw(&*record) };
        (guarded.closure)(&record).is_continue()
    })
}

pub(crate) unsafe extern "C" fn cancel(user: *mut c_void) -> i32 {
    // SAFETY: see the module's comment.
    let guarded = unsafe { &mut *user.cast::<Guarded<&mut CancelFn>>() };
    guarded.barrier.run(|| !(guarded.closure)())
}

pub(crate) unsafe extern "C" fn loss(
    user: *mut c_void,
    count: i64,
    rows: *const i64,
    labels: *const f64,
    margins: *const f64,
    values: *mut f64,
    first: *mut f64,
    second: *mut f64,
) -> i32 {
    // SAFETY: see the module's comment.
    let guarded = unsafe { &mut *user.cast::<Guarded<&mut LossFn>>() };
    guarded.barrier.run(|| {
        for k in 0..count as usize {
            // SAFETY: each input has `count` elements.
            let row = unsafe {
                Row {
                    index: *rows.add(k) as usize,
                    label: *labels.add(k),
                    margin: *margins.add(k),
                }
            };
            let (value, slope, curvature) = (guarded.closure)(row);
            // SAFETY: so has each output that is not null. They may be uninitialised, which is why
            // they never become slices.
            unsafe {
                values.add(k).write(value);
                first.add(k).write(slope);
                if !second.is_null() {
                    second.add(k).write(curvature);
                }
            }
        }
        true
    })
}

/// The terms of a finite sum.
pub(crate) struct Sum<'a, F> {
    pub(crate) term: F,
    pub(crate) dimension: usize,
    pub(crate) barrier: &'a Barrier,
}

impl<F: FnMut(usize, &[f64], &mut [f64]) -> f64> Sum<'_, F> {
    pub(crate) unsafe extern "C" fn call(
        user: *mut c_void,
        x: *const f64,
        terms: *const i64,
        count: i64,
        value: *mut f64,
        gradient: *mut f64,
    ) -> i32 {
        // SAFETY: see the module's comment.
        let sum = unsafe { &mut *user.cast::<Self>() };
        if sum.dimension == 0 {
            return 1; // The arrays could be null.
        }
        // SAFETY: these are distinct, initialised arrays of the dimension, valid during this call.
        let (x, gradient) = unsafe {
            (
                slice::from_raw_parts(x, sum.dimension),
                slice::from_raw_parts_mut(gradient, sum.dimension),
            )
        };
        sum.barrier.run(|| {
            // SAFETY: `value` is null, or a running total.
            let mut total = unsafe { value.as_mut() };
            for k in 0..count as usize {
                // SAFETY: `terms` has `count` elements.
                let share = (sum.term)(unsafe { *terms.add(k) } as usize, x, gradient);
                if let Some(total) = &mut total {
                    **total += share;
                }
            }
            true
        })
    }
}

/// A source of text, with the error that ended it.
pub(crate) struct Reader<'a> {
    source: &'a mut dyn io::Read,
    barrier: &'a Barrier,
    /// `Read` may look at its buffer, so it cannot have C's, which may be uninitialised.
    staging: Vec<u8>,
    pub(crate) failure: Option<io::Error>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(source: &'a mut dyn io::Read, barrier: &'a Barrier) -> Self {
        Self {
            source,
            barrier,
            staging: vec![0; 1 << 16],
            failure: None,
        }
    }

    pub(crate) unsafe extern "C" fn call(
        user: *mut c_void,
        buffer: *mut c_void,
        capacity: i64,
        count: *mut i64,
    ) -> i32 {
        // SAFETY: see the module's comment.
        let reader = unsafe { &mut *user.cast::<Self>() };
        let room = reader.staging.len().min(capacity as usize);
        let staging = &mut reader.staging[..room];
        reader.barrier.run(|| loop {
            match reader.source.read(staging) {
                Ok(length) => {
                    // Indexing catches a source that claims more than it had room for.
                    let bytes = &staging[..length];
                    // SAFETY: `buffer` has room for `capacity` bytes, and `count` is valid.
                    unsafe {
                        buffer.cast::<u8>().copy_from(bytes.as_ptr(), bytes.len());
                        count.write(bytes.len() as i64);
                    }
                    return true;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    reader.failure = Some(error);
                    return false;
                }
            }
        })
    }
}
