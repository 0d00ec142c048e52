//! The names and levels that tables, data and models hold.

use std::ffi::CStr;
use std::ops::Range;
use std::ptr;

use crate::{ffi, sys, Data, Model, Role, Table};

/// What a column of a table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnKind {
    /// Numbers.
    Numeric,
    /// Categories.
    Categorical,
    /// An Arrow type that cannot be used.
    Unsupported,
}

/// A column of a table, or of the table that data or a model came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column<'a> {
    /// Its name.
    pub name: &'a str,
    /// What it is for; `None` for a role that a later library added.
    pub role: Option<Role>,
    /// What it holds.
    pub kind: ColumnKind,
    /// Its distinct categories, with any baseline; 0 for numbers.
    pub levels: usize,
    /// In data and models, the columns of the matrix that a feature became.
    pub span: Range<usize>,
    /// In data and models, the level that has no column.
    pub baseline: Option<&'a str>,
    /// In tables and data, the table's rows that lack a value here.
    pub missing: usize,
    /// In data, the rows whose level the model has not seen.
    pub unseen: usize,
    /// The first such level.
    pub first_unseen: Option<&'a str>,
}

/// A column of the matrix that a table became.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Term<'a> {
    /// The name of its coefficient, such as `price` or `city=Paris`.
    pub name: &'a str,
    /// Its column in the table.
    pub column: &'a str,
    /// The level that it indicates; `None` for numbers.
    pub level: Option<&'a str>,
}

impl Column<'_> {
    /// # Safety
    /// The library filled `info`, from a handle that lasts unchanged as long as the result.
    unsafe fn from_raw(info: sys::vrs_column_info) -> Self {
        // SAFETY: the struct's text lasts as long as the handle.
        unsafe {
            Self {
                name: ffi::text(info.name),
                role: ffi::text(info.role).parse().ok(),
                kind: match i32::try_from(info.type_) {
                    Ok(sys::VRS_COLUMN_NUMERIC) => ColumnKind::Numeric,
                    Ok(sys::VRS_COLUMN_CATEGORICAL) => ColumnKind::Categorical,
                    _ => ColumnKind::Unsupported,
                },
                levels: info.levels as usize,
                span: info.first as usize..(info.first + info.width) as usize,
                baseline: ffi::optional_text(info.baseline),
                missing: info.missing as usize,
                unseen: info.unseen as usize,
                first_unseen: ffi::optional_text(info.first_unseen),
            }
        }
    }
}

/// Describes each column of a handle; `$count` names the integer that counts them. The caller must
/// return the result as a borrow of the handle.
macro_rules! columns {
    ($handle:expr, $count:literal, $describe:ident) => {{
        // SAFETY: the struct's size is set, and the borrow keeps the handle from changing.
        let column = |index| unsafe {
            let blank = blank!(vrs_column_info);
            Column::from_raw(get!(blank, $describe($handle.as_ptr(), index)))
        };
        (0..$handle.int($count)).map(column).collect()
    }};
}

impl Table {
    /// The columns, as they were appended.
    pub fn columns(&self) -> Vec<Column<'_>> {
        columns!(self.handle, c"columns", vrs_table_column)
    }
}

macro_rules! named {
    ($type:ty, $column:ident, $names:ident) => {
        /// What is known of its table. Each list is empty if there was none.
        impl $type {
            /// The table's features in order, then one column for each other role.
            pub fn columns(&self) -> Vec<Column<'_>> {
                columns!(self.handle, c"table_columns", $column)
            }

            /// One term for each column of the matrix: the layout of coefficients, limits, groups
            /// and penalty factors.
            pub fn terms(&self) -> Vec<Term<'_>> {
                let parts = self
                    .present(c"columns")
                    .into_iter()
                    .zip(self.names(c"levels"));
                let terms = self.present(c"coefficients").into_iter().zip(parts);
                terms
                    .map(|(name, (column, level))| Term {
                        name,
                        column,
                        level,
                    })
                    .collect()
            }

            /// The name of each class of a categorical target, in order.
            pub fn class_names(&self) -> Vec<&str> {
                self.present(c"classes")
            }

            /// The name of each stratum 0, 1, ...
            pub fn stratum_names(&self) -> Vec<&str> {
                self.present(c"strata")
            }

            fn present(&self, list: &CStr) -> Vec<&str> {
                self.names(list)
                    .into_iter()
                    .map(Option::unwrap_or_default)
                    .collect()
            }

            fn names(&self, list: &CStr) -> Vec<Option<&str>> {
                let (handle, list) = (self.handle.as_ptr(), list.as_ptr());
                // SAFETY: the list's name is terminated, and the buffer goes with its capacity. Each
                // name is null, or text that lasts as long as the handle, which the result borrows.
                unsafe {
                    let count = get!(0, $names(handle, list, ptr::null_mut(), 0));
                    let mut names = vec![ptr::null(); count as usize];
                    get!(0, $names(handle, list, names.as_mut_ptr(), count));
                    let text = |name| ffi::optional_text(name);
                    names.into_iter().map(text).collect()
                }
            }
        }
    };
}
named!(Data<'_>, vrs_data_column, vrs_data_names);
named!(Model, vrs_model_column, vrs_model_names);

impl Data<'_> {
    /// Sentences for the user about the table that this was made from: classes that were lost with
    /// their incomplete rows, and levels that are spelled nearly alike.
    pub fn warnings(&self) -> Vec<&str> {
        self.present(c"warnings")
    }
}
