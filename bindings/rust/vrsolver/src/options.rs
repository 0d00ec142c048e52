//! The builder of settings.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::ffi::{self, Handle};
use crate::{sys, Averaging, CvMeasure, Data, Error, Fit, FitError, InstructionSet};
use crate::{Loss, Method, Model, Solver};

#[derive(Clone, Debug)]
enum Setting {
    Real(f64),
    Text(String),
}

/// Settings for a fit. What is not set keeps the library's default.
///
/// Values are checked by the call that uses them, which also refuses an option that it would ignore.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    settings: BTreeMap<String, Setting>,
    penalty_factors: Option<Arc<[f64]>>,
    start: Option<Model>,
}

macro_rules! setters {
    (@value real $value:ident) => { Setting::Real($value) };
    // As text, a whole number reaches the library's check with no wrapping or rounding.
    (@value exact $value:ident) => { Setting::Text($value.to_string()) };
    (@value word $value:ident) => { Setting::Text($value.name().into()) };
    ($($(#[$about:meta])* $name:ident: $form:ident $type:ty,)+) => {
        impl Options {$(
            $(#[$about])*
            pub fn $name(self, $name: $type) -> Self {
                self.with(stringify!($name), setters!(@value $form $name))
            }
        )+}

        #[cfg(test)]
        const TYPED_OPTIONS: &[&str] = &[$(stringify!($name)),+];
    };
}

setters! {
    /// The loss; logistic by default.
    loss: word Loss,
    /// Where the Huber loss turns from squared to linear.
    huber_delta: real f64,
    /// The weight of `|w|^2 / 2`; by default 1 / (sum of weights), and 0 for a finite sum.
    l2: real f64,
    /// The weight of `|w|_1`; 0 by default.
    l1: real f64,
    /// Whether to fit an unpenalised intercept; true by default.
    intercept: exact bool,
    /// Whether to penalise coefficients as if each column had unit variance.
    standardize: exact bool,
    /// The method; chosen from the data by default.
    method: word Method,
    /// How SVRG and SARAH take their next snapshot.
    averaging: word Averaging,
    /// The step of SVRG and SARAH, or the first step of SGD and the Barzilai-Borwein methods.
    step_size: real f64,
    /// The length of each inner loop.
    inner_length: exact u64,
    /// The divisor of the Barzilai-Borwein step.
    theta: real f64,
    /// `c` in the inner length `c / (strong_convexity * step_size)`.
    length_factor: real f64,
    /// The smoothness constant of a term.
    lipschitz: real f64,
    /// The strong convexity of the objective.
    strong_convexity: real f64,
    /// Terms in each step on a finite sum.
    batch_size: exact usize,
    /// A fit has converged when `F - F* <= tolerance * F`.
    tolerance: real f64,
    /// The limit on work, in full gradients.
    max_passes: real f64,
    /// The limit on time.
    max_seconds: real f64,
    /// The limit on working memory, in bytes.
    max_memory: exact u64,
    /// The seed of all random choices.
    seed: exact u64,
    /// The number of threads, or 0 for all cores; 1 by default.
    threads: exact usize,
    /// Which build of the hot loops runs.
    instruction_set: word InstructionSet,
    /// On a path, a penalty `t` means `l1 = t * l1_ratio` and `l2 = t * (1 - l1_ratio)`.
    l1_ratio: real f64,
    /// The number of penalties on an automatic path.
    path_length: exact usize,
    /// The smallest penalty on an automatic path, as a share of the largest.
    path_min_ratio: real f64,
    /// The number of folds that cross-validation deals.
    folds: exact usize,
    /// The score by which cross-validation chooses.
    cv_measure: word CvMeasure,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets any option from text, as read from a configuration file.
    pub fn set(self, name: &str, text: &str) -> Self {
        self.with(name, Setting::Text(text.into()))
    }

    /// One factor a column that multiplies both penalties there; 0 leaves it unpenalised.
    pub fn penalty_factors(mut self, factors: &[f64]) -> Self {
        self.penalty_factors = Some(factors.into());
        self
    }

    /// Starts from `model`, which must have the data's columns and classes.
    pub fn start(mut self, model: &Model) -> Self {
        self.start = Some(model.clone());
        self
    }

    /// Fits a linear model; short for `Solver::new(self).fit(data)`.
    pub fn fit(&self, data: &Data<'_>) -> Result<Fit, FitError<Fit>> {
        Solver::new(self).fit(data)
    }

    pub(crate) fn to_handle(&self) -> Result<Handle<sys::vrs_options>, Error> {
        // SAFETY: the function returns a new handle.
        let mut handle =
            unsafe { Handle::create(|out, error| sys::vrs_options_create(out, error)) }?;
        let options = handle.as_mut_ptr();
        for (name, setting) in &self.settings {
            let name = ffi::c_text(name)?;
            match setting {
                // SAFETY: the handle is ours alone, and the name is terminated.
                Setting::Real(value) => ffi::check(|error| unsafe {
                    sys::vrs_options_set_real(options, name.as_ptr(), *value, error)
                }),
                Setting::Text(text) => {
                    let text = ffi::c_text(text)?;
                    // SAFETY: as above, and the text is terminated.
                    ffi::check(|error| unsafe {
                        sys::vrs_options_set(options, name.as_ptr(), text.as_ptr(), error)
                    })
                }
            }?;
        }
        if let Some(factors) = &self.penalty_factors {
            if factors.is_empty() {
                return Err(Error::argument(
                    "penalty_factors is empty; it needs one value a column",
                ));
            }
            let (values, count) = (factors.as_ptr(), ffi::count(factors));
            // SAFETY: the slice goes with its length, and is copied.
            ffi::check(|error| unsafe {
                sys::vrs_options_set_penalty_factors(options, values, count, error)
            })?;
        }
        if let Some(model) = &self.start {
            // SAFETY: the model is live, and is copied.
            ffi::check(|error| unsafe {
                sys::vrs_options_set_start(options, model.as_ptr(), error)
            })?;
        }
        Ok(handle)
    }

    fn with(mut self, name: &str, setting: Setting) -> Self {
        self.settings.insert(name.into(), setting);
        self
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;

    /// The library's options, each with its choices.
    fn table() -> BTreeMap<&'static str, BTreeSet<&'static str>> {
        let describe = |index| {
            let blank = sys::vrs_option_info {
                size: ffi::struct_size::<sys::vrs_option_info>(),
                ..Default::default()
            };
            // SAFETY: the struct's size is set, and the text that it receives is static.
            unsafe {
                let info = ffi::get(blank, |out, error| {
                    sys::vrs_option_describe(index, out, error)
                });
                let choices = ffi::text(info.choices).split(',').collect();
                (ffi::text(info.name), choices)
            }
        };
        // SAFETY: the function has no preconditions.
        let count = unsafe { sys::vrs_option_count() };
        (0..count).map(describe).collect()
    }

    #[test]
    fn each_option_of_the_library_has_a_typed_setter() {
        let typed: BTreeSet<_> = TYPED_OPTIONS.iter().copied().collect();
        assert_eq!(typed, table().into_keys().collect());
    }

    #[test]
    fn each_choice_of_the_library_has_a_variant() {
        let table = table();
        macro_rules! compare {
            ($($option:literal: $type:ty),+) => {$(
                assert_eq!(table[$option], <$type>::ALL.iter().map(|it| it.name()).collect());
            )+};
        }
        compare!(
            "loss": Loss, "method": Method, "averaging": Averaging,
            "instruction_set": InstructionSet, "cv_measure": CvMeasure
        );
    }
}
