use vrsolver::{Data, Error, Loss, Matrix, Options, Solver};

use crate::{assert_close, counts, fitted, parameters, precise};

/// Orthonormal columns whose least squares are 3, 4 and 1, so that each penalty is its own prox.
fn orthonormal() -> (Data<'static>, Options) {
    let rows = [[1., 1., 1.], [1., -1., -1.], [-1., 1., -1.], [-1., -1., 1.]];
    let data = Data::labelled(Matrix::from_rows(rows).unwrap(), [8, -2, 0, -6]);
    (data.unwrap(), precise().loss(Loss::Squared))
}

#[test]
fn least_norm_shares_a_slope_among_aliased_columns() {
    // Each w with w1 + 2 w2 = 5 fits exactly, and the shortest is parallel to (1, 2).
    let rows = Matrix::from_rows([[1., 2.], [2., 4.], [4., 8.]]).unwrap();
    let data = Data::labelled(rows, [5, 10, 20]).unwrap();
    let slopes = |options: Options| fitted(&options, &data).coefficients();
    let unpenalised = || precise().loss(Loss::Squared).l2(0.0);
    assert_close(&slopes(unpenalised().least_norm(true)), &[1.0, 2.0]);
    assert!(slopes(unpenalised()).contains(&0.0));
}

#[test]
fn l1_alone_keeps_the_default_l2() {
    let x = [0.01, 0.02, 0.03, 0.04, 0.05];
    let data = Data::labelled(Matrix::row_major(5, 1, &x).unwrap(), 1..=5).unwrap();
    let options = precise().loss(Loss::Squared).l1(1e-3);
    assert_close(&fitted(&options, &data).coefficients(), &[0.019 / 0.2002]);
    assert_close(&fitted(&options.l2(0.0), &data).coefficients(), &[95.0]);
}

#[test]
fn limits_match_glmnet_on_a_path() {
    // glmnet(x, y, "poisson", lambda = 0.1, standardize = FALSE), with these limits.
    let options = precise().loss(Loss::Poisson);
    let options = options
        .lower_limits([f64::NEG_INFINITY, -0.3])
        .upper_limits([0.4, f64::INFINITY]);
    let path = options.fit_path(&counts::data(), Some(&[0.1])).unwrap();
    let model = path.fit(0).unwrap().model;
    assert_close(&parameters(&model), &[0.4, -0.3, 1.202_891_6]);
}

#[test]
fn one_side_is_limited_alone_in_a_fit_or_a_sum() {
    let (data, options) = orthonormal();
    let capped = options.l2(0.0).upper_limits([2, 9, 0]).fit(&data).unwrap();
    assert_close(&capped.model.coefficients(), &[2.0, 4.0, 0.0]);

    let minimum =
        Solver::new(&precise().lower_limits([5])).minimize(1, &[9.0], |_, x, gradient| {
            gradient[0] += x[0];
            x[0] * x[0] / 2.0
        });
    assert_close(&minimum.unwrap().x, &[5.0]);
}

#[test]
fn groups_shrink_together() -> Result<(), Error> {
    let (data, options) = orthonormal();
    let grouped = options.groups([0, 0, 1]);
    let model = fitted(&grouped.clone().l1(0.5).l2(0.0), &data);
    let kept = 1.0 - 0.5 * 2_f64.sqrt() / 5.0;
    assert_close(&model.coefficients(), &[3.0 * kept, 4.0 * kept, 0.5]);

    let weighted = grouped.group_weights([1.0, 2.0]);
    let path = weighted.fit_path(&data, Some(&[6.0, 1.0]))?;
    assert_eq!(path.nonzeros(), [0, 2]);
    let last = path.fits().last().unwrap()?.model.nonzero_coefficients();
    let places = Vec::from_iter(last.iter().map(|it| (it.output, it.column)));
    assert_eq!(places, [(0, 0), (0, 1)]);
    assert_close(&[last[0].value, last[1].value], &[2.4, 3.2]);
    Ok(())
}

#[test]
fn a_column_is_kept_in_all_classes_or_none() {
    let data = Data::labelled(counts::matrix(), (0..12).map(|row| row / 4)).unwrap();
    let lasso = Options::new().loss(Loss::Multinomial).l1(0.15).l2(0.0);
    let nonzeros = |grouped| fitted(&lasso.clone().group_classes(grouped), &data).nonzeros();
    assert_eq!((nonzeros(false), nonzeros(true)), (2, 3));
}

#[test]
fn lists_that_do_not_agree_are_refused() {
    let (data, options) = orthonormal();
    let base = || options.clone().l1(0.1);
    let fit = |options: Options| options.fit(&data);
    assert_each_refused! {
        fit(base().lower_limits([0; 3]).upper_limits([1; 2])) => Option, "upper_limits has 2";
        fit(base().lower_limits([2; 3]).upper_limits([1; 3])) => Option, "column 0";
        fit(base().lower_limits([0; 2])) => Option, "2";
        fit(base().group_weights([1])) => Option, "needs groups";
        fit(base().groups([0, 0, 1]).group_weights([1])) => Option, "column 2";
        fit(base().groups([0, -1, 1])) => Argument, "groups[1] is -1";
        fit(base().lower_limits([0; 0])) => Argument, "empty";
        fit(base().penalty_factors(&[])) => Argument, "empty";
    }
}
