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
//! best point found.
//!
//! | for | see |
//! |---|---|
//! | labels that are not `&[f64]` | [`Data::labelled`], [`Classes`] |
//! | named columns and categories | [`Table`] |
//! | paths and cross-validation | [`Options::fit_path`], [`Options::cross_validate`] |
//! | standard errors | [`Options::infer`] |
//! | progress, cancelling, your own loss, finite sums | [`Solver`] |
//!
//! | feature | effect |
//! |---|---|
//! | `sprs` | [`Matrix`] from `sprs` matrices and views |
//! | `ndarray` | [`Matrix`] from arrays and views of `ndarray` 0.15 to 0.17, and [results](FromRows) as arrays |
//! | `ndarray_0_15`, `ndarray_0_16`, `ndarray_0_17` | the same for one version, which compiles sooner |
//! | `arrow` | [`Table`] from record batches of `arrow` 60 |
//! | `serde` | models, options and classes can be stored, and results written out |
//! | `vendored` | build the bundled library even if one is installed |
//! | `dlopen` | load the shared library at run time; with `vendored`, only if `sys::load` asks |

#![warn(missing_docs, missing_debug_implementations)]

#[macro_use]
mod macros;

mod callbacks;
mod choices;
mod classes;
mod columns;
mod data;
mod error;
mod ffi;
#[cfg(feature = "arrow")]
mod from_arrow;
#[cfg(any(
    feature = "ndarray_0_15",
    feature = "ndarray_0_16",
    feature = "ndarray_0_17"
))]
mod from_ndarray;
#[cfg(feature = "sprs")]
mod from_sprs;
mod hints;
mod inference;
mod matrix;
mod model;
mod numbers;
mod options;
mod path;
mod predict;
mod report;
mod rows;
#[cfg(feature = "serde")]
mod serialize;
mod settings;
mod solver;
mod table;

pub use callbacks::Row;
pub use choices::{Averaging, ClassWeight, CvMeasure, InstructionSet, Loss, Method, Role, Ties};
pub use classes::Classes;
pub use columns::{Column, ColumnKind, Term};
pub use data::{Data, IndexBase};
pub use error::{Error, ErrorKind, FitError, Stop};
pub use inference::{Covariance, Estimate, Inference};
pub use matrix::{Index, Matrix, Value};
pub use model::{Coefficient, HazardStep, Model};
pub use numbers::{Label, Number};
pub use options::Options;
pub use path::{CrossValidation, Path, Score};
pub use predict::Prediction;
pub use report::{Certificate, Record, Report};
pub use rows::FromRows;
pub use solver::{Fit, Minimum, Solver};
pub use table::{Table, Text};

/// The version of `arrow-array` whose batches a [`Table`] takes.
#[cfg(feature = "arrow")]
pub use arrow_array;
/// The raw C interface.
pub use vrsolver_sys as sys;

/// The version of the library in use, as "MAJOR.MINOR.PATCH".
pub fn library_version() -> Result<&'static str, Error> {
    sys::ensure_loaded()?;
    // SAFETY: the text is static.
    Ok(unsafe { ffi::text(sys::vrs_version()) })
}
