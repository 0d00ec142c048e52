//! How a fit went.

use std::ffi::CStr;
use std::sync::Arc;
use std::{fmt, ptr};

use crate::ffi::{self, Handle};
use crate::{sys, Stop};

/// What the gap of a [`Report`] rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Certificate {
    /// A duality gap, which proves its bound.
    DualityGap,
    /// An estimate, where no gap exists: with no penalty, or with a closure for the objective.
    Estimate,
}

/// The state at one snapshot.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Record {
    /// Counts from 0, the start.
    pub snapshot: usize,
    /// The position on a path; 0 for a single fit.
    pub path_index: usize,
    /// Steps taken by the inner loop that led here.
    pub inner_steps: u64,
    /// Work so far, in full gradients.
    pub passes: f64,
    /// Time since the fit began.
    pub seconds: f64,
    /// `F` at the snapshot.
    pub objective: f64,
    /// The bound on `F - F*`, or its estimate; may be infinite.
    pub gap: f64,
    /// The norm of the smallest subgradient of `F`.
    pub gradient_norm: f64,
    /// The step of the inner loop that led here; 0 at the start.
    pub step_size: f64,
    /// That loop's nominal length; 0 where a method has none.
    pub inner_length: f64,
    /// The method or engine that led here.
    pub method: &'static str,
    /// The number of penalties on the path; 0 for a single fit.
    pub path_length: usize,
    /// The fold that is held out, as a position below `folds`; `None` for a fit on all rows.
    pub fold: Option<usize>,
    /// The number of folds; 0 without cross-validation.
    pub folds: usize,
}

impl Record {
    /// # Safety
    /// The library filled `raw`.
    pub(crate) unsafe fn from_raw(raw: &sys::vrs_record) -> Self {
        Self {
            snapshot: raw.snapshot as usize,
            path_index: raw.path_index as usize,
            inner_steps: raw.inner_steps as u64,
            passes: raw.passes,
            seconds: raw.seconds,
            objective: raw.objective,
            gap: raw.gap,
            gradient_norm: raw.gradient_norm,
            step_size: raw.step_size,
            inner_length: raw.inner_length,
            // SAFETY: the name is static.
            method: unsafe { ffi::text(raw.method) },
            path_length: raw.path_length as usize,
            fold: (raw.fold as usize).checked_sub(1),
            folds: raw.folds as usize,
        }
    }
}

/// How a fit went. Every figure describes the returned point. Clones share memory.
#[derive(Clone)]
pub struct Report(Arc<Handle<sys::vrs_report>>);

impl Report {
    /// Why the fit stopped early; `None` if it converged.
    pub fn stop(&self) -> Option<Stop> {
        Stop::from_status(self.int(c"status") as i32)
    }

    /// Why the fit ended, with numbers.
    pub fn message(&self) -> &str {
        self.text(c"message")
    }

    /// The objective `F`.
    pub fn objective(&self) -> f64 {
        self.real(c"objective")
    }

    /// The objective less its penalties.
    pub fn loss(&self) -> f64 {
        self.real(c"loss")
    }

    /// The columns that the intercept and earlier unpenalised columns already span, in rising
    /// order.
    pub fn aliased(&self) -> Vec<usize> {
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        let columns = ffi::copy_array(
            self.int(c"aliased") as usize,
            |out, capacity, error| unsafe {
                sys::vrs_report_aliased(self.0.as_ptr(), out, capacity, error)
            },
        );
        columns.into_iter().map(|column| column as usize).collect()
    }

    /// The bound on `F - F*`, or its estimate; see [`certificate`](Self::certificate).
    pub fn gap(&self) -> f64 {
        self.real(c"gap")
    }

    /// What the gap rests on.
    pub fn certificate(&self) -> Certificate {
        match self.text(c"certificate") {
            "duality_gap" => Certificate::DualityGap,
            _ => Certificate::Estimate,
        }
    }

    /// The norm of the smallest subgradient of `F`.
    pub fn gradient_norm(&self) -> f64 {
        self.real(c"gradient_norm")
    }

    /// The work done, in full gradients.
    pub fn passes(&self) -> f64 {
        self.real(c"passes")
    }

    /// The time taken.
    pub fn seconds(&self) -> f64 {
        self.real(c"seconds")
    }

    /// The number of threads used.
    pub fn threads(&self) -> usize {
        self.int(c"threads") as usize
    }

    /// The methods that ran, in order, separated by commas.
    pub fn method(&self) -> &str {
        self.text(c"method")
    }

    /// The build of the hot loops that ran.
    pub fn instruction_set(&self) -> &str {
        self.text(c"instruction_set")
    }

    /// One record for each snapshot.
    pub fn trace(&self) -> Vec<Record> {
        let blank = sys::vrs_record {
            size: ffi::struct_size::<sys::vrs_record>(),
            ..Default::default()
        };
        // SAFETY: the handle is live, and the library fills a struct whose size is set.
        let record = |snapshot| unsafe {
            Record::from_raw(&ffi::get(blank, |out, error| {
                sys::vrs_report_record(self.0.as_ptr(), snapshot, out, error)
            }))
        };
        (0..self.int(c"snapshots")).map(record).collect()
    }

    pub(crate) fn from_handle(handle: Handle<sys::vrs_report>) -> Self {
        Self(Arc::new(handle))
    }

    fn real(&self, name: &CStr) -> f64 {
        // SAFETY: the handle is live and the name terminated.
        ffi::get(0.0, |out, error| unsafe {
            sys::vrs_report_get_real(self.0.as_ptr(), name.as_ptr(), out, error)
        })
    }

    fn int(&self, name: &CStr) -> i64 {
        // SAFETY: the handle is live and the name terminated.
        ffi::get(0, |out, error| unsafe {
            sys::vrs_report_get_int(self.0.as_ptr(), name.as_ptr(), out, error)
        })
    }

    fn text(&self, name: &CStr) -> &str {
        // SAFETY: as above, and the text lasts as long as the handle, which the result borrows.
        unsafe {
            ffi::text(ffi::get(ptr::null(), |out, error| {
                sys::vrs_report_get_text(self.0.as_ptr(), name.as_ptr(), out, error)
            }))
        }
    }
}

/// The [`message`](Report::message).
impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.message())
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Report")
            .field("stop", &self.stop())
            .field("objective", &self.objective())
            .field("gap", &self.gap())
            .field("passes", &self.passes())
            .finish_non_exhaustive()
    }
}
