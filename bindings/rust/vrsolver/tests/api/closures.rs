use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};

use vrsolver::{Certificate, Data, ErrorKind, IndexBase, Options, Row, Solver, Stop};

use crate::{assert_close, assert_optimal, assert_refused, data, line, precise};

const CANCELLED: ErrorKind = ErrorKind::Stopped(Stop::Cancelled);

fn solver<'a>() -> Solver<'a> {
    Solver::new(&Options::new())
}

/// A `Read` that runs a closure.
struct Source<F>(F);

impl<F: FnMut(&mut [u8]) -> io::Result<usize>> Read for Source<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0(buffer)
    }
}

#[test]
fn progress_sees_the_trace() {
    let mut seen = Vec::new();
    let fit = solver()
        .on_progress(|record| {
            seen.push(*record);
            ControlFlow::Continue(())
        })
        .fit(&data());
    assert!(seen.len() > 1);
    assert_eq!(seen, fit.unwrap().report.trace());
}

#[test]
fn progress_covers_the_folds_on_the_calling_thread() {
    let caller = std::thread::current().id();
    for threads in [1, 4] {
        let mut seen = BTreeSet::new();
        let (data, options) = line();
        Solver::new(&options.threads(threads))
            .on_progress(|record| {
                assert_eq!(std::thread::current().id(), caller);
                assert_eq!((record.folds, record.path_length), (3, 2));
                seen.insert((record.fold, record.path_index));
                ControlFlow::Continue(())
            })
            .cross_validate(&data, Some(&[1.0, 0.1]), Some(&[0, 1, 2]))
            .unwrap();
        let fits = [None, Some(0), Some(1), Some(2)].map(|fold| [(fold, 0), (fold, 1)]);
        assert_eq!(Vec::from_iter(seen), fits.concat());
    }
}

#[test]
fn either_closure_cancels() {
    for mut solver in [
        solver().on_progress(|_| ControlFlow::Break(())),
        solver().cancel_when(|| true),
    ] {
        assert_refused(solver.fit(&data()), CANCELLED, "not converged");
    }
}

#[test]
fn a_custom_loss_matches_the_closed_form_of_ridge() {
    let squared = |row: Row| {
        assert_eq!(row.label, row.index as f64 - 1.0);
        let residual = row.margin - row.label;
        (residual * residual / 2.0, residual)
    };
    let curved = |row| (squared(row).0, squared(row).1, 1.0);
    let options = precise().intercept(false).l2(1.0);
    for mut solver in [
        Solver::new(&options).custom_loss(squared),
        Solver::new(&options).custom_loss_with_curvature(curved),
    ] {
        let fit = solver.fit(&line().0).unwrap();
        assert_close(&fit.model.coefficients(), &[4.0 / 11.0]);
        assert_eq!(fit.model.loss(), None);
        assert_eq!(fit.report.certificate(), Certificate::Estimate);
    }
}

#[test]
fn a_penalised_sum_matches_its_closed_form() {
    let points = [[1.0, -4.0], [2.0, 0.0], [6.0, 1.0]];
    let distance = |term: usize, x: &[f64], gradient: &mut [f64]| {
        let mut value = 0.0;
        for (j, target) in points[term].iter().enumerate() {
            gradient[j] += x[j] - target;
            value += (x[j] - target).powi(2) / 2.0;
        }
        value
    };
    let minimum = Solver::new(&precise().l2(1.0)).minimize(3, &[9.0, 9.0], distance);
    assert_close(&minimum.unwrap().x, &[1.5, -0.5]);
}

#[test]
fn a_sum_that_is_empty_or_not_finite_fails() {
    let mut solver = solver();
    assert_each_refused! {
        solver.minimize(3, &[], |_, _, _| 0.0) => Argument, "dimension";
        solver.minimize(3, &[0.0], |_, _, _| f64::NAN) => Callback, "start";
    }
}

#[test]
fn a_panic_in_any_closure_resumes_after_c_returns() {
    let calls = Cell::new(0);
    let explode = || -> ! {
        calls.set(calls.get() + 1);
        panic::resume_unwind(Box::new(42_u8))
    };
    let cancelling = || solver().cancel_when(|| explode());
    let source = || Source(|_: &mut [u8]| explode());
    let cases: [&dyn Fn(); 7] = [
        &|| drop(solver().on_progress(|_| explode()).fit(&data())),
        &|| drop(cancelling().fit(&data())),
        &|| drop(solver().custom_loss(|_| explode()).fit(&data())),
        &|| drop(solver().minimize(3, &[0.0], |_, _, _| explode())),
        &|| drop(solver().on_progress(|_| explode()).fit_path(&data(), None)),
        &|| drop(cancelling().cross_validate(&data(), None, Some(&[0, 1, 0, 1, 0, 1]))),
        &|| drop(Data::read_libsvm_from(source(), IndexBase::Auto)),
    ];
    for case in cases {
        let payload = panic::catch_unwind(AssertUnwindSafe(case)).unwrap_err();
        assert_eq!(payload.downcast_ref(), Some(&42_u8));
        assert_eq!(calls.take(), 1);
        assert_optimal(&data());
    }
}

#[test]
fn a_closure_may_call_the_library() {
    let data = data();
    let mut solver = solver().on_progress(|_| {
        assert_optimal(&data);
        ControlFlow::Continue(())
    });
    assert!(solver.fit(&data).is_ok());
}

#[test]
fn a_faulty_source_is_contained() {
    let failing = Source(|_: &mut [u8]| Err(io::Error::other("the tape snapped")));
    let result = Data::read_libsvm_from(failing, IndexBase::Auto);
    assert_refused(result, ErrorKind::Io, "the tape snapped");

    let boasting = Source(|buffer: &mut [u8]| Ok(buffer.len() + 1));
    assert!(panic::catch_unwind(|| Data::read_libsvm_from(boasting, IndexBase::Auto)).is_err());
}
