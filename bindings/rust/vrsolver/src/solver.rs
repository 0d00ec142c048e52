//! The calls that fit, and the closures that they run.

use std::ffi::c_void;
use std::ops::ControlFlow;
use std::{fmt, ptr};

use crate::callbacks::{self, Barrier, CancelFn, Guarded, LossFn, ProgressFn, Sum};
use crate::ffi::{self, Handle};
use crate::{settings, sys, CrossValidation, Data, Error, FitError, Model, Options};
use crate::{Path, Record, Report, Row};

/// A linear model, and how its fit went.
#[derive(Clone, Debug)]
pub struct Fit {
    /// The model.
    pub model: Model,
    /// How the fit went.
    pub report: Report,
}

/// The solution of a finite sum.
#[derive(Clone, Debug)]
pub struct Minimum {
    /// The point.
    pub x: Vec<f64>,
    /// How the minimisation went.
    pub report: Report,
}

/// [`Options`] together with closures.
///
/// Closures run on the calling thread, so they need not be `Send`. A panic in one stops the fit,
/// and resumes once the library has returned and freed its memory.
///
/// ```
/// # use std::ops::ControlFlow;
/// # use std::sync::atomic::{AtomicBool, Ordering};
/// # use vrsolver::{Data, Matrix, Options, Solver};
/// # let data = Data::new(Matrix::row_major(3, 1, &[1.0, 2.0, 3.0])?, &[0.0, 1.0, 1.0])?;
/// let interrupted = AtomicBool::new(false);
/// let mut objectives = Vec::new();
/// let fit = Solver::new(&Options::new())
///     .cancel_when(|| interrupted.load(Ordering::Relaxed))
///     .on_progress(|record| {
///         objectives.push(record.objective);
///         ControlFlow::Continue(())
///     })
///     .fit(&data)?;
/// assert_eq!(objectives.last(), Some(&fit.report.objective()));
/// # Ok::<(), vrsolver::Error>(())
/// ```
///
/// For that reason a solver stays on its thread. Share the [`Options`] instead.
///
/// ```compile_fail,E0277
/// fn send(_: impl Send) {}
/// send(vrsolver::Solver::new(&vrsolver::Options::new()));
/// ```
#[must_use]
pub struct Solver<'a> {
    options: Options,
    progress: Option<ProgressFn<'a>>,
    cancel: Option<CancelFn<'a>>,
    loss: Option<LossFn<'a>>,
    loss_flags: i32,
}

impl<'a> Solver<'a> {
    /// A solver with a copy of `options`, and no closures.
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            progress: None,
            cancel: None,
            loss: None,
            loss_flags: 0,
        }
    }

    /// Calls `progress` at each snapshot, those of a cross-validation's folds included. `Break`
    /// stops the fit as cancelled.
    pub fn on_progress(mut self, progress: impl FnMut(&Record) -> ControlFlow<()> + 'a) -> Self {
        self.progress = Some(Box::new(progress));
        self
    }

    /// Polls `cancelled` every few milliseconds, and stops the fit when it returns true.
    pub fn cancel_when(mut self, cancelled: impl FnMut() -> bool + 'a) -> Self {
        self.cancel = Some(Box::new(cancelled));
        self
    }

    /// Fits a convex loss of your own. The closure returns a row's unweighted loss and its
    /// derivative in the margin.
    ///
    /// ```
    /// # use vrsolver::{Data, Matrix, Options, Solver};
    /// let data = Data::new(Matrix::row_major(3, 1, &[0.0, 1.0, 2.0])?, &[0.0, 2.0, 1.0])?;
    /// let fit = Solver::new(&Options::new().l2(0.1))
    ///     .custom_loss(|row| {
    ///         let residual = row.margin - row.label;
    ///         (residual.cosh().ln(), residual.tanh())
    ///     })
    ///     .fit(&data)?;
    /// assert!(fit.model.coefficients()[0] > 0.0);
    /// # Ok::<(), vrsolver::Error>(())
    /// ```
    pub fn custom_loss(mut self, mut loss: impl FnMut(Row) -> (f64, f64) + 'a) -> Self {
        self.loss = Some(Box::new(move |row| {
            let (value, first) = loss(row);
            (value, first, f64::NAN)
        }));
        self.loss_flags = 0;
        self
    }

    /// [`custom_loss`](Self::custom_loss) for a closure that also returns the second derivative,
    /// which saves the library from taking differences.
    pub fn custom_loss_with_curvature(
        mut self,
        loss: impl FnMut(Row) -> (f64, f64, f64) + 'a,
    ) -> Self {
        self.loss = Some(Box::new(loss));
        self.loss_flags = sys::VRS_LOSS_HAS_SECOND;
        self
    }

    /// Fits a linear model.
    pub fn fit(&mut self, data: &Data<'_>) -> Result<Fit, FitError<Fit>> {
        self.run(|options, _| {
            let (mut model, mut report) = (ptr::null_mut(), ptr::null_mut());
            // SAFETY: both handles are live, and the outputs are new unless the call fails.
            unsafe {
                let outcome = solve!(vrs_fit(data.as_ptr(), options, &mut model, &mut report))?;
                outcome.with(Fit {
                    model: Model::from_handle(Handle::own(model)),
                    report: Report::from_handle(Handle::own(report)),
                })
            }
        })
    }

    /// Fits a model for each penalty. `None` takes `path_length` penalties, falling from the one
    /// that zeroes every coefficient. `Ok` means that all of the fits converged.
    pub fn fit_path(
        &mut self,
        data: &Data<'_>,
        penalties: Option<&[f64]>,
    ) -> Result<Path, FitError<Path>> {
        let (penalties, count) = penalty_list(penalties)?;
        self.run(|options, _| {
            let (data, mut path) = (data.as_ptr(), ptr::null_mut());
            // SAFETY: as for `fit`, and the penalties go with their count.
            unsafe {
                solve!(vrs_fit_path(data, options, penalties, count, &mut path))?
                    .with(Path::from_handle(Handle::own(path)))
            }
        })
    }

    /// [`fit_path`](Self::fit_path), with each penalty scored by cross-validation. `folds` gives
    /// each row's fold; `None` takes a table's [`Role::Fold`](crate::Role::Fold), or else deals the
    /// rows by the `folds` and `seed` options.
    ///
    /// ```
    /// # use vrsolver::{Data, Loss, Matrix, Options, Solver};
    /// let x: Vec<f64> = (0..20).map(f64::from).collect();
    /// let data = Data::new(Matrix::row_major(20, 1, &x)?, &x)?;
    /// let lasso = Options::new().loss(Loss::Squared).l1_ratio(1.0);
    /// let scored = Solver::new(&lasso).cross_validate(&data, Some(&[10.0, 0.01]), None)?;
    /// assert_eq!(scored.best_index(), Some(1));
    /// assert!(scored.path().fit(1)?.model.coefficients()[0] > 0.99);
    /// # Ok::<(), vrsolver::Error>(())
    /// ```
    pub fn cross_validate(
        &mut self,
        data: &Data<'_>,
        penalties: Option<&[f64]>,
        folds: Option<&[i32]>,
    ) -> Result<CrossValidation, FitError<CrossValidation>> {
        let (penalties, count) = penalty_list(penalties)?;
        let rows = data.rows();
        if let Some(folds) = folds {
            ffi::one_a_row("folds", folds, rows)?;
        }
        let folds = ffi::or_null(folds);
        self.run(|options, _| {
            let (data, mut path) = (data.as_ptr(), ptr::null_mut());
            // SAFETY: as for `fit_path`, and there is one fold a row.
            unsafe {
                solve!(vrs_cross_validate(
                    data, options, penalties, count, folds, &mut path
                ))?
                .with(CrossValidation::new(Handle::own(path), rows))
            }
        })
    }

    /// Minimises the mean of `terms` smooth convex functions, plus any `l2` and `l1` that are set.
    ///
    /// `term(i, x, gradient)` **adds** the gradient of term `i` at `x` to `gradient`, and returns
    /// that term's value.
    ///
    /// ```
    /// # use vrsolver::{Options, Solver};
    /// let points = [1.0, 2.0, 6.0];
    /// let minimum = Solver::new(&Options::new()).minimize(3, &[0.0], |i, x, gradient| {
    ///     gradient[0] += x[0] - points[i];
    ///     (x[0] - points[i]).powi(2) / 2.0
    /// })?;
    /// assert!((minimum.x[0] - 3.0).abs() < 1e-3);
    /// # Ok::<(), vrsolver::Error>(())
    /// ```
    pub fn minimize<F>(
        &mut self,
        terms: usize,
        start: &[f64],
        term: F,
    ) -> Result<Minimum, FitError<Minimum>>
    where
        F: FnMut(usize, &[f64], &mut [f64]) -> f64,
    {
        let (terms, dimension) = (ffi::size("terms", terms)?, ffi::count(start));
        self.run(|options, barrier| {
            let mut sum = Sum {
                term,
                dimension: start.len(),
                barrier,
            };
            let (call, user): (sys::vrs_sum_fn, _) = (Some(Sum::<F>::call), user_data(&mut sum));
            let (mut x, mut report) = (start.to_vec(), ptr::null_mut());
            // SAFETY: `user` is the `Sum` that `call` expects, `x` has the dimension, and the
            // report is new unless the call fails.
            unsafe {
                let (point, out) = (x.as_mut_ptr(), &mut report);
                let outcome = solve!(vrs_minimize(
                    terms, dimension, call, user, options, point, out
                ))?;
                let report = Report::from_handle(Handle::own(report));
                outcome.with(Minimum { x, report })
            }
        })
    }

    /// Gives `call` options that point to the closures, then resumes any panic of theirs. What
    /// `call` returned owns its handles by then, so unwinding frees them.
    pub(crate) fn run<T>(
        &mut self,
        call: impl FnOnce(*const sys::vrs_options, &Barrier) -> Result<T, FitError<T>>,
    ) -> Result<T, FitError<T>> {
        let barrier = &Barrier::default();
        let mut progress = guard(&mut self.progress, barrier);
        let mut cancel = guard(&mut self.cancel, barrier);
        let mut loss = guard(&mut self.loss, barrier);
        let mut handle = settings::to_handle(&self.options.settings)?;
        let options = handle.as_mut_ptr();

        // SAFETY: each `user` has the type that its callback expects, and outlives the options.
        unsafe {
            if let Some(user) = progress.as_mut().map(user_data) {
                call!(vrs_options_set_progress(
                    options,
                    Some(callbacks::progress),
                    user
                ))?;
            }
            if let Some(user) = cancel.as_mut().map(user_data) {
                call!(vrs_options_set_cancel(
                    options,
                    Some(callbacks::cancel),
                    user
                ))?;
            }
            if let Some(user) = loss.as_mut().map(user_data) {
                call!(vrs_options_set_loss(
                    options,
                    Some(callbacks::loss),
                    user,
                    self.loss_flags
                ))?;
            }
        }

        let result = call(options, barrier);
        barrier.resume_panic();
        result
    }
}

fn guard<'a, F>(
    closure: &'a mut Option<F>,
    barrier: &'a Barrier,
) -> Option<Guarded<'a, &'a mut F>> {
    closure.as_mut().map(|closure| Guarded { closure, barrier })
}

fn user_data<T>(value: &mut T) -> *mut c_void {
    ptr::from_mut(value).cast()
}

fn penalty_list(penalties: Option<&[f64]>) -> Result<(*const f64, i64), Error> {
    match penalties {
        None => Ok((ptr::null(), 0)),
        Some([]) => Err(Error::argument(
            "penalties is empty; give at least one, or None for an automatic path",
        )),
        Some(list) => Ok((list.as_ptr(), ffi::count(list))),
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Solver")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
