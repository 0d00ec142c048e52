//! Named columns, and their encoding as data.

use std::borrow::Cow;
use std::ffi::{c_char, CStr};
use std::{fmt, ptr};

use crate::ffi::{self, Handle};
use crate::{numbers, settings, sys, Data, Error, Model, Number, Options, Role};

mod sealed {
    pub trait AsText {
        fn as_text(&self) -> Option<&str>;
    }
}
use sealed::AsText;

/// A `str` or `String`; or a reference to one, or an `Option` of one. `None` is a missing value.
pub trait Text: AsText {}
impl<T: AsText + ?Sized> Text for T {}

macro_rules! texts {
    ($($type:ty),+) => {$(
        impl AsText for $type {
            fn as_text(&self) -> Option<&str> {
                Some(self)
            }
        }
    )+};
}
texts!(str, String, Box<str>, Cow<'_, str>);

impl<T: AsText + ?Sized> AsText for &T {
    fn as_text(&self) -> Option<&str> {
        T::as_text(self)
    }
}

impl<T: AsText> AsText for Option<T> {
    fn as_text(&self) -> Option<&str> {
        self.as_ref().and_then(T::as_text)
    }
}

/// Named columns, each numeric or categorical.
///
/// A model fitted on a table keeps its names and levels, and finds them in other tables by name.
/// Each `append` copies its values to the end of a column, and one that fails appends nothing.
///
/// ```
/// # use vrsolver::{Loss, Options, Prediction, Role, Table};
/// let mut table = Table::new()?;
/// table
///     .append_texts("city", ["Oslo", "Rome", "Oslo", "Rome"])?
///     .append_numbers("units", [Some(3), Some(7), Some(5), None])?
///     .declare("units", Role::Target)?;
/// let options = Options::new().loss(Loss::Squared).l2(0.0);
/// let data = table.data_to_fit(&options)?;
/// assert_eq!(data.dropped_rows(), 1);
///
/// let model = options.fit(&data)?.model;
/// assert_eq!(model.terms()[0].name, "city=Rome");
/// let units: Vec<f64> = model.predict_table(&table, Prediction::Response)?;
/// assert!((units[3] - 7.0).abs() < 1e-9);
/// # Ok::<(), vrsolver::Error>(())
/// ```
pub struct Table {
    pub(crate) handle: Handle<sys::vrs_table>,
    flags: i32,
}

/// Calls a function on the handle of `$table`, which is ours alone, and returns the table.
macro_rules! change {
    ($table:ident, $function:ident($($argument:expr),*)) => {
        call!($function($table.handle.as_mut_ptr() $(, $argument)*)).map(|()| $table)
    };
}

impl Table {
    /// A table without columns.
    pub fn new() -> Result<Self, Error> {
        // SAFETY: the function returns a new handle.
        let handle = unsafe { create!(vrs_table_create(0)) }?;
        Ok(Self { handle, flags: 0 })
    }

    /// Appends numbers to the column `name`, which is created if it is new. NaN and `None` are
    /// missing.
    pub fn append_numbers(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = impl Number>,
    ) -> Result<&mut Self, Error> {
        let (name, values) = (ffi::c_text(name)?, numbers::reals(values));
        let (name, count) = (name.as_ptr(), ffi::count(&values));
        // SAFETY: the name is terminated, and the array goes with its length.
        unsafe { change!(self, vrs_table_append_numbers(name, values.as_ptr(), count)) }
    }

    /// Appends categories. `None` is missing, and empty text is a level.
    pub fn append_texts(
        &mut self,
        name: &str,
        texts: impl IntoIterator<Item = impl Text>,
    ) -> Result<&mut Self, Error> {
        let (name, texts) = (ffi::c_text(name)?, Vec::from_iter(texts));
        let (starts, lengths): (Vec<*const c_char>, Vec<i64>) = texts
            .iter()
            .map(|text| match text.as_text() {
                Some(text) => (text.as_ptr().cast(), ffi::count(text.as_bytes())),
                None => (ptr::null(), 0),
            })
            .unzip();
        let (name, starts, lengths) = (name.as_ptr(), starts.as_ptr(), lengths.as_ptr());
        let count = ffi::count(&texts);
        // SAFETY: the name is terminated, and each of `count` texts is null or goes with its
        // length.
        unsafe { change!(self, vrs_table_append_texts(name, starts, lengths, count)) }
    }

    /// Appends categories as positions in `levels`. `None` is missing.
    pub fn append_codes(
        &mut self,
        name: &str,
        codes: impl IntoIterator<Item = impl Number>,
        levels: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<&mut Self, Error> {
        let code = |(row, value): (usize, f64)| match value.is_nan() {
            true => Ok(-1),
            false => numbers::code(name, row, value),
        };
        let codes = codes.into_iter().map(numbers::real).enumerate().map(code);
        let codes = codes.collect::<Result<Vec<_>, _>>()?;
        let levels = levels.into_iter().map(|level| ffi::c_text(level.as_ref()));
        let levels = levels.collect::<Result<Vec<_>, _>>()?;
        let starts: Vec<_> = levels.iter().map(|level| level.as_ptr()).collect();
        let (name, rows, count) = (ffi::c_text(name)?, ffi::count(&codes), ffi::count(&starts));
        let (name, codes, starts) = (name.as_ptr(), codes.as_ptr(), starts.as_ptr());
        // SAFETY: all the texts are terminated, and each array goes with its length.
        unsafe {
            change!(
                self,
                vrs_table_append_codes(name, codes, rows, starts, count)
            )
        }
    }

    /// Appends each column of `other`, but none of its roles.
    pub fn append_table(&mut self, other: &Table) -> Result<&mut Self, Error> {
        // SAFETY: `other` is live, and the borrows make it a different table.
        unsafe { change!(self, vrs_table_append_table(other.handle.as_ptr())) }
    }

    /// Appends every batch of an Arrow C stream, from any library or version. With a `name`, the
    /// stream holds the arrays of that one column, as a Polars series exports them.
    ///
    /// # Safety
    /// `stream` points to a valid `ArrowArrayStream`. It is released, unless `name` holds a NUL.
    pub unsafe fn append_arrow_stream(
        &mut self,
        name: Option<&str>,
        stream: *mut sys::ArrowArrayStream,
    ) -> Result<&mut Self, Error> {
        let name = name.map(ffi::c_text).transpose()?;
        let name = name.as_deref().map_or(ptr::null(), CStr::as_ptr);
        // SAFETY: the name is null or terminated, and the caller vouches for the stream.
        unsafe { change!(self, vrs_table_append_arrow(name, stream)) }
    }

    /// Gives the column `name`, which need not exist yet, a role. It may have several.
    pub fn declare(&mut self, name: &str, role: Role) -> Result<&mut Self, Error> {
        let (name, role) = (ffi::c_text(name)?, ffi::c_text(role.name())?);
        // SAFETY: both texts are terminated.
        unsafe { change!(self, vrs_table_declare(name.as_ptr(), role.as_ptr())) }
    }

    /// Removes the rows, and keeps the columns and roles for the next chunk of a stream.
    pub fn clear(&mut self) -> Result<&mut Self, Error> {
        // SAFETY: the function takes only the handle.
        unsafe { change!(self, vrs_table_clear()) }
    }

    /// Whether a missing value is an error. By default its row is dropped and counted.
    pub fn refuse_missing(&mut self, refuse: bool) -> &mut Self {
        self.flag(sys::VRS_TABLE_REFUSE_MISSING, refuse)
    }

    /// Whether data to fit has its rows in an order that follows from their contents, so that the
    /// bits of a fit do not depend on the order in which they came.
    pub fn sort_rows(&mut self, sort: bool) -> &mut Self {
        self.flag(sys::VRS_TABLE_SORT_ROWS, sort)
    }

    /// Whether each first level is a baseline, without a column, under a penalty too.
    pub fn baselines(&mut self, always: bool) -> &mut Self {
        self.flag(sys::VRS_TABLE_BASELINES, always)
    }

    /// The number of rows in the longest column.
    pub fn rows(&self) -> usize {
        self.handle.count(c"rows")
    }

    /// Encodes the table for a fit with `options`. Each level of a categorical feature gets a
    /// column, except that the first is the baseline if the options have no penalty.
    pub fn data_to_fit(&self, options: &Options) -> Result<Data<'static>, Error> {
        let (table, flags) = (self.handle.as_ptr(), self.flags);
        let options = settings::to_handle(&options.settings)?;
        // SAFETY: both handles are live, and the new one owns its memory.
        let handle = unsafe { create!(vrs_data_from_table(table, options.as_ptr(), flags)) };
        handle.map(Data::from_handle)
    }

    /// Encodes the table with the columns and levels of `model`, which was fitted on a table. See
    /// [`Data::kept_rows`] and [`Data::unseen_rows`].
    pub fn data_to_predict(&self, model: &Model) -> Result<Data<'static>, Error> {
        self.data_for(model, 0)
    }

    /// [`data_to_predict`](Self::data_to_predict), with the labels and weights that
    /// [`Model::score`] needs.
    pub fn data_to_score(&self, model: &Model) -> Result<Data<'static>, Error> {
        self.data_for(model, sys::VRS_TABLE_LABELS)
    }

    fn data_for(&self, model: &Model, flags: i32) -> Result<Data<'static>, Error> {
        let flags = flags | (self.flags & sys::VRS_TABLE_REFUSE_MISSING);
        let (table, model) = (self.handle.as_ptr(), model.as_ptr());
        // SAFETY: both handles are live, and the new one owns its memory.
        unsafe { create!(vrs_data_for_model(table, model, flags)) }.map(Data::from_handle)
    }

    fn flag(&mut self, flag: i32, set: bool) -> &mut Self {
        self.flags = if set {
            self.flags | flag
        } else {
            self.flags & !flag
        };
        self
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cols = self.handle.count(c"columns");
        write!(formatter, "Table({} x {cols})", self.rows())
    }
}
