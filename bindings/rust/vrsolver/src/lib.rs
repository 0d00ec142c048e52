//! Regularised linear models and convex finite sums, with nothing to tune.
//!
//! A linear fit minimises the weighted mean of a [`Loss`] plus `l2/2 |w|^2 + l1 |w|_1`, with an
//! unpenalised intercept.
//!
//! ```
//! use vrsolver::{Data, Loss, Matrix, Options, Prediction};
//!
//! let x = [-2.0, -1.0, 1.0, 2.0];
//! let data = Data::new(Matrix::row_major(4, 1, &x)?, &[0.0, 0.0, 1.0, 1.0])?;
//! let fit = Options::new().loss(Loss::Logistic).l2(0.1).fit(&data)?;
//!
//! assert!(fit.report.gap() <= 1e-8 * fit.report.objective());
//! assert_eq!(fit.model.predict(&data, Prediction::Class)?, [0.0, 0.0, 1.0, 1.0]);
//! # Ok::<(), vrsolver::Error>(())
//! ```
//!
//! `Ok` always means converged. A fit that stopped early is a [`FitError`], which still holds the
//! best point found. [`Solver`] adds closures, paths, cross-validation and finite sums.
//!
//! | feature | effect |
//! |---|---|
//! | `sprs` | [`Matrix`] from `sprs` matrices and views |
//! | `ndarray` | [`Matrix`] from `ndarray` arrays and views |
//! | `vendored` | build the bundled library even if one is installed |
//! | `dlopen` | load the shared library at run time |

#![warn(missing_docs, missing_debug_implementations)]

mod callbacks;
mod choices;
mod data;
mod error;
mod ffi;
#[cfg(feature = "ndarray")]
mod from_ndarray;
#[cfg(feature = "sprs")]
mod from_sprs;
mod matrix;
mod model;
mod options;
mod path;
mod report;
mod solver;

pub use callbacks::Row;
pub use choices::{Averaging, CvMeasure, InstructionSet, Loss, Method};
pub use data::{Data, IndexBase};
pub use error::{Error, ErrorKind, FitError, Stop};
pub use matrix::{Index, Matrix, Value};
pub use model::{Model, Prediction};
pub use options::Options;
pub use path::{CrossValidation, Path, Score};
pub use report::{Certificate, Record, Report};
pub use solver::{Fit, Minimum, Solver};
/// The raw C interface.
pub use vrsolver_sys as sys;

/// The version of the library in use, as "MAJOR.MINOR.PATCH".
pub fn library_version() -> Result<&'static str, Error> {
    sys::ensure_loaded()?;
    // SAFETY: the text is static.
    Ok(unsafe { ffi::text(sys::vrs_version()) })
}
