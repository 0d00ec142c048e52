//! Failures and early stops.

use std::fmt;

use crate::sys;

/// Why a fit ended before it converged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Stop {
    /// The `max_passes` limit was reached.
    MaxPasses,
    /// The `max_seconds` limit was reached.
    MaxSeconds,
    /// A closure asked to stop.
    Cancelled,
    /// No more progress, as with a tolerance below rounding error.
    Stalled,
    /// No minimum is attained, as with separable data and no penalty.
    NoMinimum,
    /// A method with a fixed step left the finite numbers.
    Diverged,
    /// A reason that a later library added.
    Other,
    /// Doubles cannot hold a model within the tolerance, since columns nearly cancel.
    IllConditioned,
}

impl Stop {
    pub(crate) fn from_status(status: i32) -> Option<Self> {
        Some(match status {
            i32::MIN..=sys::VRS_OK => return None,
            sys::VRS_STOPPED_MAX_PASSES => Self::MaxPasses,
            sys::VRS_STOPPED_MAX_SECONDS => Self::MaxSeconds,
            sys::VRS_STOPPED_CANCELLED => Self::Cancelled,
            sys::VRS_STOPPED_STALLED => Self::Stalled,
            sys::VRS_STOPPED_NO_MINIMUM => Self::NoMinimum,
            sys::VRS_STOPPED_DIVERGED => Self::Diverged,
            sys::VRS_STOPPED_ILL_CONDITIONED => Self::IllConditioned,
            _ => Self::Other,
        })
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::MaxPasses => "max_passes",
            Self::MaxSeconds => "max_seconds",
            Self::Cancelled => "cancelled",
            Self::Stalled => "stalled",
            Self::NoMinimum => "no_minimum",
            Self::Diverged => "diverged",
            Self::Other => "other",
            Self::IllConditioned => "ill_conditioned",
        })
    }
}

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A bad length, size or position.
    Argument,
    /// A bad matrix, label, weight or offset.
    Data,
    /// An unknown option, a bad value, or options that conflict.
    Option,
    /// An allocation failed, or would exceed `max_memory`.
    Memory,
    /// A file or stream could not be read or written.
    Io,
    /// Malformed LIBSVM text or a damaged model.
    Format,
    /// A closure's result was not finite at the start, or a source of Arrow batches failed.
    Callback,
    /// The input exceeds a limit of the library.
    Limit,
    /// The machine, method or model cannot do what was asked.
    Unsupported,
    /// A worker thread could not be started.
    Thread,
    /// A fault in the library.
    Internal,
    /// With the `dlopen` feature, the library could not be loaded.
    Load,
    /// A fit stopped early, and its [`FitError`] was turned into an [`Error`].
    Stopped(Stop),
    /// A kind that a later library added.
    Other,
}

/// A failure. Its message names the value, the place and the rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    pub(crate) fn argument(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Argument, message)
    }

    pub(crate) fn from_status(status: i32, message: String) -> Self {
        let kind = match status {
            sys::VRS_ERROR_ARGUMENT => ErrorKind::Argument,
            sys::VRS_ERROR_DATA => ErrorKind::Data,
            sys::VRS_ERROR_OPTION => ErrorKind::Option,
            sys::VRS_ERROR_MEMORY => ErrorKind::Memory,
            sys::VRS_ERROR_IO => ErrorKind::Io,
            sys::VRS_ERROR_FORMAT => ErrorKind::Format,
            sys::VRS_ERROR_CALLBACK => ErrorKind::Callback,
            sys::VRS_ERROR_LIMIT => ErrorKind::Limit,
            sys::VRS_ERROR_UNSUPPORTED => ErrorKind::Unsupported,
            sys::VRS_ERROR_THREAD => ErrorKind::Thread,
            sys::VRS_ERROR_INTERNAL => ErrorKind::Internal,
            _ => ErrorKind::Other,
        };
        Self { kind, message }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<sys::LoadError> for Error {
    fn from(error: sys::LoadError) -> Self {
        Self::new(ErrorKind::Load, error.to_string())
    }
}

/// A fit that did not converge. `T` is what it would have returned.
///
/// ```
/// # use vrsolver::{Data, FitError, Matrix, Options, Stop};
/// let separable = Data::new(Matrix::row_major(2, 1, &[-1.0, 1.0])?, &[0.0, 1.0])?;
/// let result = Options::new().l2(0.0).fit(&separable);
/// assert!(matches!(result, Err(FitError::Stopped { reason: Stop::NoMinimum, .. })));
///
/// let best = result.or_else(FitError::into_best)?;
/// assert_eq!(best.model.stop(), Some(Stop::NoMinimum));
/// # Ok::<(), vrsolver::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FitError<T> {
    /// The fit failed, and has no result.
    Failed(Error),
    /// The fit stopped early.
    Stopped {
        /// Why it stopped.
        reason: Stop,
        /// The reason in words, with numbers.
        message: String,
        /// The best result found.
        best: T,
    },
}

impl<T> FitError<T> {
    /// Accepts a result that did not converge.
    pub fn into_best(self) -> Result<T, Error> {
        match self {
            Self::Failed(error) => Err(error),
            Self::Stopped { best, .. } => Ok(best),
        }
    }
}

impl<T> fmt::Display for FitError<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed(error) => error.fmt(formatter),
            Self::Stopped { message, .. } => write!(formatter, "not converged: {message}"),
        }
    }
}

impl<T: fmt::Debug> std::error::Error for FitError<T> {}

impl<T> From<Error> for FitError<T> {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl<T> From<FitError<T>> for Error {
    fn from(error: FitError<T>) -> Self {
        match error {
            FitError::Failed(error) => error,
            FitError::Stopped { reason, .. } => {
                Self::new(ErrorKind::Stopped(reason), error.to_string())
            }
        }
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}
