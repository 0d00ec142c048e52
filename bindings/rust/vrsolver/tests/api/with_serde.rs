use serde_json::{from_str, from_value, json, to_string, to_value};
use vrsolver::{Classes, ErrorKind, Loss, Model, Options};

use crate::{assert_close, assert_refused, counts, data, fitted, parameters};

#[test]
fn a_model_returns_bit_for_bit_or_not_at_all() {
    let model = fitted(&Options::new(), &data());
    let mut stored = to_value(&model).unwrap();
    assert_eq!(from_value::<Model>(stored.clone()).unwrap(), model);
    stored.as_array_mut().unwrap().pop();
    assert!(from_value::<Model>(stored).is_err());
}

#[test]
fn options_return_whole() {
    let model = fitted(&Options::new(), &data());
    let options = Options::new()
        .loss(Loss::SquaredHinge)
        .l2(1.0)
        .intercept(false)
        .seed(u64::MAX)
        .max_seconds(f64::INFINITY)
        .lower_limits([f64::NEG_INFINITY, 0.0])
        .groups([0, 1])
        .class_weights([(1, 2.5)])
        .start(&model);
    assert_eq!(
        from_str::<Options>(&to_string(&options).unwrap()).unwrap(),
        options
    );
}

#[test]
fn options_are_read_as_a_person_writes_them() {
    let fit = |written| from_value::<Options>(written).unwrap().fit(&counts::data());
    let written =
        json!({"loss": "poisson", "l2": 0, "tolerance": 1e-13, "upper_limits": [9, "inf"]});
    assert_close(&parameters(&fit(written).unwrap().model), &counts::POISSON);
    for (written, words) in [
        (json!({"alpha": 1}), "l1_ratio"),
        (json!({"l2": [1]}), "l2"),
        (json!({"threads": -1}), "threads is -1"),
        (json!({"groups": 1}), "one number a column"),
    ] {
        assert_refused(fit(written), ErrorKind::Option, words);
    }
    assert!(from_value::<Options>(json!({"l2": null})).is_err());
}

#[test]
fn choices_classes_and_records_have_plain_forms() {
    assert_eq!(
        from_str::<Loss>("\"negative_binomial\"").unwrap(),
        Loss::NegativeBinomial
    );
    let classes = Classes::from_iter(["b", "a"]);
    assert_eq!(to_string(&classes).unwrap(), r#"["a","b"]"#);
    assert_eq!(from_str::<Classes<&str>>(r#"["a","b"]"#).unwrap(), classes);
    assert!(from_str::<Classes<&str>>(r#"["b","a"]"#).is_err());

    let trace = Options::new().fit(&data()).unwrap().report.trace();
    assert_eq!(to_value(trace).unwrap()[1]["snapshot"], 1);
}
