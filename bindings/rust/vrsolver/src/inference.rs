//! Standard errors, tests and summary statistics of an unpenalised fit.

use std::ffi::CStr;
use std::sync::Arc;
use std::{fmt, ptr};

use crate::ffi::{self, Handle};
use crate::{sys, Data, Error, FitError, FromRows, Model, Solver};

/// How the covariance of the estimates is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(i32)]
pub enum Covariance {
    /// The dispersion times the inverse of the information, as R's `vcov`.
    #[default]
    Model = sys::VRS_COVARIANCE_MODEL,
    /// The sandwich of the rows' scores, known as HC0.
    Robust = sys::VRS_COVARIANCE_ROBUST,
    /// The sandwich of each cluster's summed scores. The clusters are those of
    /// [`Data::with_clusters`], or else a table's [`Role::Cluster`](crate::Role::Cluster).
    Clustered = sys::VRS_COVARIANCE_CLUSTERED,
}

/// A coefficient or an intercept, with its test. The three statistics are NaN if it is aliased, or
/// is the intercept of a model that has none.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Estimate {
    /// The name of its [`Term`](crate::Term), or `x0`, `x1`, ... for a matrix; or `(intercept)`.
    pub name: String,
    /// Its output; for a multinomial model, the position of its class.
    pub output: usize,
    /// Its column; `None` for the intercept.
    pub column: Option<usize>,
    /// Its value.
    pub value: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// The value over its standard error.
    pub statistic: f64,
    /// The two-sided p-value.
    pub p_value: f64,
    /// Whether the intercept and earlier columns already span its column.
    pub aliased: bool,
}

/// The covariance of a fit's estimates, and its summary statistics. It displays as a table. Clones
/// share memory.
#[derive(Clone)]
pub struct Inference {
    handle: Arc<Handle<sys::vrs_inference>>,
    model: Model,
}

impl Solver<'_> {
    /// Finds the standard errors of `model`, which these options fitted on `data`. The default `l2`
    /// is a penalty and is refused, so fit with `.l2(0.0)`.
    pub fn infer(
        &mut self,
        model: &Model,
        data: &Data<'_>,
        covariance: Covariance,
    ) -> Result<Inference, FitError<Inference>> {
        let clusters = data.clusters.as_deref();
        let clusters = ffi::or_null(clusters.filter(|_| covariance == Covariance::Clustered));
        self.run(|options, _| {
            let (data, kind, mut out) = (data.as_ptr(), covariance as i32, ptr::null_mut());
            let (fitted, model) = (model.as_ptr(), model.clone());
            // SAFETY: the handles are live, any clusters are one a row, and the output is new
            // unless the call fails.
            unsafe {
                let outcome = solve!(vrs_infer(fitted, data, options, kind, clusters, &mut out))?;
                let handle = Arc::new(Handle::own(out));
                outcome.with(Inference { handle, model })
            }
        })
    }
}

impl Inference {
    /// For each output in turn, its coefficients and then its intercept.
    pub fn estimates(&self) -> Vec<Estimate> {
        let [values, errors, statistics, p_values, aliased] = [
            c"estimate",
            c"standard_error",
            c"statistic",
            c"p_value",
            c"aliased",
        ]
        .map(|name| self.values(name));
        let (terms, cols) = (self.model.terms(), self.model.cols());
        let name = |j: usize| {
            terms
                .get(j)
                .map_or_else(|| format!("x{j}"), |term| term.name.into())
        };
        let estimate = |k: usize| {
            let column = Some(k % (cols + 1)).filter(|&j| j < cols);
            Estimate {
                name: column.map_or_else(|| "(intercept)".into(), name),
                output: k / (cols + 1),
                column,
                value: values[k],
                standard_error: errors[k],
                statistic: statistics[k],
                p_value: p_values[k],
                aliased: aliased[k] != 0.0,
            }
        };
        (0..values.len()).map(estimate).collect()
    }

    /// The covariance: a square in the order of [`estimates`](Self::estimates).
    #[doc(alias = "vcov")]
    pub fn covariance<A: FromRows>(&self) -> Result<A, Error> {
        let side = self.count(c"estimates");
        let length = side.saturating_mul(side);
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        let values = unsafe { get_array!(length, vrs_inference_covariance(self.handle.as_ptr())) }?;
        A::from_rows(side, side, values)
    }

    /// The number of rows that have weight.
    pub fn rows(&self) -> usize {
        self.count(c"rows")
    }

    /// The number of estimates that the data determine.
    pub fn rank(&self) -> usize {
        self.count(c"rank")
    }

    getters! {
        /// The degrees of freedom of the [`deviance`](Self::deviance).
        residual_df: real f64,
        /// The degrees of freedom of the [`null_deviance`](Self::null_deviance).
        null_df: real f64,
        /// The degrees of freedom of the t distribution of the statistics; infinite for the normal.
        test_df: real f64,
        /// The dispersion: 1, or Pearson's estimate, or NaN for a loss that is no likelihood.
        dispersion: real f64,
        /// Twice the summed, weighted loss.
        deviance: real f64,
        /// The deviance of the best intercepts alone, beside the offsets.
        null_deviance: real f64,
        /// The log-likelihood; NaN if the loss has none.
        log_likelihood: real f64,
        /// Akaike's information criterion; NaN if the loss has no likelihood.
        aic: real f64,
    }

    fn values(&self, name: &CStr) -> Vec<f64> {
        let (handle, length) = (self.handle.as_ptr(), self.count(c"estimates"));
        // SAFETY: the handle is live, the name terminated, and the buffer goes with its capacity.
        unsafe { copy_array!(length, vrs_inference_values(handle, name.as_ptr())) }
    }

    fn count(&self, name: &CStr) -> usize {
        self.handle.real(name) as usize
    }

    /// The estimates to display. Those of a multinomial model are named by their class too.
    fn lines(&self) -> Vec<Estimate> {
        let (classes, names) = (self.model.classes(), self.model.class_names());
        let mut lines = self.estimates();
        lines.retain(|it| it.column.is_some() || it.value != 0.0 || !it.standard_error.is_nan());
        for line in lines.iter_mut().filter(|_| self.model.outputs() > 1) {
            line.name = match names.get(line.output) {
                Some(class) => format!("{class}: {}", line.name),
                None => format!("{}: {}", classes[line.output], line.name),
            };
        }
        lines
    }
}

impl fmt::Display for Inference {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.lines();
        let width = lines
            .iter()
            .map(|line| line.name.chars().count())
            .max()
            .unwrap_or(0);
        write!(
            formatter,
            "{:width$}    estimate  std. error  statistic    p-value",
            ""
        )?;
        for line in lines {
            write!(formatter, "\n{:width$} ", line.name)?;
            if line.aliased {
                write!(formatter, "{:>11}", "aliased")?;
                continue;
            }
            write!(
                formatter,
                "{:>11.4e} {:>11.4e} {:>10.2} {:>10.1e}",
                line.value, line.standard_error, line.statistic, line.p_value
            )?;
        }
        Ok(())
    }
}

debug_with!(Inference: rows, rank, deviance);
