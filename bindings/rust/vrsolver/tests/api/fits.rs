use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::thread;

use vrsolver::{Certificate, CrossValidation, CvMeasure, Data, Error, ErrorKind, Fit, FitError};
use vrsolver::{Inference, Loss, Matrix, Method, Minimum, Model, Options, Path, Report};
use vrsolver::{Solver, Stop, Table};

use crate::{assert_close, assert_refused, data, fitted, line, precise};

#[test]
fn elastic_net_matches_its_closed_form() {
    let (data, options) = line();
    let Fit { model, report } = options.l1(0.1).l2(0.1).fit(&data).unwrap();
    assert_close(&model.coefficients(), &[0.445_783_1]);
    assert_eq!((model.l1(), model.l2()), (0.1, 0.1));
    assert_eq!((report.stop(), model.stop()), (None, None));
    assert_eq!(report.certificate(), Certificate::DualityGap);
    assert!(report.gap() <= 1e-13 * report.objective());
    assert!(report.gradient_norm() < 1e-5 && report.passes() > 0.0 && report.seconds() >= 0.0);
    assert_eq!(report.threads(), 1);
    assert!(!report.method().is_empty() && !report.instruction_set().is_empty());
}

#[test]
fn weights_offsets_and_factors_are_applied() {
    let matrix = Matrix::row_major(4, 1, &[1.0, 2.0, 3.0, 4.0]).unwrap();
    let weighted = Data::new(matrix, &[0.0, 1.0, 0.0, 1.0])
        .and_then(|data| data.with_weights(&[1.0, 1.0, 1000.0, 1.0]))
        .unwrap();
    let model = fitted(&precise(), &weighted);
    assert_close(&model.intercepts(), &[-6.227_423]);

    let (data, options) = line();
    let shifted = data.with_offsets(&[1.0, 0.0, -1.0]).unwrap();
    let fit = options.l2(1.0).penalty_factors(&[2.0]).fit(&shifted);
    assert_close(&fit.unwrap().model.coefficients(), &[8.0 / 14.0]);
}

#[test]
fn a_warm_start_begins_at_its_model() {
    let cold = precise().fit(&data()).unwrap();
    let warm = Options::new().start(&cold.model).fit(&data()).unwrap();
    assert_close(
        &[warm.report.trace()[0].objective],
        &[cold.report.objective()],
    );
}

#[test]
fn a_fit_that_stops_early_is_an_error_with_the_best_point() {
    let options = Options::new().method(Method::Svrg).max_passes(3.0);
    let Err(FitError::Stopped { reason, best, .. }) = options.fit(&data()) else {
        panic!("three passes cannot be enough");
    };
    assert_eq!(reason, Stop::MaxPasses);
    assert_eq!(best.report.stop(), Some(reason));
    assert_eq!(best.model.stop(), Some(reason));
    assert_refused(
        options.fit(&data()),
        ErrorKind::Stopped(reason),
        best.report.message(),
    );
}

#[test]
fn bad_options_are_named() {
    for (options, words) in [
        (Options::new().l2(-0.5), "-0.5"),
        (Options::new().set("tolerence", "1"), "tolerance"),
        (Options::new().huber_delta(2.0), "huber_delta"),
        (Options::new().threads(usize::MAX), "threads"),
    ] {
        assert_refused(options.fit(&data()), ErrorKind::Option, words);
    }
}

#[test]
fn another_package_s_name_gets_a_hint_to_ours() {
    for (name, words) in [
        ("alpha", "l1_ratio"),
        ("lambda", "l1 and l2"),
        ("wts", "with_weights"),
        ("offset", "with_offsets"),
        ("max_iterations", "max_passes"),
        ("lower.limits", "Options::lower_limits"),
    ] {
        let fit = Options::new().set(name, "1").fit(&data());
        assert_refused(fit, ErrorKind::Option, words);
    }
}

#[test]
fn any_u64_is_a_seed() {
    let fit = |options: Options| {
        let result = options.method(Method::Sgd).max_passes(5.0).fit(&line().0);
        result.or_else(FitError::into_best).unwrap().model
    };
    let seeded = |seed| fit(line().1.seed(seed));
    assert_eq!(seeded(u64::MAX), seeded(u64::MAX >> 1));
    assert_eq!(
        seeded(u64::MAX),
        fit(line().1.set("seed", "18446744073709551615"))
    );
    assert_ne!(seeded(u64::MAX), seeded(u64::MAX - 1));
}

#[test]
fn choices_are_parsed_and_displayed_as_the_library_s_words() {
    assert_eq!("negative_binomial".parse(), Ok(Loss::NegativeBinomial));
    assert_eq!(
        format!("{:>8} {}", Method::Sgd, Stop::NoMinimum),
        "     sgd no_minimum"
    );
    assert_refused("gaussian".parse::<Loss>(), ErrorKind::Option, "squared");
}

#[test]
fn a_lasso_path_matches_its_closed_form() {
    let (data, options) = line();
    let mut solver = Solver::new(&options);
    let path = solver.fit_path(&data, Some(&[2.0, 1.0, 0.5])).unwrap();
    assert_eq!(path.penalties(), [2.0, 1.0, 0.5]);
    for (index, expected) in [0.0, 0.125, 0.3125].into_iter().enumerate() {
        assert_close(&path.fit(index).unwrap().model.coefficients(), &[expected]);
    }
    assert_each_refused! {
        path.fit(3) => Argument, "3";
        solver.fit_path(&data, Some(&[])) => Argument, "empty";
    }

    let automatic = Solver::new(&options.path_length(7)).fit_path(&data, None);
    let penalties = automatic.unwrap().penalties();
    assert_eq!(penalties.len(), 7);
    assert_close(&penalties[..1], &[4.0 / 3.0]);
}

#[test]
fn cross_validation_scores_held_out_rows() {
    let (data, options) = line();
    let mut solver = Solver::new(&options);
    let penalties = Some(&[10.0, 0.2][..]);
    let scored = solver
        .cross_validate(&data, penalties, Some(&[0, 1, 2]))
        .unwrap();
    assert_eq!((scored.folds(), scored.best_index()), (3, Some(1)));
    assert_eq!(scored.one_se_index(), Some(1));
    // Without an outer row the slope is 0 or (1 - 0.2) / 2, so that row is missed by 1 or 0.2.
    let scores = scored.scores(CvMeasure::SquaredError).unwrap();
    assert_close(&[scores[0].mean, scores[1].mean], &[2.0 / 3.0, 0.08 / 3.0]);
    assert!(scored.scores(CvMeasure::ErrorRate).is_err());

    let too_few = solver.cross_validate(&data, penalties, Some(&[0, 1]));
    assert_refused(too_few, ErrorKind::Argument, "folds has 2");
}

#[test]
fn threads_share_data_and_options() {
    let (data, options) = (data(), Options::new().loss(Loss::SquaredHinge).seed(7));
    let fit = || fitted(&options, &data).to_bytes().unwrap();
    let serial = fit();
    thread::scope(|scope| {
        for worker in [(); 8].map(|()| scope.spawn(fit)) {
            assert_eq!(worker.join().unwrap(), serial);
        }
    });
}

const _: fn() = || {
    fn shareable<T: Send + Sync + UnwindSafe + RefUnwindSafe + Debug>() {}
    fn clonable<T: Clone>() {}
    fn both<T: Send + Sync + UnwindSafe + RefUnwindSafe + Debug + Clone>() {}
    fn comparable<T: PartialEq>() {}
    fn boxable<T: std::error::Error + Send + Sync + 'static>() {}
    shareable::<(Data, Table, Model, Report)>();
    clonable::<(Minimum, FitError<Fit>)>();
    both::<(Matrix, Options, Path, CrossValidation, Inference)>();
    comparable::<(Options, Model, Error)>();
    boxable::<Error>();
    boxable::<FitError<Fit>>();
};
