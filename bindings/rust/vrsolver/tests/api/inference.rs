use vrsolver::{Covariance, CvMeasure, Data, Error, ErrorKind, Estimate, Inference, Loss};
use vrsolver::{Matrix, Model, Options};

use crate::counts::{data, unpenalised, A, CLUSTERED_ERRORS, CLUSTERS, POISSON, Y};
use crate::{assert_refused, fitted, precise};

pub fn infer(loss: Loss, data: &Data<'_>, covariance: Covariance) -> Inference {
    let options = unpenalised(loss);
    let model = fitted(&options, data);
    options.infer(&model, data, covariance).unwrap()
}

pub fn each<T>(inference: &Inference, field: fn(&Estimate) -> T) -> Vec<T> {
    inference.estimates().iter().map(field).collect()
}

#[test]
fn a_poisson_fit_matches_summary_glm() {
    let found = infer(Loss::Poisson, &data(), Covariance::Model);
    let covariance: Vec<Vec<f64>> = found.covariance().unwrap();
    assert_each_close! {
        each(&found, |it| it.value) => POISSON;
        each(&found, |it| it.standard_error) => [0.148_367, 0.249_017_8, 0.360_343_9];
        each(&found, |it| it.statistic) => [4.116_411, -1.464_263, 2.233_533];
        each(&found, |it| it.p_value) => [3.848_175e-5, 0.143_122_1, 0.025_513_83];
        covariance[1] => [0.007_030_695, 0.062_009_86, -0.038_236_75];
        [found.deviance(), found.null_deviance()] => [9.094_689, 32.027_19];
        [found.log_likelihood(), found.aic()] => [-24.966_67, 55.933_35];
        [infer(Loss::Gamma, &data(), Covariance::Model).dispersion()] => [0.225_972_3];
    }
    assert_eq!((found.rows(), found.rank()), (12, 3));
    assert_eq!((found.residual_df(), found.null_df()), (9.0, 11.0));
    assert_eq!(found.test_df(), f64::INFINITY);
}

#[test]
fn sandwiches_match_r() {
    let data = data().with_clusters(CLUSTERS).unwrap();
    let errors = |kind| each(&infer(Loss::Poisson, &data, kind), |it| it.standard_error);
    assert_each_close! {
        errors(Covariance::Robust) => [0.113_272_6, 0.236_203_7, 0.279_513_4];
        errors(Covariance::Clustered) => CLUSTERED_ERRORS;
    }
}

#[test]
fn an_aliased_column_is_marked() {
    let data = Data::labelled(Matrix::from_rows(A.map(|a| [a, 2.0 * a])).unwrap(), Y).unwrap();
    let fit = unpenalised(Loss::Poisson).fit(&data).unwrap();
    assert_eq!(fit.report.aliased(), [1]);
    let found = infer(Loss::Poisson, &data, Covariance::Model);
    assert_eq!(each(&found, |it| it.column), [Some(0), Some(1), None]);
    assert_eq!(each(&found, |it| it.aliased), [false, true, false]);
    let shown = found.to_string();
    assert!(shown.contains("\nx1              aliased\n"), "{shown}");
}

#[test]
fn a_multinomial_estimate_names_its_class() {
    let data = Data::labelled(crate::counts::matrix(), (0..12).map(|row| 5 + row % 3)).unwrap();
    let found = infer(Loss::Multinomial, &data, Covariance::Model);
    let places = each(&found, |it| (it.output, it.column));
    assert_eq!(places[2..4], [(0, None), (1, Some(0))]);
    assert!(found.to_string().contains("\n7: (intercept) "), "{found}");
}

#[test]
fn a_penalty_or_a_lack_of_clusters_is_refused() {
    let infer = |options: Options, kind| options.infer(&fitted(&options, &data()), &data(), kind);
    assert_each_refused! {
        infer(Options::new().loss(Loss::Poisson), Covariance::Model) => Unsupported, "l2";
        infer(unpenalised(Loss::Poisson), Covariance::Clustered) => Argument, "clusters";
    }
}

#[test]
fn a_model_is_scored_on_new_rows() {
    let model = Model::new(Loss::Logistic, &[1.0], &[0.0], &[0.0, 1.0]).unwrap();
    let rows = Matrix::row_major(4, 1, &[-2.0, 1.0, 2.0, 3.0]).unwrap();
    let data = Data::labelled(rows, [0, 1, 0, 1]).unwrap();
    let score = |measure| model.score(&data, measure);
    assert_eq!(score(CvMeasure::Auc), Ok(0.75));
    assert_eq!(score(CvMeasure::ErrorRate), Ok(0.25));
    let unsuited = score(CvMeasure::Concordance);
    assert_refused(unsuited, ErrorKind::Unsupported, "concordance");
}

#[test]
fn held_out_margins_match_glm_without_each_fold() -> Result<(), Error> {
    let measure = CvMeasure::AbsoluteError;
    let options = precise().loss(Loss::Poisson).cv_measure(measure);
    let folds = Vec::from_iter((0..12).map(|row| row % 3));
    let validate =
        |options: Options, data| options.cross_validate(&data, Some(&[0.0]), Some(&folds));
    let scored = validate(options.clone().keep_predictions(true), data())?;
    let margins: Vec<f64> = scored.held_out_margins(0)?;
    let error = |(margin, y): (&f64, u32)| (margin.exp() - f64::from(y)).abs();
    let total_error: f64 = margins.iter().zip(Y).map(error).sum();
    assert_each_close! {
        margins[..4] => [1.463_660_5, 0.692_21, 1.043_783_1, 1.751_044];
        [scored.scores(measure)?[0].mean] => [total_error / 12.0];
        scored.one_se_fit()?.model.coefficients() => POISSON[..2];
    }

    let plain = validate(options, data().weighted_by((0..12).map(|row| row != 1))?)?;
    assert_eq!(plain.row_folds()[..4], [Some(0), None, Some(2), Some(0)]);
    let unkept = plain.held_out_margins::<Vec<f64>>(0).unwrap_err();
    assert!(unkept.to_string().contains("keep_predictions"));
    Ok(())
}
