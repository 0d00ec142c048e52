use vrsolver::{
    ColumnKind, Covariance, CvMeasure, ErrorKind, Loss, Model, Options, Prediction, Role, Table,
};

use crate::counts::{self, unpenalised};
use crate::inference::{each, infer};
use crate::{assert_close, assert_refused, parameters};

/// Oslo's mean is 4, Rome's 7 and Bern's 1.
fn sales() -> Table {
    let mut table = Table::new().unwrap();
    table
        .append_texts("city", ["Oslo", "Rome", "Oslo"])
        .unwrap();
    table
        .append_codes("city", [Some(1), None, Some(0)], ["Rome", "Bern"])
        .unwrap();
    table.append_numbers("units", [3, 6, 5, 1, 9, 8]).unwrap();
    table.declare("units", Role::Target).unwrap();
    table
}

fn fit(table: &Table, options: &Options) -> Model {
    options
        .fit(&table.data_to_fit(options).unwrap())
        .unwrap()
        .model
}

/// `a`, `b` and the target `y`, with more columns in their roles.
fn count_table(extra: &[(Role, [f64; 12])]) -> Table {
    let mut table = Table::new().unwrap();
    table
        .append_numbers("a", counts::A)
        .unwrap()
        .append_numbers("b", counts::B)
        .unwrap();
    table
        .append_numbers("y", counts::Y)
        .unwrap()
        .declare("y", Role::Target)
        .unwrap();
    for &(role, values) in extra {
        table
            .append_numbers(role.name(), values)
            .unwrap()
            .declare(role.name(), role)
            .unwrap();
    }
    table
}

#[test]
fn levels_become_named_columns() {
    let (table, options) = (sales(), unpenalised(Loss::Squared));
    let data = table.data_to_fit(&options).unwrap();
    assert_eq!(
        (data.dropped_rows(), data.kept_rows().unwrap()),
        (1, vec![0, 1, 2, 3, 5])
    );
    let model = Model::from_bytes(&fit(&table, &options).to_bytes().unwrap()).unwrap();
    assert_close(&parameters(&model), &[3.0, 6.0, 1.0]);

    assert_eq!(data.terms(), model.terms());
    let term = model.terms()[1];
    assert_eq!(
        (term.name, term.column, term.level),
        ("city=Rome", "city", Some("Rome"))
    );
    let (city, units) = (&model.columns()[0], &model.columns()[1]);
    assert_eq!(
        (city.kind, city.levels, city.baseline, &city.span),
        (ColumnKind::Categorical, 3, Some("Bern"), &(0..2))
    );
    assert_eq!(
        (units.name, units.role, units.kind),
        ("units", Some(Role::Target), ColumnKind::Numeric)
    );
    assert_eq!((table.rows(), table.columns()[0].missing), (6, 1));
    assert_close(
        &[model
            .score(
                &table.data_to_score(&model).unwrap(),
                CvMeasure::SquaredError,
            )
            .unwrap()],
        &[0.8],
    );
}

#[test]
fn predictions_keep_the_table_s_rows() {
    let model = fit(&sales(), &unpenalised(Loss::Squared));
    let mut new = Table::new().unwrap();
    new.append_numbers("other", [0; 3]).unwrap();
    assert_refused(new.data_to_predict(&model), ErrorKind::Data, "city");
    new.append_texts(
        "city",
        [None, Some("Rome".to_string()), Some("Łódź".into())],
    )
    .unwrap();
    new.sort_rows(true);
    let units: Vec<f64> = model.predict_table(&new, Prediction::Response).unwrap();
    assert!(units[0].is_nan());
    assert_close(&units[1..], &[7.0, 1.0]);
    let data = new.data_to_predict(&model).unwrap();
    assert_eq!(
        (data.unseen_rows(), data.columns()[0].first_unseen),
        (1, Some("Łódź"))
    );
    assert_refused(
        new.refuse_missing(true).data_to_predict(&model),
        ErrorKind::Data,
        "city",
    );

    new.refuse_missing(false).clear().unwrap();
    assert_eq!(
        model.predict_table(&new, Prediction::Response),
        Ok(Vec::<f64>::new())
    );
    new.append_texts("city", [None::<&str>]).unwrap();
    assert!(model
        .predict_table::<Vec<f64>>(&new, Prediction::Response)
        .unwrap()[0]
        .is_nan());
}

#[test]
fn a_penalty_keeps_every_level_unless_baselines_are_asked_for() {
    let (mut table, ridge) = (sales(), Options::new().loss(Loss::Squared));
    assert_eq!(table.data_to_fit(&ridge).unwrap().cols(), 3);
    let lasso = ridge.clone().l1(0.7).l2(0.0);
    assert_eq!(fit(&table, &lasso).nonzeros(), 1);
    assert_eq!(
        fit(&table, &lasso.l1(0.5).group_factors(true)).nonzeros(),
        3
    );
    assert_eq!(table.baselines(true).data_to_fit(&ridge).unwrap().cols(), 2);
}

#[test]
fn sorted_rows_do_not_depend_on_their_order() {
    let labels = |units: [i32; 3]| {
        let mut table = Table::new().unwrap();
        table
            .append_numbers("x", units)
            .unwrap()
            .append_numbers("y", units)
            .unwrap();
        table.declare("y", Role::Target).unwrap().sort_rows(true);
        table
            .data_to_fit(&Options::new())
            .unwrap()
            .labels()
            .unwrap()
    };
    assert_eq!(labels([3, 1, 2]), labels([2, 3, 1]));
}

#[test]
fn a_categorical_target_keeps_its_names() {
    let names = ["wet", "wet", "dry", "dry"];
    let mut table = Table::new().unwrap();
    table
        .append_numbers("rain", [9.0, 7.5, 0.0, 0.5])
        .unwrap()
        .append_texts("day", names)
        .unwrap();
    let model = fit(table.declare("day", Role::Target).unwrap(), &Options::new());
    assert_eq!(model.class_names(), ["dry", "wet"]);
    assert_eq!(
        model
            .predict_names(&table.data_to_predict(&model).unwrap())
            .unwrap(),
        names
    );
    let chances: Vec<Vec<f64>> = model
        .predict_table(&table, Prediction::Probability)
        .unwrap();
    assert!(chances[0][1] > 0.9 && chances[2][0] > 0.9);
}

#[test]
fn roles_reach_the_fit() {
    let table = count_table(&[(Role::Failures, counts::FAILURES.map(f64::from))]);
    assert_close(
        &parameters(&fit(&table, &unpenalised(Loss::Binomial))),
        &counts::BINOMIAL,
    );

    let strata = counts::STRATA.map(|stratum| stratum as f64 + 7.0);
    let table = count_table(&[
        (Role::Event, counts::EVENTS.map(f64::from)),
        (Role::Stratum, strata),
    ]);
    let model = fit(&table, &unpenalised(Loss::Cox));
    assert_close(&parameters(&model), &counts::STRATIFIED_COX);
    assert_eq!(model.stratum_names(), ["7", "8"]);

    let clusters = counts::CLUSTERS.map(|cluster| cluster as f64);
    let table = count_table(&[
        (Role::Cluster, clusters),
        (Role::Fold, clusters),
        (Role::Dropped, strata),
    ]);
    let data = table.data_to_fit(&unpenalised(Loss::Poisson)).unwrap();
    let found = infer(Loss::Poisson, &data, Covariance::Clustered);
    assert_close(
        &each(&found, |it| it.standard_error),
        &counts::CLUSTERED_ERRORS,
    );
    let scored = Options::new()
        .loss(Loss::Poisson)
        .cross_validate(&data, Some(&[0.1]), None);
    assert_eq!(scored.unwrap().row_folds(), counts::CLUSTERS.map(Some));
}

#[test]
fn a_failed_append_adds_nothing() {
    let mut table = sales();
    for &role in Role::ALL {
        assert!(Table::new().unwrap().declare("any", role).is_ok(), "{role}");
    }
    assert_refused(table.append_numbers("city", [1]), ErrorKind::Data, "city");
    assert_refused(
        table.append_codes("city", [0, -1], ["Oslo"]),
        ErrorKind::Argument,
        "city[1] is -1",
    );
    assert_refused(
        table.append_codes("city", [0, 1], ["Oslo"]),
        ErrorKind::Data,
        "city",
    );
    assert_refused(
        table.append_texts("a\0b", ["x"]),
        ErrorKind::Argument,
        "NUL",
    );
    assert_eq!(table.rows(), 6);
    assert_eq!(table.append_table(&sales()).unwrap().rows(), 12);
}

#[test]
fn levels_that_look_alike_are_named() {
    let mut table = sales();
    let options = Options::new().loss(Loss::Squared);
    assert!(table.data_to_fit(&options).unwrap().warnings().is_empty());
    table
        .append_texts("shop", ["Nord", "nord", "Süd", "Süd", "Nord", "Süd"])
        .unwrap();
    let data = table.data_to_fit(&options).unwrap();
    assert!(data.warnings()[0].contains("nord"));
}
