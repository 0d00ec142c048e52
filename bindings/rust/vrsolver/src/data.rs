//! Validated rows with their labels, weights and offsets.

use std::marker::PhantomData;
use std::{fmt, io, ptr};

use crate::callbacks::{Barrier, Reader};
use crate::ffi::{self, Handle};
use crate::matrix::Storage;
use crate::{numbers, sys, Error, ErrorKind, Matrix, Number};

/// Copies slices of one length into `$data`, through the function `$set`, and returns the data.
macro_rules! with {
    ($data:ident, $set:ident, $first:ident $(, $second:ident)?) => {{
        let (data, count) = ($data.handle.as_mut_ptr(), ffi::count(&$first[..]));
        // SAFETY: the handle is ours alone, and the caller has checked that the lengths agree.
        unsafe { call!($set(data, $first.as_ptr(), $($second.as_ptr(),)? count)) }.map(|()| $data)
    }};
}

/// Where the column indices of LIBSVM text start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(i32)]
pub enum IndexBase {
    /// At 0 if any index is 0 or a comment says so, and otherwise at 1.
    #[default]
    Auto = sys::VRS_INDEX_BASE_AUTO,
    /// At 0.
    Zero = 0,
    /// At 1.
    One = 1,
}

impl IndexBase {
    pub(crate) fn from_raw(base: i64) -> Self {
        match base {
            0 => Self::Zero,
            1 => Self::One,
            _ => Self::Auto,
        }
    }
}

/// A validated matrix with its labels, weights and offsets. Many threads may fit it at once.
///
/// Data made of an owned matrix, a [`Table`](crate::Table) or text is `Data<'static>`. Otherwise
/// sorted CSR and row-major buffers are borrowed with no copy, so data cannot outlive them:
///
/// ```compile_fail,E0505
/// # use vrsolver::{Data, Matrix};
/// let values = vec![1.0, 2.0];
/// let data = Data::new(Matrix::row_major(2, 1, &values)?, &[0.0, 1.0])?;
/// drop(values);
/// assert_eq!(data.rows(), 2);
/// # Ok::<(), vrsolver::Error>(())
/// ```
///
/// Nor can they change while it is in use:
///
/// ```compile_fail,E0502
/// # use vrsolver::{Data, Matrix};
/// let mut values = vec![1.0, 2.0];
/// let data = Data::new(Matrix::row_major(2, 1, &values)?, &[0.0, 1.0])?;
/// values[0] = 3.0;
/// assert_eq!(data.rows(), 2);
/// # Ok::<(), vrsolver::Error>(())
/// ```
///
/// In the right order, the same lines compile:
///
/// ```
/// # use vrsolver::{Data, Matrix};
/// let mut values = vec![1.0, 2.0];
/// let data = Data::new(Matrix::row_major(2, 1, &values)?, &[0.0, 1.0])?;
/// assert_eq!(data.rows(), 2);
/// values[0] = 3.0;
/// drop(values);
/// # Ok::<(), vrsolver::Error>(())
/// ```
pub struct Data<'a> {
    pub(crate) handle: Handle<sys::vrs_data>,
    /// Each row's cluster. They are kept here because `vrs_infer` takes them as an argument.
    pub(crate) clusters: Option<Vec<i32>>,
    _storage: Option<Storage>,
    buffers: PhantomData<&'a ()>,
}

impl<'a> Data<'a> {
    /// Validates `matrix`, and copies in one label a row.
    ///
    /// `matrix` is a [`Matrix`] or, with the matching feature, an `ndarray` or `sprs` matrix:
    /// owned, viewed or by reference. For labels that are not a slice of `f64`, see
    /// [`labelled`](Self::labelled).
    pub fn new<M>(matrix: M, labels: &[f64]) -> Result<Self, Error>
    where
        M: TryInto<Matrix<'a>>,
        Error: From<M::Error>,
    {
        Self::from_matrix(matrix.try_into()?, Some(labels))
    }

    /// [`new`](Self::new) for labels of any [`Number`] type, in any array, collection or iterator.
    /// For text and enums, see [`Classes`](crate::Classes).
    ///
    /// ```
    /// # use vrsolver::{Data, Matrix, Options};
    /// let x = Matrix::from_rows([[-2.0], [-1.0], [1.0], [2.0]])?;
    /// let data = Data::labelled(x, [false, false, true, true])?;
    /// let model = Options::new().fit(&data)?.model;
    /// assert_eq!(model.predict_labels::<bool>(&data)?, [false, false, true, true]);
    /// # Ok::<(), vrsolver::Error>(())
    /// ```
    pub fn labelled<M>(
        matrix: M,
        labels: impl IntoIterator<Item = impl Number>,
    ) -> Result<Self, Error>
    where
        M: TryInto<Matrix<'a>>,
        Error: From<M::Error>,
    {
        Self::new(matrix, &numbers::exact("labels", labels)?)
    }

    /// Data that is only predicted on, or that takes its labels from
    /// [`with_counts`](Self::with_counts).
    pub fn unlabelled<M>(matrix: M) -> Result<Self, Error>
    where
        M: TryInto<Matrix<'a>>,
        Error: From<M::Error>,
    {
        Self::from_matrix(matrix.try_into()?, None)
    }

    /// Copies in one weight a row: finite and not negative. A weight of 0 drops its row.
    #[doc(alias("weights", "wts", "sample_weight"))]
    pub fn with_weights(mut self, weights: &[f64]) -> Result<Self, Error> {
        ffi::one_a_row("weights", weights, self.rows())?;
        with!(self, vrs_data_set_weights, weights)
    }

    /// Copies in offsets that fits and predictions add to the margins: one a row, or for a
    /// multinomial model `offsets[i * classes + k]`.
    #[doc(alias("offset", "with_offset"))]
    pub fn with_offsets(mut self, offsets: &[f64]) -> Result<Self, Error> {
        if offsets.is_empty() {
            // To the library, an empty list means to clear the offsets.
            ffi::one_a_row("offsets", offsets, self.rows())?;
        }
        with!(self, vrs_data_set_offsets, offsets)
    }

    /// [`with_weights`](Self::with_weights) from any array, collection or iterator.
    pub fn weighted_by(
        self,
        weights: impl IntoIterator<Item = impl Number>,
    ) -> Result<Self, Error> {
        self.with_weights(&numbers::reals(weights))
    }

    /// [`with_offsets`](Self::with_offsets) from any array, collection or iterator.
    pub fn offset_by(self, offsets: impl IntoIterator<Item = impl Number>) -> Result<Self, Error> {
        self.with_offsets(&numbers::reals(offsets))
    }

    /// For [`Loss::Binomial`](crate::Loss::Binomial): makes each label the share of successes, and
    /// multiplies each weight by the number of trials.
    pub fn with_counts(
        mut self,
        successes: impl IntoIterator<Item = impl Number>,
        failures: impl IntoIterator<Item = impl Number>,
    ) -> Result<Self, Error> {
        let (successes, failures) = (numbers::reals(successes), numbers::reals(failures));
        ffi::one_a_row("successes", &successes, self.rows())?;
        ffi::one_a_row("failures", &failures, self.rows())?;
        with!(self, vrs_data_set_counts, successes, failures)
    }

    /// For [`Loss::Cox`](crate::Loss::Cox), whose labels are times: true or 1 for each row that
    /// ends in an event, and false or 0 for each that is censored. By default all are events.
    pub fn with_events(
        mut self,
        events: impl IntoIterator<Item = impl Number>,
    ) -> Result<Self, Error> {
        let events = numbers::reals(events);
        ffi::one_a_row("events", &events, self.rows())?;
        with!(self, vrs_data_set_events, events)
    }

    /// For [`Loss::Cox`](crate::Loss::Cox): each row's stratum, as a whole number from 0. Each
    /// stratum has a baseline hazard of its own.
    pub fn with_strata(
        mut self,
        strata: impl IntoIterator<Item = impl Number>,
    ) -> Result<Self, Error> {
        let strata = numbers::codes("strata", strata)?;
        ffi::one_a_row("strata", &strata, self.rows())?;
        with!(self, vrs_data_set_strata, strata)
    }

    /// For [`Covariance::Clustered`](crate::Covariance::Clustered): each row's cluster, as a whole
    /// number from 0.
    pub fn with_clusters(
        mut self,
        clusters: impl IntoIterator<Item = impl Number>,
    ) -> Result<Self, Error> {
        let clusters = numbers::codes("clusters", clusters)?;
        ffi::one_a_row("clusters", &clusters, self.rows())?;
        self.clusters = Some(clusters);
        Ok(self)
    }

    getters! {
        /// The number of rows.
        rows: count usize,
        /// The number of columns.
        cols: count usize,
        /// The number of stored values.
        entries: count usize,
        /// Whether the rows have offsets, given as such or as a table's offset or exposure column.
        has_offsets: flag bool,
        /// The rows of its table that were left out for a missing value.
        dropped_rows: count usize,
        /// The rows that hold a level or stratum that the model has not seen.
        unseen_rows: count usize,
    }

    /// Whether the library reads the [`Matrix`] in place, rather than a converted copy.
    pub fn is_borrowed(&self) -> bool {
        self.handle.flag(c"borrowed")
    }

    /// A copy of the labels. It is an error if there are none.
    pub fn labels(&self) -> Result<Vec<f64>, Error> {
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        unsafe { get_array!(self.rows(), vrs_data_labels(self.as_ptr())) }
    }

    /// Each row's position in its table. It is an error if the data was not made from one.
    pub fn kept_rows(&self) -> Result<Vec<usize>, Error> {
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        let rows = unsafe { get_array!(self.rows(), vrs_data_kept_rows(self.as_ptr())) }?;
        Ok(rows.into_iter().map(|row| row as usize).collect())
    }

    fn from_matrix(matrix: Matrix<'a>, labels: Option<&[f64]>) -> Result<Self, Error> {
        if let Some(labels) = labels {
            ffi::one_a_row("labels", labels, matrix.rows())?;
        }
        // SAFETY: a `Matrix` covers what it describes for `'a`, given the storage that is kept
        // below, and there is one label a row.
        let handle = unsafe { create!(vrs_data_from_matrix(&matrix.raw, ffi::or_null(labels))) }?;
        let mut data = Self::from_handle(handle);
        if data.is_borrowed() {
            data._storage = matrix.storage;
        }
        Ok(data)
    }

    pub(crate) fn from_handle(handle: Handle<sys::vrs_data>) -> Self {
        Self {
            handle,
            clusters: None,
            _storage: None,
            buffers: PhantomData,
        }
    }

    pub(crate) fn as_ptr(&self) -> *const sys::vrs_data {
        self.handle.as_ptr()
    }
}

impl Data<'static> {
    /// Reads a file of uncompressed LIBSVM text. For data to predict on, pass
    /// [`Model::index_base`](crate::Model::index_base).
    pub fn read_libsvm(path: impl AsRef<std::path::Path>, base: IndexBase) -> Result<Self, Error> {
        let path = ffi::c_path(path.as_ref())?;
        // SAFETY: the path is terminated, and the new handle owns its memory.
        unsafe { create!(vrs_data_read_libsvm(path.as_ptr(), base as i32)) }.map(Self::from_handle)
    }

    /// Reads LIBSVM text from any source, such as a decompressor.
    ///
    /// ```
    /// # use vrsolver::{Data, IndexBase};
    /// let data = Data::read_libsvm_from(&b"1 1:0.5 3:2\n0 2:1\n"[..], IndexBase::Auto)?;
    /// assert_eq!((data.rows(), data.cols(), data.entries()), (2, 3, 3));
    /// # Ok::<(), vrsolver::Error>(())
    /// ```
    pub fn read_libsvm_from(mut source: impl io::Read, base: IndexBase) -> Result<Self, Error> {
        let barrier = Barrier::default();
        let mut reader = Reader::new(&mut source, &barrier);
        let user = ptr::from_mut(&mut reader).cast();
        let read: sys::vrs_read_fn = Some(Reader::call);
        // SAFETY: `user` is the `Reader` that the callback expects, and outlives the call.
        let handle = unsafe { create!(vrs_data_read_libsvm_stream(read, user, base as i32)) };
        barrier.resume_panic();
        match reader.failure {
            Some(cause) => Err(Error::new(ErrorKind::Io, format!("cannot read: {cause}"))),
            None => Ok(Self::from_handle(handle?)),
        }
    }
}

impl fmt::Debug for Data<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Data({} x {})", self.rows(), self.cols())
    }
}
