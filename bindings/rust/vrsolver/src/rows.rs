//! The forms in which a table of results can be had.

use crate::Error;

pub(crate) mod sealed {
    use crate::Error;

    pub trait Build: Sized {
        /// `values` holds `rows` rows of `cols`, one after the other.
        fn from_rows(rows: usize, cols: usize, values: Vec<f64>) -> Result<Self, Error>;
    }
}

/// A type that rows of results can be returned as.
///
/// | type | holds |
/// |---|---|
/// | `Vec<f64>` | the rows, one after the other |
/// | `Vec<Vec<f64>>` | a vector for each row |
/// | `ndarray::Array2<f64>` | the rows |
/// | `ndarray::Array1<f64>` | the only column or the only row; more is an error |
pub trait FromRows: sealed::Build {}
impl<T: sealed::Build> FromRows for T {}

impl sealed::Build for Vec<f64> {
    fn from_rows(_: usize, _: usize, values: Vec<f64>) -> Result<Self, Error> {
        Ok(values)
    }
}

impl sealed::Build for Vec<Vec<f64>> {
    fn from_rows(rows: usize, cols: usize, values: Vec<f64>) -> Result<Self, Error> {
        Ok((0..rows)
            .map(|i| values[i * cols..][..cols].to_vec())
            .collect())
    }
}
