//! The safe interface, as a user calls it. One program, so that it is linked once.

/// A table of `result => kind, words;` for [`assert_refused`].
macro_rules! assert_each_refused {
    ($($result:expr => $kind:ident, $words:expr;)+) => {
        $(crate::assert_refused($result, vrsolver::ErrorKind::$kind, $words);)+
    };
}

/// A table of `found => expected;` for [`assert_close`].
macro_rules! assert_each_close {
    ($($found:expr => $expected:expr;)+) => {
        $(crate::assert_close(&$found[..], &$expected[..]);)+
    };
}

mod closures;
mod compatibility;
mod counts;
mod families;
mod fits;
mod inference;
mod labels;
mod matrices;
mod models;
mod penalties;
mod real_tables;
mod tables;
#[cfg(feature = "arrow")]
mod with_arrow;
#[cfg(feature = "ndarray_0_17")]
mod with_ndarray;
#[cfg(feature = "serde")]
mod with_serde;
#[cfg(feature = "sprs")]
mod with_sprs;

use vrsolver::{Data, Error, ErrorKind, Loss, Matrix, Model, Options};

/// Six rows of two badly scaled columns, with the logistic optimum at the default `l2`.
const X: [f64; 12] = [1., 1e4, 2., 3e4, 3., 2e4, 4., 5e4, 5., 1e4, 6., 4e4];
const Y: [f64; 6] = [0., 0., 1., 0., 1., 1.];
const OPTIMUM: [f64; 3] = [1.129_487_9, -1.061_554_9e-4, -0.899_885_3];

fn matrix() -> Matrix<'static> {
    Matrix::row_major(6, 2, &X).unwrap()
}

fn data() -> Data<'static> {
    Data::new(matrix(), &Y).unwrap()
}

#[track_caller]
fn fitted(options: &Options, data: &Data<'_>) -> Model {
    options.fit(data).unwrap().model
}

fn precise() -> Options {
    Options::new().tolerance(1e-13)
}

/// One column on which squared loss has closed forms: its mean square is 8/3, and mean x y is 4/3.
fn line() -> (Data<'static>, Options) {
    let matrix = Matrix::row_major(3, 1, &[-2.0, 0.0, 2.0]).unwrap();
    let options = precise().loss(Loss::Squared).intercept(false);
    (Data::new(matrix, &[-1.0, 0.0, 1.0]).unwrap(), options)
}

fn parameters(model: &Model) -> Vec<f64> {
    [model.coefficients(), model.intercepts()].concat()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-5 * b.abs();
    let all_close = found.iter().zip(expected).all(close);
    assert!(all_close, "{found:?} is not {expected:?}");
}

#[track_caller]
fn assert_optimal(data: &Data<'_>) {
    assert_close(&parameters(&fitted(&precise(), data)), &OPTIMUM);
}

#[track_caller]
fn assert_refused<T>(result: Result<T, impl Into<Error>>, kind: ErrorKind, words: &str) {
    let error = result.err().expect(words).into();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}
