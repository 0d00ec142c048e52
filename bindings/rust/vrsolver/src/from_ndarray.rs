//! Matrices from `ndarray`.

use ndarray::{ArrayBase, ArrayView2, Ix2};

use crate::{sys, Error, ErrorKind, Matrix, Value};

/// Takes any strides. Contiguous rows are borrowed; anything else is copied once.
impl<'a, V: Value> TryFrom<ArrayView2<'a, V>> for Matrix<'a> {
    type Error = Error;

    fn try_from(view: ArrayView2<'a, V>) -> Result<Self, Error> {
        let (rows, cols) = view.dim();
        let (down, across) = (view.strides()[0], view.strides()[1]);
        let by_rows = line_stride((rows, down), (cols, across));
        let by_cols = line_stride((cols, across), (rows, down));
        let (layout, stride) = match (by_rows, by_cols) {
            (Some(stride), _) => (sys::VRS_LAYOUT_ROW_MAJOR, stride),
            (_, Some(stride)) => (sys::VRS_LAYOUT_COL_MAJOR, stride),
            _ => return gather(view),
        };
        // SAFETY: this layout and stride describe exactly the view's elements.
        let mut matrix = unsafe { Self::from_values(layout, (rows, cols), view.as_ptr()) }?;
        matrix.raw.stride = stride as i64;
        Ok(matrix)
    }
}

/// As for a view.
impl<'a, V: Value, S: ndarray::Data<Elem = V>> TryFrom<&'a ArrayBase<S, Ix2>> for Matrix<'a> {
    type Error = Error;

    fn try_from(array: &'a ArrayBase<S, Ix2>) -> Result<Self, Error> {
        array.view().try_into()
    }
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

fn gather<'a, V: Value>(view: ArrayView2<'_, V>) -> Result<Matrix<'a>, Error> {
    let mut values = Vec::new();
    values.try_reserve_exact(view.len()).map_err(|_| {
        let message = format!("cannot allocate {} values", view.len());
        Error::new(ErrorKind::Memory, message)
    })?;
    values.extend(view.iter().copied());
    let layout = sys::VRS_LAYOUT_ROW_MAJOR;
    // SAFETY: `values` holds the packed rows, and its buffer stays put when it moves into the matrix.
    let mut matrix = unsafe { Matrix::from_values::<V>(layout, view.dim(), values.as_ptr()) }?;
    matrix.storage = Some(Box::new(values));
    Ok(matrix)
}
