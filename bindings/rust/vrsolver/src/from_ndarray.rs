//! Matrices from `ndarray`, and results as its arrays, for each version that a feature names.

use crate::rows::sealed::Build;
use crate::{ffi, sys, Error, Matrix, Value};

macro_rules! conversions {
    ($ndarray:ident) => {
        /// Takes any strides. Contiguous rows are borrowed; anything else is copied once.
        impl<'a, V: Value> TryFrom<$ndarray::ArrayView2<'a, V>> for Matrix<'a> {
            type Error = Error;

            fn try_from(view: $ndarray::ArrayView2<'a, V>) -> Result<Self, Error> {
                let (rows, cols) = view.dim();
                let Some((layout, stride)) = layout_of(view.dim(), view.strides()) else {
                    let mut values = ffi::reserved(view.len())?;
                    values.extend(view.iter().copied());
                    return Matrix::row_major_owned(rows, cols, values);
                };
                // SAFETY: this layout and stride describe exactly the view's elements.
                let mut matrix = unsafe { Self::from_values(layout, view.dim(), view.as_ptr()) }?;
                matrix.raw.stride = stride as i64;
                Ok(matrix)
            }
        }

        /// As for a view.
        impl<'a, V, S> TryFrom<&'a $ndarray::ArrayBase<S, $ndarray::Ix2>> for Matrix<'a>
        where
            V: Value,
            S: $ndarray::Data<Elem = V>,
        {
            type Error = Error;

            fn try_from(array: &'a $ndarray::ArrayBase<S, $ndarray::Ix2>) -> Result<Self, Error> {
                array.view().try_into()
            }
        }

        /// Takes the array. Contiguous rows are not copied.
        impl<V: Value> TryFrom<$ndarray::Array2<V>> for Matrix<'_> {
            type Error = Error;

            fn try_from(array: $ndarray::Array2<V>) -> Result<Self, Error> {
                Matrix::owning(array, |array| array.try_into())
            }
        }

        impl Build for $ndarray::Array2<f64> {
            fn from_rows(rows: usize, cols: usize, values: Vec<f64>) -> Result<Self, Error> {
                Self::from_shape_vec((rows, cols), values)
                    .map_err(|error| Error::argument(error.to_string()))
            }
        }

        impl Build for $ndarray::Array1<f64> {
            fn from_rows(rows: usize, cols: usize, values: Vec<f64>) -> Result<Self, Error> {
                if rows != 1 && cols != 1 {
                    let message = format!("the result is {rows} x {cols}; it needs an Array2");
                    return Err(Error::argument(message));
                }
                Ok(values.into())
            }
        }
    };
}

#[cfg(feature = "ndarray_0_15")]
conversions!(ndarray_0_15);
#[cfg(feature = "ndarray_0_16")]
conversions!(ndarray_0_16);
#[cfg(feature = "ndarray_0_17")]
conversions!(ndarray_0_17);

/// As for a view.
#[cfg(feature = "ndarray_0_17")]
impl<'a, V: Value> TryFrom<&'a ndarray_0_17::ArrayRef2<V>> for Matrix<'a> {
    type Error = Error;

    fn try_from(array: &'a ndarray_0_17::ArrayRef2<V>) -> Result<Self, Error> {
        array.view().try_into()
    }
}

/// The dense layout that has these strides, with its own stride.
fn layout_of((rows, cols): (usize, usize), strides: &[isize]) -> Option<(i32, usize)> {
    let (down, across) = ((rows, strides[0]), (cols, strides[1]));
    let by_rows = line_stride(down, across).map(|stride| (sys::VRS_LAYOUT_ROW_MAJOR, stride));
    by_rows.or(line_stride(across, down).map(|stride| (sys::VRS_LAYOUT_COL_MAJOR, stride)))
}

/// The distance between lines, if each is contiguous and they rise without overlap. The stride of
/// an axis of length 1 is arbitrary.
fn line_stride((lines, stride): (usize, isize), (length, step): (usize, isize)) -> Option<usize> {
    if length > 1 && step != 1 {
        return None;
    }
    if lines <= 1 {
        return Some(length);
    }
    usize::try_from(stride).ok().filter(|&at| at >= length)
}
