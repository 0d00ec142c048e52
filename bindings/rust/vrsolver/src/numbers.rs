//! The caller's numbers, as the doubles and codes that the library takes.

use crate::{Error, ErrorKind};

mod sealed {
    pub trait ToReal {
        fn to_real(&self) -> f64;

        /// The integer itself, if a double would round it.
        fn rounded(&self) -> Option<i128> {
            None
        }
    }

    pub trait FromReal: Sized {
        /// `None` unless the type holds `value` exactly.
        fn from_real(value: f64) -> Option<Self>;
    }
}
use sealed::{FromReal, ToReal};

/// A float, an integer of up to 64 bits or a `bool`; or a reference to one, or an `Option` of one.
/// `None` is a missing value, which only a [`Table`](crate::Table) accepts.
pub trait Number: ToReal {}
impl<T: ToReal> Number for T {}

/// A type that predicted classes can have: a float, an integer of up to 64 bits or `bool`.
pub trait Label: FromReal {}
impl<T: FromReal> Label for T {}

macro_rules! integers {
    ($($type:ty),+) => {$(
        impl ToReal for $type {
            fn to_real(&self) -> f64 {
                *self as f64
            }

            fn rounded(&self) -> Option<i128> {
                Some(*self as i128).filter(|&whole| whole != self.to_real() as i128)
            }
        }

        impl FromReal for $type {
            fn from_real(value: f64) -> Option<Self> {
                Self::try_from(value as i128).ok().filter(|_| value.fract() == 0.0)
            }
        }
    )+};
}
integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

macro_rules! floats {
    ($($type:ty),+) => {$(
        impl ToReal for $type {
            fn to_real(&self) -> f64 {
                f64::from(*self)
            }
        }

        impl FromReal for $type {
            fn from_real(value: f64) -> Option<Self> {
                Some(value as $type).filter(|narrow| narrow.to_real() == value)
            }
        }
    )+};
}
floats!(f32, f64);

impl ToReal for bool {
    fn to_real(&self) -> f64 {
        f64::from(*self)
    }
}

impl FromReal for bool {
    fn from_real(value: f64) -> Option<Self> {
        [false, true].into_iter().find(|it| it.to_real() == value)
    }
}

impl<T: ToReal> ToReal for &T {
    fn to_real(&self) -> f64 {
        T::to_real(self)
    }

    fn rounded(&self) -> Option<i128> {
        T::rounded(self)
    }
}

impl<T: ToReal> ToReal for Option<T> {
    fn to_real(&self) -> f64 {
        self.as_ref().map_or(f64::NAN, T::to_real)
    }

    fn rounded(&self) -> Option<i128> {
        self.as_ref().and_then(T::rounded)
    }
}

pub(crate) fn real(value: impl Number) -> f64 {
    value.to_real()
}

pub(crate) fn reals(values: impl IntoIterator<Item = impl Number>) -> Vec<f64> {
    values.into_iter().map(real).collect()
}

/// [`reals`] that refuses to round, which could merge two classes.
pub(crate) fn exact(
    name: &str,
    values: impl IntoIterator<Item = impl Number>,
) -> Result<Vec<f64>, Error> {
    let mut out = Vec::new();
    for value in values {
        if let Some(whole) = value.rounded() {
            let message = format!(
                "{name}[{}] is {whole}, which an f64 cannot hold; use Classes, or round it \
                 with `as f64`",
                out.len()
            );
            return Err(Error::new(ErrorKind::Data, message));
        }
        out.push(value.to_real());
    }
    Ok(out)
}

pub(crate) fn code(name: &str, position: usize, value: f64) -> Result<i32, Error> {
    i32::from_real(value)
        .filter(|&code| code >= 0)
        .ok_or_else(|| {
            Error::argument(format!(
                "{name}[{position}] is {value}; it must be a whole number from 0 to {}",
                i32::MAX
            ))
        })
}

pub(crate) fn codes(
    name: &str,
    values: impl IntoIterator<Item = impl Number>,
) -> Result<Vec<i32>, Error> {
    let values = values.into_iter().map(real).enumerate();
    values
        .map(|(position, value)| code(name, position, value))
        .collect()
}

pub(crate) fn label<L: Label>(class: f64) -> Result<L, Error> {
    L::from_real(class).ok_or_else(|| {
        let name = std::any::type_name::<L>();
        Error::argument(format!(
            "the model has the class {class}, which is no {name}"
        ))
    })
}
