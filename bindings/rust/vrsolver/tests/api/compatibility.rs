//! Calls that were written against 1.0, and that a generic parameter, a new field or a reordered
//! enum would break.

use std::sync::Arc;

use vrsolver::{
    CvMeasure, Data, Fit, FitError, IndexBase, Loss, Matrix, Method, Options, Score, Stop,
};

use crate::{assert_optimal, matrix, Y};

#[test]
fn slices_are_still_inferred_and_coerced() {
    let parsed = "0 0 1 0 1 1".split(' ').map(|word| word.parse().unwrap());
    assert_optimal(&Data::new::<Matrix>(matrix(), &parsed.collect::<Vec<_>>()).unwrap());

    let (labels, ones): (Arc<[f64]>, Box<[f64]>) = (Y.into(), [1.0; 6].into());
    let data = Data::new(matrix(), &labels)
        .unwrap()
        .with_weights(&ones)
        .unwrap();
    assert_optimal(&data.with_offsets(&[Default::default(); 6]).unwrap());
    assert_eq!(
        Options::new().penalty_factors(&ones),
        Options::new().penalty_factors(&[1.0; 6])
    );
}

#[test]
fn variants_keep_their_numbers() {
    let last = [
        Loss::Multinomial as u8,
        Method::Coordinate as u8,
        CvMeasure::SquaredError as u8,
        Stop::Other as u8,
    ];
    assert_eq!(last, [5, 11, 2, 6]);
}

const _: fn(Fit, Score, FitError<()>, IndexBase) = |fit, score, error, base| {
    let Fit { model, report } = fit;
    let Score {
        mean,
        standard_error,
    } = score;
    drop((model, report, mean, standard_error));
    let (FitError::Failed(_) | FitError::Stopped { best: (), .. }) = error;
    let (IndexBase::Auto | IndexBase::Zero | IndexBase::One) = base;
};
