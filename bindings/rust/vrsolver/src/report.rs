//! How a fit went.

use std::fmt;
use std::sync::Arc;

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
pub struct Report {
    handle: Arc<Handle<sys::vrs_report>>,
}

impl Report {
    /// Why the fit stopped early; `None` if it converged.
    pub fn stop(&self) -> Option<Stop> {
        Stop::from_status(self.handle.int(c"status") as i32)
    }

    getters! {
        /// Why the fit ended, with numbers.
        message: text &str,
        /// The objective `F`.
        objective: real f64,
        /// The objective less its penalties.
        loss: real f64,
        /// The bound on `F - F*`, or its estimate; see [`certificate`](Self::certificate).
        gap: real f64,
        /// The norm of the smallest subgradient of `F`.
        gradient_norm: real f64,
        /// The work done, in full gradients.
        passes: real f64,
        /// The time taken.
        seconds: real f64,
        /// The number of threads used.
        threads: count usize,
        /// The methods that ran, in order, separated by commas.
        method: text &str,
        /// The build of the hot loops that ran.
        instruction_set: text &str,
    }

    /// The columns that the intercept and earlier unpenalised columns already span, in rising
    /// order.
    pub fn aliased(&self) -> Vec<usize> {
        let length = self.handle.count(c"aliased");
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        let columns = unsafe { copy_array!(length, vrs_report_aliased(self.handle.as_ptr())) };
        columns.into_iter().map(|column| column as usize).collect()
    }

    /// What the gap rests on.
    pub fn certificate(&self) -> Certificate {
        match self.handle.text(c"certificate") {
            "duality_gap" => Certificate::DualityGap,
            _ => Certificate::Estimate,
        }
    }

    /// One record for each snapshot.
    pub fn trace(&self) -> Vec<Record> {
        let (report, blank) = (self.handle.as_ptr(), blank!(vrs_record));
        // SAFETY: the handle is live, and the library fills a struct whose size is set.
        let record = |snapshot| unsafe {
            Record::from_raw(&get!(blank, vrs_report_record(report, snapshot)))
        };
        (0..self.handle.int(c"snapshots")).map(record).collect()
    }

    pub(crate) fn from_handle(handle: Handle<sys::vrs_report>) -> Self {
        let handle = Arc::new(handle);
        Self { handle }
    }
}

/// The [`message`](Report::message).
impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.message())
    }
}

debug_with!(Report: stop, objective, gap, passes);
