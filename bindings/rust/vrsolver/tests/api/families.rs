use vrsolver::{ClassWeight, CvMeasure, Data, ErrorKind, Loss, Model, Options, Ties};

use crate::counts::{
    data, matrix, unpenalised, BINOMIAL, EVENTS, FAILURES, STRATA, STRATIFIED_COX, Y,
};
use crate::{assert_close, assert_refused, parameters};

#[track_caller]
fn check(options: Options, data: &Data<'_>, expected: [f64; 3]) -> Model {
    let model = options.fit(data).unwrap().model;
    assert_close(&parameters(&model), &expected);
    model
}

#[test]
fn log_links_match_glm() {
    // With Gamma("log"), statmod::tweedie(1.3, 0) and MASS::negative.binomial(2).
    check(
        unpenalised(Loss::Gamma),
        &data(),
        [0.662_022_4, -0.416_752_6, 0.732_507_3],
    );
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
    check(unpenalised(Loss::Binomial), &counted.unwrap(), BINOMIAL);
}

#[test]
fn class_weights_match_glm() {
    // glm(e ~ a + b, binomial, weights = ifelse(e == 1, 1, 3)); a quarter of e is 0.
    let data = Data::labelled(matrix(), EVENTS).unwrap();
    let expected = [-0.222_779, 0.795_458_2, 0.024_994_3];
    let options = || unpenalised(Loss::Logistic);
    check(options().class_weights([(false, 3.0)]), &data, expected);
    check(
        options().class_weight(ClassWeight::Balanced),
        &data,
        expected,
    );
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
fn strata_hazards_and_curves_match_survival() {
    let events = EVENTS.map(|event| event == 1);
    let data = data()
        .with_events(events)
        .unwrap()
        .with_strata(STRATA)
        .unwrap();
    let model = check(unpenalised(Loss::Cox), &data, STRATIFIED_COX);
    assert_close(
        &[model.score(&data, CvMeasure::Concordance).unwrap()],
        &[23.0 / 27.0],
    );

    // basehaz(centered = FALSE), and survfit for the first two rows.
    let steps = model.baseline_hazard().unwrap();
    let last = steps.last().unwrap();
    assert_eq!(
        (steps[0].stratum, steps[0].time, last.stratum, last.time),
        (0, 2.0, 1, 11.0)
    );
    assert_close(&[steps[0].hazard, last.hazard], &[0.545_326_5, 23.014_115]);
    let curves: Vec<Vec<f64>> = model.predict_survival(&data, &[3.0, 8.0]).unwrap();
    assert_close(&curves[0], &[0.685_687_3, 1.449_357e-5]);
    assert_close(&curves[1], &[6.795_302e-3, 2.076_761e-5]);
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

        let best = scored.best_fit().unwrap().model;
        assert!(best.nonzeros() > 0, "{loss}");
        let alone = options.l1(best.l1()).l2(0.0).fit(&data).unwrap().report;
        assert_close(
            &[scored.best_fit().unwrap().report.objective()],
            &[alone.objective()],
        );
    }
}

#[test]
fn what_does_not_suit_the_rows_is_refused() {
    use ErrorKind::Argument;
    assert_refused(
        data().with_counts(Y, &FAILURES[1..]),
        Argument,
        "failures has 11",
    );
    assert_refused(
        data().with_counts(&Y[1..], FAILURES),
        Argument,
        "successes has 11",
    );
    assert_refused(data().with_events(&EVENTS[..0]), Argument, "events has 0");
    assert_refused(data().with_events(Y), ErrorKind::Data, "2");
    assert_refused(data().with_strata(&STRATA[..0]), Argument, "strata has 0");
    assert_refused(
        data().with_strata([1_u64 << 32; 12]),
        Argument,
        "strata[0] is 4294967296",
    );
    assert_refused(
        data().with_clusters([0.5; 12]),
        Argument,
        "clusters[0] is 0.5",
    );
    assert_refused(data().with_clusters([0; 11]), Argument, "clusters has 11");
    let zeros = Data::labelled(matrix(), EVENTS).unwrap();
    assert_refused(
        unpenalised(Loss::Gamma).fit(&zeros),
        ErrorKind::Data,
        "row 2",
    );
}
