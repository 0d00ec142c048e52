//! The builder of settings.

use crate::settings::{Setting, Settings};
use crate::{numbers, Averaging, ClassWeight, Covariance, CrossValidation, CvMeasure, Data, Fit};
use crate::{FitError, Inference, InstructionSet, Loss, Method, Model, Number, Path, Solver, Ties};

/// Settings for a fit. What is not set keeps the library's default.
///
/// Values are checked by the call that uses them, which also refuses an option that it would
/// ignore.
///
/// With the `serde` feature they are one map from the names of these methods to their values, in
/// any format that describes itself, such as JSON or TOML.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
#[must_use]
pub struct Options {
    pub(crate) settings: Settings,
}

macro_rules! setters {
    (@value real $value:ident) => { Setting::Real($value) };
    (@value whole $value:ident) => { Setting::Whole($value as u64) };
    (@value flag $value:ident) => { Setting::Flag($value) };
    (@value word $value:ident) => { Setting::Text($value.name().into()) };
    (@words word $type:ty) => {
        Some((<$type>::default().name(), <$type>::ALL.iter().map(|it| it.name()).collect()))
    };
    (@words $form:ident $type:ty) => { None };
    ($($(#[$about:meta])* $name:ident: $form:ident $type:ty,)+) => {
        impl Options {$(
            $(#[$about])*
            pub fn $name(self, $name: $type) -> Self {
                self.with(stringify!($name), setters!(@value $form $name))
            }
        )+}

        #[cfg(test)]
        fn typed_options() -> tests::Catalogue {
            [$((stringify!($name), setters!(@words $form $type))),+].into()
        }
    };
}

// The aliases are other packages' names, so that a search of the reference finds ours.
setters! {
    /// The loss; logistic by default.
    #[doc(alias("family"))]
    loss: word Loss,
    /// Where the Huber loss turns from squared to linear.
    huber_delta: real f64,
    /// The Tweedie loss has a variance in proportion to this power of the mean, from 1 to 2.
    tweedie_power: real f64,
    /// The negative binomial loss has the variance `mean + mean^2 / nb_size`.
    nb_size: real f64,
    /// How the Cox loss treats events at the same time.
    ties: word Ties,
    /// Whether a classifier's classes are balanced. This multiplies any
    /// [`class_weights`](Self::class_weights).
    class_weight: word ClassWeight,
    /// The weight of `|w|^2 / 2`; by default 1 / (sum of weights), and 0 for a finite sum.
    #[doc(alias("alpha", "lambda", "penalty"))]
    l2: real f64,
    /// The weight of `|w|_1`; 0 by default.
    ///
    /// It leaves the default `l2` in place, which shrinks the coefficients of small columns a great
    /// deal. For a lasso, as a path fits it, set `.l2(0.0)` too.
    l1: real f64,
    /// Whether to fit an unpenalised intercept; true by default.
    #[doc(alias("fit_intercept", "with_intercept"))]
    intercept: flag bool,
    /// Whether to penalise coefficients as if each column had unit variance.
    standardize: flag bool,
    /// Whether, of many minimisers, to return the one of least Euclidean norm. By default aliased
    /// columns get 0.
    least_norm: flag bool,
    /// Whether `l1` keeps or drops a column in all classes of a multinomial model at once.
    group_classes: flag bool,
    /// Whether `l1` keeps or drops all levels of a table's categorical column at once.
    group_factors: flag bool,
    /// The method; chosen from the data by default.
    method: word Method,
    /// How SVRG and SARAH take their next snapshot.
    averaging: word Averaging,
    /// The step of SVRG and SARAH, or the first step of SGD and the Barzilai-Borwein methods.
    step_size: real f64,
    /// The length of each inner loop.
    inner_length: whole u64,
    /// The divisor of the Barzilai-Borwein step.
    theta: real f64,
    /// `c` in the inner length `c / (strong_convexity * step_size)`.
    length_factor: real f64,
    /// The smoothness constant of a term.
    lipschitz: real f64,
    /// The strong convexity of the objective.
    strong_convexity: real f64,
    /// Terms in each step on a finite sum.
    batch_size: whole usize,
    /// A fit has converged when `F - F* <= tolerance * F`.
    #[doc(alias("tol", "thresh", "gradient_tolerance"))]
    tolerance: real f64,
    /// The limit on work, in full gradients.
    #[doc(alias("max_iter", "max_iterations", "maxit"))]
    max_passes: real f64,
    /// The limit on time.
    max_seconds: real f64,
    /// The limit on working memory, in bytes.
    max_memory: whole u64,
    /// The seed of all random choices. Any value will do; its top bit is ignored.
    #[doc(alias("random_state"))]
    seed: whole u64,
    /// The number of threads, or 0 for all cores; 1 by default.
    #[doc(alias("n_jobs"))]
    threads: whole usize,
    /// Which build of the hot loops runs.
    instruction_set: word InstructionSet,
    /// On a path, a penalty `t` means `l1 = t * l1_ratio` and `l2 = t * (1 - l1_ratio)`.
    l1_ratio: real f64,
    /// The number of penalties on an automatic path.
    #[doc(alias("nlambda"))]
    path_length: whole usize,
    /// The smallest penalty on an automatic path, as a share of the largest.
    path_min_ratio: real f64,
    /// A path ends with the first fit that uses more columns than this.
    #[doc(alias("dfmax"))]
    path_max_columns: whole usize,
    /// A path ends before its fits have used more columns than this in all.
    #[doc(alias("pmax"))]
    path_max_entered: whole usize,
    /// The number of folds that cross-validation deals.
    #[doc(alias("nfolds"))]
    folds: whole usize,
    /// The score by which cross-validation chooses.
    cv_measure: word CvMeasure,
    /// Whether cross-validation keeps its [held-out margins](CrossValidation::held_out_margins).
    keep_predictions: flag bool,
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
    pub fn penalty_factors(self, factors: &[f64]) -> Self {
        self.with_list("penalty_factors", factors)
    }

    /// The least that each column's coefficients may be; `f64::NEG_INFINITY` for no limit. An
    /// automatic path needs limits that allow 0.
    pub fn lower_limits(self, limits: impl IntoIterator<Item = impl Number>) -> Self {
        self.with_list("lower_limits", limits)
    }

    /// The most that each column's coefficients may be; `f64::INFINITY` for no limit.
    pub fn upper_limits(self, limits: impl IntoIterator<Item = impl Number>) -> Self {
        self.with_list("upper_limits", limits)
    }

    /// Each column's group, from 0. `l1` is then a group lasso, which keeps or drops each group
    /// whole; as ever, it leaves the default `l2` in place. Groups exclude limits.
    pub fn groups(self, groups: impl IntoIterator<Item = impl Number>) -> Self {
        self.with_list("groups", groups)
    }

    /// One positive weight for each of the [`groups`](Self::groups); by default the root of its
    /// number of columns.
    pub fn group_weights(self, weights: impl IntoIterator<Item = impl Number>) -> Self {
        self.with_list("group_weights", weights)
    }

    /// Multiplies the weight of each row by that of its class, given as `(label, weight)`. A named
    /// class has as its label its position in [`Data::class_names`].
    pub fn class_weights(
        self,
        weights: impl IntoIterator<Item = (impl Number, impl Number)>,
    ) -> Self {
        let pair = |(label, weight)| (numbers::real(label), numbers::real(weight));
        let pairs = weights.into_iter().map(pair).collect();
        self.with("class_weights", Setting::Pairs(pairs))
    }

    /// Starts from `model`, which must have the data's columns and classes.
    #[doc(alias = "warm_start")]
    pub fn start(self, model: &Model) -> Self {
        self.with("start", Setting::Model(model.clone()))
    }

    /// Fits a linear model; short for `Solver::new(self).fit(data)`.
    pub fn fit(&self, data: &Data<'_>) -> Result<Fit, FitError<Fit>> {
        Solver::new(self).fit(data)
    }

    /// Short for [`Solver::fit_path`].
    pub fn fit_path(
        &self,
        data: &Data<'_>,
        penalties: Option<&[f64]>,
    ) -> Result<Path, FitError<Path>> {
        Solver::new(self).fit_path(data, penalties)
    }

    /// Short for [`Solver::cross_validate`].
    pub fn cross_validate(
        &self,
        data: &Data<'_>,
        penalties: Option<&[f64]>,
        folds: Option<&[i32]>,
    ) -> Result<CrossValidation, FitError<CrossValidation>> {
        Solver::new(self).cross_validate(data, penalties, folds)
    }

    /// Short for [`Solver::infer`].
    pub fn infer(
        &self,
        model: &Model,
        data: &Data<'_>,
        covariance: Covariance,
    ) -> Result<Inference, FitError<Inference>> {
        Solver::new(self).infer(model, data, covariance)
    }

    fn with_list(self, name: &str, values: impl IntoIterator<Item = impl Number>) -> Self {
        self.with(name, Setting::List(numbers::reals(values)))
    }

    fn with(mut self, name: &str, setting: Setting) -> Self {
        self.settings.insert(name.into(), setting);
        self
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use crate::{ffi, hints, sys};

    /// Options by name. One that is a choice has its default and its words.
    pub(super) type Catalogue =
        BTreeMap<&'static str, Option<(&'static str, BTreeSet<&'static str>)>>;

    fn library_options() -> Catalogue {
        // SAFETY: the struct's size is set, and the text that it receives is static.
        let describe = |index| unsafe {
            let info = get!(blank!(vrs_option_info), vrs_option_describe(index));
            let words = ffi::text(info.choices).split(',').collect();
            let choice = (ffi::text(info.default_text), words);
            let is_choice = info.type_ == sys::VRS_OPTION_CHOICE;
            (ffi::text(info.name), is_choice.then_some(choice))
        };
        // SAFETY: the function has no preconditions.
        let count = unsafe { sys::vrs_option_count() };
        (0..count).map(describe).collect()
    }

    #[test]
    fn each_option_of_the_library_has_a_setter_and_each_choice_a_variant() {
        assert_eq!(super::typed_options(), library_options());
    }

    #[test]
    fn no_option_of_the_library_is_taken_for_another_package_s() {
        for name in library_options().into_keys() {
            assert_eq!(hints::for_option(name), None, "{name}");
        }
    }
}
