//! Fits over a sequence of penalties, and their scores.

use std::ffi::CStr;

use crate::ffi::{self, Handle};
use crate::{sys, CvMeasure, Error, Fit, Model, Report};

/// Fits over a sequence of penalties.
#[derive(Debug)]
pub struct Path(pub(crate) Handle<sys::vrs_path>);

impl Path {
    /// The penalties, one for each fit. There is at least one.
    pub fn penalties(&self) -> Vec<f64> {
        self.values(c"penalty").expect("every path has penalties")
    }

    /// A copy of the fit at `index`. On a path that stopped early, check [`Report::stop`].
    pub fn fit(&self, index: usize) -> Result<Fit, Error> {
        let (path, index) = (self.0.as_ptr(), ffi::size("index", index)?);
        // SAFETY: the handle is live, both functions check the index, and both return new handles.
        let (model, report) = unsafe {
            (
                Handle::create(|out, error| sys::vrs_path_model(path, index, out, error))?,
                Handle::create(|out, error| sys::vrs_path_report(path, index, out, error))?,
            )
        };
        Ok(Fit {
            model: Model::from_handle(model),
            report: Report(report),
        })
    }

    fn values(&self, name: &CStr) -> Result<Vec<f64>, Error> {
        // SAFETY: the handle is live, the name terminated, and the buffer goes with its capacity.
        ffi::get_array(
            self.int(c"length") as usize,
            |out, capacity, error| unsafe {
                sys::vrs_path_values(self.0.as_ptr(), name.as_ptr(), out, capacity, error)
            },
        )
    }

    fn int(&self, name: &CStr) -> i64 {
        // SAFETY: the handle is live and the name terminated.
        ffi::get(0, |out, error| unsafe {
            sys::vrs_path_get_int(self.0.as_ptr(), name.as_ptr(), out, error)
        })
    }
}

/// One penalty's score over the folds. It is NaN if some fold stopped before that penalty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    /// The mean.
    pub mean: f64,
    /// Its standard error.
    pub standard_error: f64,
}

/// A path fitted on all rows, with each penalty scored on held-out rows.
#[derive(Debug)]
pub struct CrossValidation(pub(crate) Path);

impl CrossValidation {
    /// The fits on all rows.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The number of folds.
    pub fn folds(&self) -> usize {
        self.0.int(c"folds") as usize
    }

    /// The penalty with the lowest `cv_measure`; `None` if a stop left none scored.
    pub fn best_index(&self) -> Option<usize> {
        self.0.int(c"best_index").try_into().ok()
    }

    /// The largest penalty within one standard error of the best.
    pub fn one_se_index(&self) -> Option<usize> {
        self.0.int(c"one_se_index").try_into().ok()
    }

    /// One score a penalty. It is an error if the loss does not have `measure`.
    pub fn scores(&self, measure: CvMeasure) -> Result<Vec<Score>, Error> {
        let column = |suffix| {
            let name = ffi::c_text(&format!("cv_{}{suffix}", measure.name()))?;
            self.0.values(&name)
        };
        let pairs = column("")?.into_iter().zip(column("_se")?);
        let score = |(mean, standard_error)| Score {
            mean,
            standard_error,
        };
        Ok(pairs.map(score).collect())
    }
}
