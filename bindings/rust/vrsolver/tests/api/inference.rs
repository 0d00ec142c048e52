use vrsolver::{
    Covariance, CvMeasure, Data, ErrorKind, Estimate, Inference, Loss, Matrix, Model, Options,
};

use crate::counts::{data, unpenalised, A, CLUSTERED_ERRORS, CLUSTERS, POISSON, Y};
use crate::{assert_close, assert_refused, precise};

pub fn infer(loss: Loss, data: &Data<'_>, covariance: Covariance) -> Inference {
    let options = unpenalised(loss);
    let model = options.fit(data).unwrap().model;
    options.infer(&model, data, covariance).unwrap()
}

pub fn each(inference: &Inference, field: fn(&Estimate) -> f64) -> Vec<f64> {
    inference.estimates().iter().map(field).collect()
}

#[test]
fn a_poisson_fit_matches_summary_glm() {
    let found = infer(Loss::Poisson, &data(), Covariance::Model);
    assert_close(&each(&found, |it| it.value), &POISSON);
    assert_close(
        &each(&found, |it| it.standard_error),
        &[0.148_367, 0.249_017_8, 0.360_343_9],
    );
    assert_close(
        &each(&found, |it| it.statistic),
        &[4.116_411, -1.464_263, 2.233_533],
    );
    assert_close(
        &each(&found, |it| it.p_value),
        &[3.848_175e-5, 0.143_122_1, 0.025_513_83],
    );
    let covariance: Vec<Vec<f64>> = found.covariance().unwrap();
    assert_close(
        &covariance[1],
        &[0.007_030_695, 0.062_009_86, -0.038_236_75],
    );
    assert_close(
        &[
            found.deviance(),
            found.null_deviance(),
            found.log_likelihood(),
            found.aic(),
        ],
        &[9.094_689, 32.027_19, -24.966_67, 55.933_35],
    );
    assert_eq!((found.rows(), found.rank()), (12, 3));
    assert_eq!(
        (found.residual_df(), found.null_df(), found.test_df()),
        (9.0, 11.0, f64::INFINITY)
    );
    assert_close(
        &[infer(Loss::Gamma, &data(), Covariance::Model).dispersion()],
        &[0.225_972_3],
    );
}

#[test]
fn sandwiches_match_r() {
    let data = data().with_clusters(CLUSTERS).unwrap();
    let errors = |kind| each(&infer(Loss::Poisson, &data, kind), |it| it.standard_error);
    assert_close(
        &errors(Covariance::Robust),
        &[0.113_272_6, 0.236_203_7, 0.279_513_4],
    );
    assert_close(&errors(Covariance::Clustered), &CLUSTERED_ERRORS);
}

#[test]
fn an_aliased_column_is_marked() {
    let data = Data::labelled(Matrix::from_rows(A.map(|a| [a, 2.0 * a])).unwrap(), Y).unwrap();
    assert_eq!(
        unpenalised(Loss::Poisson)
            .fit(&data)
            .unwrap()
            .report
            .aliased(),
        [1]
    );
    let found = infer(Loss::Poisson, &data, Covariance::Model);
    let marks = found
        .estimates()
        .into_iter()
        .map(|it| (it.column, it.aliased));
    assert_eq!(
        Vec::from_iter(marks),
        [(Some(0), false), (Some(1), true), (None, false)]
    );
    assert!(
        found.to_string().contains("\nx1              aliased\n"),
        "{found}"
    );
}

#[test]
fn a_multinomial_estimate_names_its_class() {
    let data = Data::labelled(crate::counts::matrix(), (0..12).map(|row| 5 + row % 3)).unwrap();
    let found = infer(Loss::Multinomial, &data, Covariance::Model);
    let places = found
        .estimates()
        .into_iter()
        .map(|it| (it.output, it.column));
    assert_eq!(Vec::from_iter(places)[2..4], [(0, None), (1, Some(0))]);
    assert!(found.to_string().contains("\n7: (intercept) "), "{found}");
}

#[test]
fn a_penalty_or_a_lack_of_clusters_is_refused() {
    let ridge = Options::new().loss(Loss::Poisson);
    let model = ridge.fit(&data()).unwrap().model;
    assert_refused(
        ridge.infer(&model, &data(), Covariance::Model),
        ErrorKind::Unsupported,
        "l2",
    );
    let plain = unpenalised(Loss::Poisson);
    let model = plain.fit(&data()).unwrap().model;
    assert_refused(
        plain.infer(&model, &data(), Covariance::Clustered),
        ErrorKind::Argument,
        "clusters",
    );
}

#[test]
fn a_model_is_scored_on_new_rows() {
    let model = Model::new(Loss::Logistic, &[1.0], &[0.0], &[0.0, 1.0]).unwrap();
    let rows = Matrix::row_major(4, 1, &[-2.0, 1.0, 2.0, 3.0]).unwrap();
    let data = Data::labelled(rows, [0, 1, 0, 1]).unwrap();
    assert_eq!(model.score(&data, CvMeasure::Auc), Ok(0.75));
    assert_eq!(model.score(&data, CvMeasure::ErrorRate), Ok(0.25));
    assert_refused(
        model.score(&data, CvMeasure::Concordance),
        ErrorKind::Unsupported,
        "concordance",
    );
}

#[test]
fn held_out_margins_match_glm_without_each_fold() {
    let options = precise()
        .loss(Loss::Poisson)
        .cv_measure(CvMeasure::AbsoluteError);
    let folds = Vec::from_iter((0..12).map(|row| row % 3));
    let validate = |options: Options, data| {
        options
            .cross_validate(&data, Some(&[0.0]), Some(&folds))
            .unwrap()
    };
    let scored = validate(options.clone().keep_predictions(true), data());
    let margins: Vec<f64> = scored.held_out_margins(0).unwrap();
    assert_close(
        &margins[..4],
        &[1.463_660_5, 0.692_21, 1.043_783_1, 1.751_044],
    );
    let errors = margins
        .iter()
        .zip(Y)
        .map(|(margin, y)| (margin.exp() - f64::from(y)).abs());
    let score = scored.scores(CvMeasure::AbsoluteError).unwrap()[0];
    assert_close(&[score.mean], &[errors.sum::<f64>() / 12.0]);
    assert_close(
        &scored.one_se_fit().unwrap().model.coefficients(),
        &POISSON[..2],
    );

    let plain = validate(
        options,
        data().weighted_by((0..12).map(|row| row != 1)).unwrap(),
    );
    assert_eq!(plain.row_folds()[..4], [Some(0), None, Some(2), Some(0)]);
    assert!(plain
        .held_out_margins::<Vec<f64>>(0)
        .unwrap_err()
        .to_string()
        .contains("keep_predictions"));
}
