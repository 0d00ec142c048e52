//! Fits over a sequence of penalties, and their scores.

use std::ffi::CStr;
use std::sync::Arc;

use crate::ffi::{self, Handle};
use crate::{sys, CvMeasure, Error, ErrorKind, Fit, FromRows, Model, Report};

/// Fits over a sequence of penalties. Clones share memory.
#[derive(Clone, Debug)]
pub struct Path(Arc<Handle<sys::vrs_path>>);

impl Path {
    /// The penalties, one for each fit. There is at least one.
    pub fn penalties(&self) -> Vec<f64> {
        self.values(c"penalty").expect("every path has penalties")
    }

    /// For each penalty, the number of coefficients that are not 0.
    pub fn nonzeros(&self) -> Vec<usize> {
        let counts = self.values(c"nonzeros").expect("every path counts them");
        counts.into_iter().map(|count| count as usize).collect()
    }

    /// A copy of each fit in turn.
    pub fn fits(&self) -> impl ExactSizeIterator<Item = Result<Fit, Error>> + '_ {
        (0..self.0.count(c"length")).map(|index| self.fit(index))
    }

    /// A copy of the fit at `index`. On a path that stopped early, check [`Report::stop`].
    pub fn fit(&self, index: usize) -> Result<Fit, Error> {
        let (path, index) = (self.0.as_ptr(), ffi::size("index", index)?);
        // SAFETY: the handle is live, both functions check the index, and both return new handles.
        unsafe {
            Ok(Fit {
                model: Model::from_handle(create!(vrs_path_model(path, index))?),
                report: Report::from_handle(create!(vrs_path_report(path, index))?),
            })
        }
    }

    pub(crate) fn from_handle(handle: Handle<sys::vrs_path>) -> Self {
        Self(Arc::new(handle))
    }

    fn values(&self, name: &CStr) -> Result<Vec<f64>, Error> {
        let length = self.0.count(c"length");
        // SAFETY: the handle is live, the name terminated, and the buffer goes with its capacity.
        unsafe { get_array!(length, vrs_path_values(self.0.as_ptr(), name.as_ptr())) }
    }
}

/// One penalty's score over the folds. It is NaN if some fold stopped before that penalty.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Score {
    /// The mean.
    pub mean: f64,
    /// Its standard error.
    pub standard_error: f64,
}

/// A path fitted on all rows, with each penalty scored on held-out rows.
#[derive(Clone, Debug)]
pub struct CrossValidation {
    path: Path,
    rows: usize,
}

impl CrossValidation {
    /// The fits on all rows.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The number of folds.
    pub fn folds(&self) -> usize {
        self.path.0.count(c"folds")
    }

    /// The penalty with the best `cv_measure`; `None` if a stop left none scored.
    pub fn best_index(&self) -> Option<usize> {
        self.path.0.int(c"best_index").try_into().ok()
    }

    /// The largest penalty within one standard error of the best.
    pub fn one_se_index(&self) -> Option<usize> {
        self.path.0.int(c"one_se_index").try_into().ok()
    }

    /// The fit at [`best_index`](Self::best_index).
    pub fn best_fit(&self) -> Result<Fit, Error> {
        self.chosen(self.best_index())
    }

    /// The fit at [`one_se_index`](Self::one_se_index).
    pub fn one_se_fit(&self) -> Result<Fit, Error> {
        self.chosen(self.one_se_index())
    }

    /// Each row's fold; `None` for a row of weight 0.
    pub fn row_folds(&self) -> Vec<Option<usize>> {
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        let folds = unsafe { copy_array!(self.rows, vrs_path_folds(self.path.0.as_ptr())) };
        folds.into_iter().map(|fold| fold.try_into().ok()).collect()
    }

    /// Each row's margins at the penalty `index`, under the fit that held it out; NaN for a row of
    /// weight 0. This needs [`keep_predictions`](crate::Options::keep_predictions).
    pub fn held_out_margins<A: FromRows>(&self, index: usize) -> Result<A, Error> {
        let outputs = self.path.fit(index)?.model.outputs();
        let (path, index) = (self.path.0.as_ptr(), ffi::size("index", index)?);
        let length = self.rows.saturating_mul(outputs);
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        let margins = unsafe { get_array!(length, vrs_path_predictions(path, index)) }?;
        A::from_rows(self.rows, outputs, margins)
    }

    /// One score a penalty. It is an error if the loss does not have `measure`.
    pub fn scores(&self, measure: CvMeasure) -> Result<Vec<Score>, Error> {
        let column = |suffix| {
            let name = ffi::c_text(&format!("cv_{}{suffix}", measure.name()))?;
            self.path.values(&name)
        };
        let pairs = column("")?.into_iter().zip(column("_se")?);
        let score = |(mean, standard_error)| Score {
            mean,
            standard_error,
        };
        Ok(pairs.map(score).collect())
    }

    pub(crate) fn new(handle: Handle<sys::vrs_path>, rows: usize) -> Self {
        let path = Path::from_handle(handle);
        Self { path, rows }
    }

    fn chosen(&self, index: Option<usize>) -> Result<Fit, Error> {
        let message = "no penalty was scored in every fold";
        let index = index.ok_or_else(|| Error::new(ErrorKind::Unsupported, message))?;
        self.path.fit(index)
    }
}
