//! Matrices from `sprs`.

use std::sync::Arc;

use sprs::{CsMatI, CsMatViewI, SpIndex};

use crate::{sys, Error, Index, Matrix, Value};

/// Takes CSR or CSC. Of a sliced view, only the offsets are copied.
impl<'a, V, I, O> TryFrom<CsMatViewI<'a, V, I, O>> for Matrix<'a>
where
    V: Value,
    I: Index + SpIndex,
    O: Index + SpIndex,
{
    type Error = Error;

    fn try_from(view: CsMatViewI<'a, V, I, O>) -> Result<Self, Error> {
        let layout = if view.is_csr() {
            sys::VRS_LAYOUT_CSR
        } else {
            sys::VRS_LAYOUT_CSC
        };
        let shape = view.shape();
        let (offsets, indices, values) = view.into_raw_storage();
        let Some(&first) = offsets.first().filter(|first| first.index() != 0) else {
            return Self::sparse(layout, shape, offsets, indices, values);
        };
        // A slice keeps its parent's offsets, though its indices and values start at its own first.
        let rebased: Vec<O> = offsets.iter().map(|&offset| offset - first).collect();
        // SAFETY: the buffer stays put when `rebased` moves into the matrix, which outlives its
        // use.
        let offsets = unsafe { std::slice::from_raw_parts(rebased.as_ptr(), rebased.len()) };
        let mut matrix = Self::sparse(layout, shape, offsets, indices, values)?;
        matrix.storage = Some(Arc::new(rebased));
        Ok(matrix)
    }
}

/// As for a view.
impl<'a, V, I, O> TryFrom<&'a CsMatI<V, I, O>> for Matrix<'a>
where
    V: Value,
    I: Index + SpIndex,
    O: Index + SpIndex,
{
    type Error = Error;

    fn try_from(matrix: &'a CsMatI<V, I, O>) -> Result<Self, Error> {
        matrix.view().try_into()
    }
}

/// Takes the matrix, with no copy.
impl<V, I, O> TryFrom<CsMatI<V, I, O>> for Matrix<'_>
where
    V: Value,
    I: Index + SpIndex,
    O: Index + SpIndex,
{
    type Error = Error;

    fn try_from(matrix: CsMatI<V, I, O>) -> Result<Self, Error> {
        Matrix::owning(matrix, |matrix| matrix.try_into())
    }
}
