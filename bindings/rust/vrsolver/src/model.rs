//! Fitted models: their numbers and files.

use std::ffi::CStr;
use std::ptr;
use std::sync::Arc;

use crate::ffi::{self, Handle};
use crate::{sys, Error, FromRows, IndexBase, Loss, Stop, Ties};

/// A coefficient that is not 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Coefficient {
    /// Its output; for a multinomial model, the position of its class.
    pub output: usize,
    /// Its column.
    pub column: usize,
    /// Its value.
    pub value: f64,
}

/// A step of a Cox model's cumulative baseline hazard.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct HazardStep {
    /// Whose hazard it is.
    pub stratum: usize,
    /// When it rises.
    pub time: f64,
    /// Its value from then on, for a row whose margin is 0.
    pub hazard: f64,
}

/// A linear model. It has one output, or for a multinomial loss one a class. Clones share memory.
#[derive(Clone)]
pub struct Model {
    pub(crate) handle: Arc<Handle<sys::vrs_model>>,
}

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
            create!(vrs_model_create(
                loss.as_ptr(),
                ffi::count(coefficients) / outputs,
                outputs,
                coefficients.as_ptr(),
                intercepts.as_ptr(),
                classes.as_ptr(),
                ffi::count(classes)
            ))
        };
        handle.map(Self::from_handle)
    }

    /// Loads a model saved by this or any earlier release, from any language.
    pub fn load(path: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        let path = ffi::c_path(path.as_ref())?;
        // SAFETY: the path is terminated.
        unsafe { create!(vrs_model_load(path.as_ptr())) }.map(Self::from_handle)
    }

    /// Saves the model. A failure leaves any previous file whole.
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<(), Error> {
        let path = ffi::c_path(path.as_ref())?;
        // SAFETY: the handle is live and the path terminated.
        unsafe { call!(vrs_model_save(self.as_ptr(), path.as_ptr())) }
    }

    /// Restores a model, bit for bit, from the bytes of [`to_bytes`](Self::to_bytes) or of a file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let (start, size) = (bytes.as_ptr().cast(), ffi::count(bytes));
        // SAFETY: the slice goes with its length.
        unsafe { create!(vrs_model_deserialize(start, size)) }.map(Self::from_handle)
    }

    /// What [`save`](Self::save) would write.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let (model, mut size) = (self.as_ptr(), 0);
        // SAFETY: a null buffer asks for the length alone.
        unsafe { call!(vrs_model_serialize(model, ptr::null_mut(), 0, &mut size)) }?;
        let mut bytes = vec![0; size as usize];
        let (capacity, out) = (ffi::count(&bytes), bytes.as_mut_ptr().cast());
        // SAFETY: the buffer goes with its capacity.
        unsafe { call!(vrs_model_serialize(model, out, capacity, &mut size)) }?;
        Ok(bytes)
    }

    /// A copy of the coefficients: `[k * cols + j]` is feature `j` of output `k`.
    pub fn coefficients(&self) -> Vec<f64> {
        let length = self.cols() * self.outputs();
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        unsafe { copy_array!(length, vrs_model_coefficients(self.as_ptr())) }
    }

    /// The coefficients as an array with a row for each output.
    pub fn coefficients_as<A: FromRows>(&self) -> Result<A, Error> {
        A::from_rows(self.outputs(), self.cols(), self.coefficients())
    }

    /// The coefficients that are not 0, ordered by output and then by column.
    pub fn nonzero_coefficients(&self) -> Vec<Coefficient> {
        let count = self.nonzeros();
        let (mut outputs, mut columns) = (vec![0; count], vec![0; count]);
        // SAFETY: the handle is live, and all three buffers have that capacity.
        let values = unsafe {
            let (outputs, columns) = (outputs.as_mut_ptr(), columns.as_mut_ptr());
            copy_array!(count, vrs_model_nonzeros(self.as_ptr(), outputs, columns))
        };
        let coefficient = |k: usize| Coefficient {
            output: outputs[k] as usize,
            column: columns[k] as usize,
            value: values[k],
        };
        (0..count).map(coefficient).collect()
    }

    /// A Cox model's cumulative baseline hazard, ordered by stratum and then by time.
    pub fn baseline_hazard(&self) -> Result<Vec<HazardStep>, Error> {
        let count = self.handle.count(c"hazard_steps");
        let (mut strata, mut times) = (ffi::filled(count, 0)?, ffi::filled(count, 0.0)?);
        // SAFETY: the handle is live, and all three buffers have that capacity.
        let hazards = unsafe {
            let (model, strata, times) = (self.as_ptr(), strata.as_mut_ptr(), times.as_mut_ptr());
            get_array!(count, vrs_model_baseline_hazard(model, strata, times))
        }?;
        let step = |k: usize| HazardStep {
            stratum: strata[k] as usize,
            time: times[k],
            hazard: hazards[k],
        };
        Ok((0..count).map(step).collect())
    }

    /// One intercept an output; 0 for a fit without one.
    pub fn intercepts(&self) -> Vec<f64> {
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        unsafe { copy_array!(self.outputs(), vrs_model_intercepts(self.as_ptr())) }
    }

    /// The class labels in rising order; none for regression.
    pub fn classes(&self) -> Vec<f64> {
        let length = self.handle.count(c"classes");
        // SAFETY: the handle is live, and the buffer goes with its capacity.
        unsafe { copy_array!(length, vrs_model_classes(self.as_ptr())) }
    }

    getters! {
        /// The number of features.
        cols: count usize,
        /// The number of outputs.
        outputs: count usize,
        /// The number of coefficients that are not 0.
        nonzeros: count usize,
        /// The `l1` penalty that it was fitted with.
        l1: real f64,
        /// The `l2` penalty that it was fitted with.
        l2: real f64,
        /// Whether it was fitted with offsets, which rows to predict should then have too. A model
        /// that was saved before release 1.2 remembers only a table's offset or exposure column.
        has_offsets: flag bool,
    }

    /// The loss; `None` for a custom one, or one that a later library added.
    pub fn loss(&self) -> Option<Loss> {
        self.handle.text(c"loss").parse().ok()
    }

    /// The `huber_delta` of a Huber model.
    pub fn huber_delta(&self) -> Option<f64> {
        self.parameter(Loss::Huber, c"huber_delta")
    }

    /// The `tweedie_power` of a Tweedie model.
    pub fn tweedie_power(&self) -> Option<f64> {
        self.parameter(Loss::Tweedie, c"tweedie_power")
    }

    /// The `nb_size` of a negative binomial model.
    pub fn nb_size(&self) -> Option<f64> {
        self.parameter(Loss::NegativeBinomial, c"nb_size")
    }

    /// The `ties` of a Cox model.
    pub fn ties(&self) -> Option<Ties> {
        let ties = self.handle.text(c"ties").parse().ok();
        ties.filter(|_| self.loss() == Some(Loss::Cox))
    }

    /// Why its fit stopped early; `None` if that converged. Saved files keep this.
    pub fn stop(&self) -> Option<Stop> {
        Stop::from_status(self.handle.int(c"status") as i32)
    }

    /// The index base of the text that it was fitted on, for reading text to predict on.
    pub fn index_base(&self) -> IndexBase {
        IndexBase::from_raw(self.handle.int(c"index_base"))
    }

    pub(crate) fn from_handle(handle: Handle<sys::vrs_model>) -> Self {
        let handle = Arc::new(handle);
        Self { handle }
    }

    pub(crate) fn as_ptr(&self) -> *const sys::vrs_model {
        self.handle.as_ptr()
    }

    fn parameter(&self, loss: Loss, name: &CStr) -> Option<f64> {
        (self.loss() == Some(loss)).then(|| self.handle.real(name))
    }
}

/// Models are equal if they would be saved as the same bytes.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        let bytes = |model: &Self| model.to_bytes().expect("a copy of a model fits in memory");
        Arc::ptr_eq(&self.handle, &other.handle) || bytes(self) == bytes(other)
    }
}

impl Eq for Model {}

debug_with!(Model: loss, cols, outputs);
