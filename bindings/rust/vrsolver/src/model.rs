//! Fitted models: their numbers, predictions and files.

use std::ffi::CStr;
use std::sync::Arc;
use std::{fmt, ptr};

use crate::ffi::{self, Handle};
use crate::{sys, Data, Error, IndexBase, Loss, Stop};

/// What to predict for each row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(i32)]
pub enum Prediction {
    /// `x.w + b + offset`, as `[i * outputs + k]`.
    Margin = sys::VRS_PREDICT_MARGIN,
    /// For logistic and multinomial models, each class's probability, as `[i * classes + k]`.
    Probability = sys::VRS_PREDICT_PROBABILITY,
    /// For classifiers, the likeliest label.
    Class = sys::VRS_PREDICT_CLASS,
    /// The mean response, laid out as the margins.
    Response = sys::VRS_PREDICT_RESPONSE,
}

/// A linear model. It has one output, or for a multinomial loss one a class. Clones share memory.
#[derive(Clone)]
pub struct Model(Arc<Handle<sys::vrs_model>>);

impl Model {
    /// Builds a model from known values, laid out as the methods of these names return them.
    pub fn new(
        loss: Loss,
        coefficients: &[f64],
        intercepts: &[f64],
        classes: &[f64],
    ) -> Result<Self, Error> {
        if coefficients.len().checked_rem(intercepts.len()) != Some(0) {
            return Err(Error::argument(format!(
                "{} coefficients cannot be shared equally among {} intercepts",
                coefficients.len(),
                intercepts.len()
            )));
        }
        let loss = ffi::c_text(loss.name())?;
        let outputs = ffi::count(intercepts);
        // SAFETY: the arrays have `cols * outputs`, `outputs` and the given number of elements.
        let handle = unsafe {
            Handle::create(|out, error| {
                sys::vrs_model_create(
                    loss.as_ptr(),
                    ffi::count(coefficients) / outputs,
                    outputs,
                    coefficients.as_ptr(),
                    intercepts.as_ptr(),
                    classes.as_ptr(),
                    ffi::count(classes),
                    out,
                    error,
                )
            })
        };
        handle.map(Self::from_handle)
    }

    /// Loads a model saved by this or any earlier release, from any language.
    pub fn load(path: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        let path = ffi::c_path(path.as_ref())?;
        // SAFETY: the path is terminated.
        unsafe { Handle::create(|out, error| sys::vrs_model_load(path.as_ptr(), out, error)) }
            .map(Self::from_handle)
    }

    /// Saves the model. A failure leaves any previous file whole.
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<(), Error> {
        let path = ffi::c_path(path.as_ref())?;
        // SAFETY: the handle is live and the path terminated.
        ffi::check(|error| unsafe { sys::vrs_model_save(self.as_ptr(), path.as_ptr(), error) })
    }

    /// Restores a model, bit for bit, from the bytes of [`to_bytes`](Self::to_bytes) or of a file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let (start, size) = (bytes.as_ptr().cast(), ffi::count(bytes));
        // SAFETY: the slice goes with its length.
        unsafe { Handle::create(|out, error| sys::vrs_model_deserialize(start, size, out, error)) }
            .map(Self::from_handle)
    }

    /// What [`save`](Self::save) would write.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut size = 0;
        // SAFETY: a null buffer asks for the length alone.
        ffi::check(|error| unsafe {
            sys::vrs_model_serialize(self.as_ptr(), ptr::null_mut(), 0, &mut size, error)
        })?;
        let mut bytes = vec![0; size as usize];
        let (capacity, out) = (ffi::count(&bytes), bytes.as_mut_ptr().cast());
        // SAFETY: the buffer goes with its capacity.
        ffi::check(|error| unsafe {
            sys::vrs_model_serialize(self.as_ptr(), out, capacity, &mut size, error)
        })?;
        Ok(bytes)
    }

    /// Predicts each row. Sparse data may be wider or narrower than the model; dense data may not.
    pub fn predict(&self, data: &Data<'_>, kind: Prediction) -> Result<Vec<f64>, Error> {
        let width = match kind {
            Prediction::Margin | Prediction::Response => self.outputs(),
            Prediction::Probability => self.int(c"classes") as usize,
            Prediction::Class => 1,
        };
        let (length, data) = (data.rows().saturating_mul(width), data.handle.as_ptr());
        // SAFETY: both handles are live, and the buffer goes with its capacity.
        ffi::get_array(length, |out, capacity, error| unsafe {
            sys::vrs_predict(self.as_ptr(), data, kind as i32, out, capacity, error)
        })
    }

    /// A copy of the coefficients: `[k * cols + j]` is feature `j` of output `k`.
    pub fn coefficients(&self) -> Vec<f64> {
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        array(
            self.cols() * self.outputs(),
            |out, capacity, error| unsafe {
                sys::vrs_model_coefficients(self.as_ptr(), out, capacity, error)
            },
        )
    }

    /// One intercept an output; 0 for a fit without one.
    pub fn intercepts(&self) -> Vec<f64> {
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        array(self.outputs(), |out, capacity, error| unsafe {
            sys::vrs_model_intercepts(self.as_ptr(), out, capacity, error)
        })
    }

    /// The class labels in rising order; none for regression.
    pub fn classes(&self) -> Vec<f64> {
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        array(
            self.int(c"classes") as usize,
            |out, capacity, error| unsafe {
                sys::vrs_model_classes(self.as_ptr(), out, capacity, error)
            },
        )
    }

    /// The number of features.
    pub fn cols(&self) -> usize {
        self.int(c"cols") as usize
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.int(c"outputs") as usize
    }

    /// The number of coefficients that are not 0.
    pub fn nonzeros(&self) -> usize {
        self.int(c"nonzeros") as usize
    }

    /// The loss; `None` for a custom one, or one that a later library added.
    pub fn loss(&self) -> Option<Loss> {
        // SAFETY: the handle is live, and its text is used only here.
        let name = unsafe {
            ffi::text(ffi::get(ptr::null(), |out, error| {
                sys::vrs_model_get_text(self.as_ptr(), c"loss".as_ptr(), out, error)
            }))
        };
        Loss::ALL.iter().copied().find(|loss| loss.name() == name)
    }

    /// The `l1` penalty that it was fitted with.
    pub fn l1(&self) -> f64 {
        self.real(c"l1")
    }

    /// The `l2` penalty that it was fitted with.
    pub fn l2(&self) -> f64 {
        self.real(c"l2")
    }

    /// Why its fit stopped early; `None` if that converged. Saved files keep this.
    pub fn stop(&self) -> Option<Stop> {
        Stop::from_status(self.int(c"status") as i32)
    }

    /// The index base of the text that it was fitted on, for reading text to predict on.
    pub fn index_base(&self) -> IndexBase {
        IndexBase::from_raw(self.int(c"index_base"))
    }

    pub(crate) fn from_handle(handle: Handle<sys::vrs_model>) -> Self {
        Self(Arc::new(handle))
    }

    pub(crate) fn as_ptr(&self) -> *const sys::vrs_model {
        self.0.as_ptr()
    }

    fn int(&self, name: &CStr) -> i64 {
        // SAFETY: the handle is live and the name terminated.
        ffi::get(0, |out, error| unsafe {
            sys::vrs_model_get_int(self.as_ptr(), name.as_ptr(), out, error)
        })
    }

    fn real(&self, name: &CStr) -> f64 {
        // SAFETY: the handle is live and the name terminated.
        ffi::get(0.0, |out, error| unsafe {
            sys::vrs_model_get_real(self.as_ptr(), name.as_ptr(), out, error)
        })
    }
}

fn array(length: usize, call: impl FnOnce(*mut f64, i64, *mut sys::vrs_error) -> i32) -> Vec<f64> {
    ffi::get_array(length, call).expect("a copy of a model's numbers fits in memory")
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Model")
            .field("loss", &self.loss())
            .field("cols", &self.cols())
            .field("outputs", &self.outputs())
            .finish_non_exhaustive()
    }
}
