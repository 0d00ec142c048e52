//! Descriptions of the caller's buffers, with their lengths checked.

use std::marker::PhantomData;
use std::mem::size_of;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::{ffi, sys, Error};

mod sealed {
    use super::{RefUnwindSafe, UnwindSafe};

    pub trait Element: Copy + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
        const TYPE: i32;
    }
}

/// A type of matrix value: `f64` or `f32`.
pub trait Value: sealed::Element {}

/// A type of sparse offset or index: any integer of 32 or 64 bits.
///
/// The library reads an unsigned type as signed, so a value with its top bit set is refused as
/// negative.
pub trait Index: sealed::Element + TryInto<usize> + std::fmt::Display {}

macro_rules! elements {
    ($kind:ident: $($type:ty),+ => $narrow:ident, $wide:ident) => {$(
        impl $kind for $type {}
        impl sealed::Element for $type {
            const TYPE: i32 = match size_of::<$type>() {
                4 => sys::$narrow,
                8 => sys::$wide,
                _ => panic!("elements have 32 or 64 bits"),
            };
        }
    )+};
}
elements!(Value: f32, f64 => VRS_TYPE_FLOAT32, VRS_TYPE_FLOAT64);
elements!(Index: i32, u32, i64, u64, isize, usize => VRS_TYPE_INT32, VRS_TYPE_INT64);

/// Owned buffers, kept alive for the pointers into them.
pub(crate) type Storage = Arc<dyn Send + Sync + UnwindSafe + RefUnwindSafe>;

/// A matrix to make [`Data`](crate::Data) of. Indices count from 0.
///
/// It borrows its buffers for `'a`, or owns them as a `Matrix<'static>`. Clones share them.
#[derive(Clone)]
pub struct Matrix<'a> {
    /// Points into `storage` or into buffers borrowed for `'a`, which cover what it describes.
    pub(crate) raw: sys::vrs_matrix,
    pub(crate) storage: Option<Storage>,
    buffers: PhantomData<&'a ()>,
}

// SAFETY: the pointers stand for shared slices of numbers.
unsafe impl Send for Matrix<'_> {}
// SAFETY: as above.
unsafe impl Sync for Matrix<'_> {}

impl<'a> Matrix<'a> {
    /// Compressed sparse rows. Indices may come in any order within a row; duplicates are summed.
    pub fn csr<O: Index, I: Index, V: Value>(
        rows: usize,
        cols: usize,
        offsets: &'a [O],
        indices: &'a [I],
        values: &'a [V],
    ) -> Result<Self, Error> {
        Self::sparse(sys::VRS_LAYOUT_CSR, (rows, cols), offsets, indices, values)
    }

    /// Compressed sparse columns.
    pub fn csc<O: Index, I: Index, V: Value>(
        rows: usize,
        cols: usize,
        offsets: &'a [O],
        indices: &'a [I],
        values: &'a [V],
    ) -> Result<Self, Error> {
        Self::sparse(sys::VRS_LAYOUT_CSC, (rows, cols), offsets, indices, values)
    }

    /// Dense, with element (i, j) at `values[i * cols + j]`.
    pub fn row_major<V: Value>(rows: usize, cols: usize, values: &'a [V]) -> Result<Self, Error> {
        Self::packed(sys::VRS_LAYOUT_ROW_MAJOR, (rows, cols), values)
    }

    /// Dense, with element (i, j) at `values[j * rows + i]`.
    pub fn col_major<V: Value>(rows: usize, cols: usize, values: &'a [V]) -> Result<Self, Error> {
        Self::packed(sys::VRS_LAYOUT_COL_MAJOR, (rows, cols), values)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.raw.rows as usize
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.raw.cols as usize
    }

    pub(crate) fn sparse<O: Index, I: Index, V: Value>(
        layout: i32,
        (rows, cols): (usize, usize),
        offsets: &'a [O],
        indices: &'a [I],
        values: &'a [V],
    ) -> Result<Self, Error> {
        let (lines, name) = match layout {
            sys::VRS_LAYOUT_CSR => (rows, "rows"),
            _ => (cols, "columns"),
        };
        if offsets.len().checked_sub(1) != Some(lines) {
            return Err(Error::argument(format!(
                "offsets has {} values; it needs one more than the {lines} {name}",
                offsets.len()
            )));
        }
        if indices.len() != values.len() {
            return Err(Error::argument(format!(
                "indices has {} entries and values has {}; they must be equally long",
                indices.len(),
                values.len()
            )));
        }
        // `capacity` alone would not do: C takes 0 to mean unknown.
        let overruns = |offset: &O| (*offset).try_into().map_or(true, |at| at > values.len());
        if let Some(position) = offsets.iter().position(overruns) {
            return Err(Error::argument(format!(
                "offsets[{position}] is {}; it must be from 0 to the {} stored values",
                offsets[position],
                values.len()
            )));
        }
        // SAFETY: the offsets lie within both slices, and the remaining pointers are set below.
        let mut matrix = unsafe { Self::from_values(layout, (rows, cols), values.as_ptr()) }?;
        matrix.raw.capacity = ffi::count(values);
        matrix.raw.offset_type = O::TYPE;
        matrix.raw.offsets = offsets.as_ptr().cast();
        matrix.raw.index_type = I::TYPE;
        matrix.raw.indices = indices.as_ptr().cast();
        Ok(matrix)
    }

    fn packed<V: Value>(
        layout: i32,
        (rows, cols): (usize, usize),
        values: &'a [V],
    ) -> Result<Self, Error> {
        if rows.checked_mul(cols) != Some(values.len()) {
            return Err(Error::argument(format!(
                "values has {} elements; it needs {rows} x {cols}",
                values.len()
            )));
        }
        // SAFETY: the slice holds exactly the matrix.
        unsafe { Self::from_values(layout, (rows, cols), values.as_ptr()) }
    }

    /// # Safety
    /// Once the caller has set the other fields, every element that they describe must be readable
    /// and unchanged for `'a`.
    pub(crate) unsafe fn from_values<V: Value>(
        layout: i32,
        (rows, cols): (usize, usize),
        values: *const V,
    ) -> Result<Self, Error> {
        let raw = sys::vrs_matrix {
            layout,
            value_type: V::TYPE,
            rows: ffi::size("rows", rows)?,
            cols: ffi::size("cols", cols)?,
            values: values.cast(),
            ..blank!(vrs_matrix)
        };
        Ok(Self {
            raw,
            storage: None,
            buffers: PhantomData,
        })
    }
}

impl Matrix<'static> {
    /// [`csr`](Self::csr), taking the buffers.
    pub fn csr_owned<O: Index, I: Index, V: Value>(
        rows: usize,
        cols: usize,
        offsets: Vec<O>,
        indices: Vec<I>,
        values: Vec<V>,
    ) -> Result<Self, Error> {
        Self::owning((offsets, indices, values), |(offsets, indices, values)| {
            Matrix::csr(rows, cols, offsets, indices, values)
        })
    }

    /// [`csc`](Self::csc), taking the buffers.
    pub fn csc_owned<O: Index, I: Index, V: Value>(
        rows: usize,
        cols: usize,
        offsets: Vec<O>,
        indices: Vec<I>,
        values: Vec<V>,
    ) -> Result<Self, Error> {
        Self::owning((offsets, indices, values), |(offsets, indices, values)| {
            Matrix::csc(rows, cols, offsets, indices, values)
        })
    }

    /// [`row_major`](Self::row_major), taking the buffer.
    pub fn row_major_owned<V: Value>(
        rows: usize,
        cols: usize,
        values: Vec<V>,
    ) -> Result<Self, Error> {
        Self::owning(values, |values| Matrix::row_major(rows, cols, values))
    }

    /// [`col_major`](Self::col_major), taking the buffer.
    pub fn col_major_owned<V: Value>(
        rows: usize,
        cols: usize,
        values: Vec<V>,
    ) -> Result<Self, Error> {
        Self::owning(values, |values| Matrix::col_major(rows, cols, values))
    }

    /// Copies rows of equal length, such as those of a `Vec<Vec<f64>>` or `[[f32; 4]]`.
    pub fn from_rows<V: Value>(
        rows: impl IntoIterator<Item = impl AsRef<[V]>>,
    ) -> Result<Self, Error> {
        let (mut values, mut count, mut width) = (Vec::new(), 0, None);
        for row in rows {
            let row = row.as_ref();
            let cols = *width.get_or_insert(row.len());
            if row.len() != cols {
                return Err(Error::argument(format!(
                    "row {count} has {} values; it needs {cols}, as row 0 has",
                    row.len()
                )));
            }
            values.extend_from_slice(row);
            count += 1;
        }
        Self::row_major_owned(count, width.unwrap_or(0), values)
    }

    /// The matrix that `describe` finds in `owner`, which it keeps.
    pub(crate) fn owning<T: Send + Sync + UnwindSafe + RefUnwindSafe + 'static>(
        owner: T,
        describe: impl for<'b> FnOnce(&'b T) -> Result<Matrix<'b>, Error>,
    ) -> Result<Self, Error> {
        // From here on the owner neither moves nor changes, so what it lent stays valid.
        let owner = Arc::new(owner);
        let Matrix { raw, storage, .. } = describe(&owner)?;
        Ok(Self {
            raw,
            storage: Some(Arc::new((owner, storage))),
            buffers: PhantomData,
        })
    }
}

impl std::fmt::Debug for Matrix<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Matrix({} x {})", self.rows(), self.cols())
    }
}
