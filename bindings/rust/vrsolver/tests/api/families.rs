use vrsolver::{ClassWeight, CvMeasure, Data, Error, Loss, Model, Options, Ties};

use crate::counts::{self, data, matrix, unpenalised, EVENTS, FAILURES, STRATA, Y};
use crate::{assert_close, fitted, parameters};

#[track_caller]
fn check(options: Options, data: &Data<'_>, expected: [f64; 3]) -> Model {
    let model = fitted(&options, data);
    assert_close(&parameters(&model), &expected);
    model
}

#[test]
fn log_links_match_glm() {
    // With Gamma("log"), statmod::tweedie(1.3, 0) and MASS::negative.binomial(2).
    let gamma = unpenalised(Loss::Gamma);
    check(gamma, &data(), [0.662_022_4, -0.416_752_6, 0.732_507_3]);
    let tweedie = unpenalised(Loss::Tweedie).tweedie_power(1.3);
    let model = check(tweedie, &data(), [0.624_313_2, -0.382_825_7, 0.784_645_6]);
    assert_eq!(
        (model.tweedie_power(), model.nb_size(), model.ties()),
        (Some(1.3), None, None)
    );
    let dispersed = unpenalised(Loss::NegativeBinomial).nb_size(2.0);
    let model = check(dispersed, &data(), [0.646_631_4, -0.412_263_5, 0.759_153_1]);
    assert_eq!((model.nb_size(), model.huber_delta()), (Some(2.0), None));
}

#[test]
fn counts_of_two_kinds_match_glm() {
    let counted = Data::unlabelled(matrix()).and_then(|data| data.with_counts(Y, FAILURES));
    check(
        unpenalised(Loss::Binomial),
        &counted.unwrap(),
        counts::BINOMIAL,
    );
}

#[test]
fn class_weights_match_glm() {
    // glm(e ~ a + b, binomial, weights = ifelse(e == 1, 1, 3)); a quarter of e is 0.
    let data = Data::labelled(matrix(), EVENTS).unwrap();
    let expected = [-0.222_779, 0.795_458_2, 0.024_994_3];
    let weighted = unpenalised(Loss::Logistic).class_weights([(false, 3.0)]);
    let balanced = unpenalised(Loss::Logistic).class_weight(ClassWeight::Balanced);
    check(weighted, &data, expected);
    check(balanced, &data, expected);
}

#[test]
fn both_kinds_of_ties_match_coxph() {
    let data = data().with_events(EVENTS).unwrap();
    for (ties, expected) in [
        (Ties::Efron, [-1.3090832, 0.7961520, 0.]),
        (Ties::Breslow, [-1.2835349, 0.8165195, 0.]),
    ] {
        let model = check(unpenalised(Loss::Cox).ties(ties), &data, expected);
        assert_eq!(model.ties(), Some(ties));
    }
}

#[test]
fn strata_hazards_and_curves_match_survival() -> Result<(), Error> {
    let events = EVENTS.map(|event| event == 1);
    let data = data().with_events(events)?.with_strata(STRATA)?;
    let model = check(unpenalised(Loss::Cox), &data, counts::STRATIFIED_COX);

    // basehaz(centered = FALSE), and survfit for the first two rows.
    let steps = model.baseline_hazard()?;
    let (first, last) = (steps[0], steps[steps.len() - 1]);
    assert_eq!((first.stratum, first.time), (0, 2.0));
    assert_eq!((last.stratum, last.time), (1, 11.0));
    let curves: Vec<Vec<f64>> = model.predict_survival(&data, &[3.0, 8.0])?;
    assert_each_close! {
        [model.score(&data, CvMeasure::Concordance)?] => [23.0 / 27.0];
        [first.hazard, last.hazard] => [0.545_326_5, 23.014_115];
        curves[0] => [0.685_687_3, 1.449_357e-5];
        curves[1] => [6.795_302e-3, 2.076_761e-5];
    }
    Ok(())
}

#[test]
fn every_loss_has_a_path_and_is_cross_validated() {
    for &loss in Loss::ALL {
        let data = match loss {
            Loss::Logistic | Loss::SquaredHinge | Loss::Multinomial => {
                Data::labelled(matrix(), Y.map(|y| y > 4))
            }
            Loss::Binomial => data().with_counts(Y, FAILURES),
            _ => Ok(data()),
        };
        let (data, options) = (data.unwrap(), crate::precise().loss(loss));
        let scored = options.clone().path_length(5).path_min_ratio(0.1).folds(3);
        let scored = scored.cross_validate(&data, None, None).unwrap();
        assert_eq!(scored.path().nonzeros()[0], 0, "{loss}");

        let best = scored.best_fit().unwrap();
        assert!(best.model.nonzeros() > 0, "{loss}");
        let alone = options.l1(best.model.l1()).l2(0.0).fit(&data).unwrap();
        assert_close(&[best.report.objective()], &[alone.report.objective()]);
    }
}

#[test]
fn what_does_not_suit_the_rows_is_refused() {
    let zeros = Data::labelled(matrix(), EVENTS).unwrap();
    assert_each_refused! {
        data().with_counts(Y, &FAILURES[1..]) => Argument, "failures has 11";
        data().with_counts(&Y[1..], FAILURES) => Argument, "successes has 11";
        data().with_events(&EVENTS[..0]) => Argument, "events has 0";
        data().with_events(Y) => Data, "2";
        data().with_strata(&STRATA[..0]) => Argument, "strata has 0";
        data().with_strata([1_u64 << 32; 12]) => Argument, "strata[0] is 4294967296";
        data().with_clusters([0.5; 12]) => Argument, "clusters[0] is 0.5";
        data().with_clusters([0; 11]) => Argument, "clusters has 11";
        unpenalised(Loss::Gamma).fit(&zeros) => Data, "row 2";
    }
}
