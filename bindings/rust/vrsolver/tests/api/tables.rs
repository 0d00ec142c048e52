use vrsolver::{ColumnKind, Covariance, CvMeasure, Error, ErrorKind, Loss, Model, Options};
use vrsolver::{Prediction, Role, Table};

use crate::counts::{self, unpenalised};
use crate::inference::{each, infer};
use crate::{assert_close, assert_refused, fitted, parameters};

/// A table whose one column is its target.
fn with_target(name: &str, values: &[u32]) -> Result<Table, Error> {
    let mut table = Table::new()?;
    table.append_numbers(name, values)?;
    table.declare(name, Role::Target)?;
    Ok(table)
}

/// Oslo's mean is 4, Rome's 7 and Bern's 1.
fn sales() -> Result<Table, Error> {
    let mut table = Table::new()?;
    table.append_texts("city", ["Oslo", "Rome", "Oslo"])?;
    table.append_codes("city", [Some(1), None, Some(0)], ["Rome", "Bern"])?;
    table.append_numbers("units", [3, 6, 5, 1, 9, 8])?;
    table.declare("units", Role::Target)?;
    Ok(table)
}

fn fit(table: &Table, options: &Options) -> Model {
    fitted(options, &table.data_to_fit(options).unwrap())
}

/// `a`, `b` and the target `y`, with more columns in their roles.
fn count_table(extra: &[(Role, [f64; 12])]) -> Result<Table, Error> {
    let mut table = with_target("y", &counts::Y)?;
    table.append_numbers("a", counts::A)?;
    table.append_numbers("b", counts::B)?;
    for &(role, values) in extra {
        table.append_numbers(role.name(), values)?;
        table.declare(role.name(), role)?;
    }
    Ok(table)
}

#[test]
fn levels_become_named_columns() -> Result<(), Error> {
    let (table, options) = (sales()?, unpenalised(Loss::Squared));
    let data = table.data_to_fit(&options)?;
    assert_eq!(data.dropped_rows(), 1);
    assert_eq!(data.kept_rows()?, [0, 1, 2, 3, 5]);
    let model = Model::from_bytes(&fit(&table, &options).to_bytes()?)?;
    assert_close(&parameters(&model), &[3.0, 6.0, 1.0]);

    assert_eq!(data.terms(), model.terms());
    let term = model.terms()[1];
    assert_eq!(term.name, "city=Rome");
    assert_eq!((term.column, term.level), ("city", Some("Rome")));
    let (city, units) = (&model.columns()[0], &model.columns()[1]);
    assert_eq!((city.kind, city.levels), (ColumnKind::Categorical, 3));
    assert_eq!((city.baseline, &city.span), (Some("Bern"), &(0..2)));
    assert_eq!((units.name, units.role), ("units", Some(Role::Target)));
    assert_eq!(units.kind, ColumnKind::Numeric);
    assert_eq!((table.rows(), table.columns()[0].missing), (6, 1));
    let score = model.score(&table.data_to_score(&model)?, CvMeasure::SquaredError)?;
    assert_close(&[score], &[0.8]);
    Ok(())
}

#[test]
fn predictions_keep_the_table_s_rows() -> Result<(), Error> {
    let model = fit(&sales()?, &unpenalised(Loss::Squared));
    let predict = |table: &Table| model.predict_table::<Vec<f64>>(table, Prediction::Response);
    let mut new = Table::new()?;
    new.append_numbers("other", [0; 3])?;
    assert_refused(new.data_to_predict(&model), ErrorKind::Data, "city");
    let cities = [None, Some("Rome".to_string()), Some("Łódź".into())];
    let units = predict(new.append_texts("city", cities)?.sort_rows(true))?;
    assert!(units[0].is_nan());
    assert_close(&units[1..], &[7.0, 1.0]);
    let data = new.data_to_predict(&model)?;
    assert_eq!(data.unseen_rows(), 1);
    assert_eq!(data.columns()[0].first_unseen, Some("Łódź"));
    new.refuse_missing(true);
    assert_refused(new.data_to_predict(&model), ErrorKind::Data, "city");

    new.refuse_missing(false).clear()?;
    assert!(predict(&new)?.is_empty());
    new.append_texts("city", [None::<&str>])?;
    assert!(predict(&new)?[0].is_nan());
    Ok(())
}

#[test]
fn a_penalty_keeps_every_level_unless_baselines_are_asked_for() {
    let (mut table, ridge) = (sales().unwrap(), Options::new().loss(Loss::Squared));
    assert_eq!(table.data_to_fit(&ridge).unwrap().cols(), 3);
    let lasso = ridge.clone().l1(0.7).l2(0.0);
    assert_eq!(fit(&table, &lasso).nonzeros(), 1);
    let grouped = lasso.l1(0.5).group_factors(true);
    assert_eq!(fit(&table, &grouped).nonzeros(), 3);
    assert_eq!(table.baselines(true).data_to_fit(&ridge).unwrap().cols(), 2);
}

#[test]
fn sorted_rows_do_not_depend_on_their_order() -> Result<(), Error> {
    let labels = |units: [u32; 3]| {
        let mut table = with_target("y", &units)?;
        table.append_numbers("x", units)?.sort_rows(true);
        table.data_to_fit(&Options::new())?.labels()
    };
    assert_eq!(labels([3, 1, 2])?, labels([2, 3, 1])?);
    Ok(())
}

#[test]
fn a_categorical_target_keeps_its_names() -> Result<(), Error> {
    let names = ["wet", "wet", "dry", "dry"];
    let mut table = Table::new()?;
    table.append_numbers("rain", [9.0, 7.5, 0.0, 0.5])?;
    table.append_texts("day", names)?;
    let model = fit(table.declare("day", Role::Target)?, &Options::new());
    assert_eq!(model.class_names(), ["dry", "wet"]);
    assert_eq!(model.predict_names(&table.data_to_predict(&model)?)?, names);
    let chances: Vec<Vec<f64>> = model.predict_table(&table, Prediction::Probability)?;
    assert!(chances[0][1] > 0.9 && chances[2][0] > 0.9);
    Ok(())
}

#[test]
fn roles_reach_the_fit() -> Result<(), Error> {
    let table = count_table(&[(Role::Failures, counts::FAILURES.map(f64::from))])?;
    let model = fit(&table, &unpenalised(Loss::Binomial));
    assert_close(&parameters(&model), &counts::BINOMIAL);

    let strata = counts::STRATA.map(|stratum| stratum as f64 + 7.0);
    let events = counts::EVENTS.map(f64::from);
    let table = count_table(&[(Role::Event, events), (Role::Stratum, strata)])?;
    let model = fit(&table, &unpenalised(Loss::Cox));
    assert_close(&parameters(&model), &counts::STRATIFIED_COX);
    assert_eq!(model.stratum_names(), ["7", "8"]);

    let clusters = counts::CLUSTERS.map(|cluster| cluster as f64);
    let table = count_table(&[
        (Role::Cluster, clusters),
        (Role::Fold, clusters),
        (Role::Dropped, strata),
    ])?;
    let data = table.data_to_fit(&unpenalised(Loss::Poisson))?;
    let found = infer(Loss::Poisson, &data, Covariance::Clustered);
    let errors = each(&found, |it| it.standard_error);
    assert_close(&errors, &counts::CLUSTERED_ERRORS);
    let options = Options::new().loss(Loss::Poisson);
    let scored = options.cross_validate(&data, Some(&[0.1]), None)?;
    assert_eq!(scored.row_folds(), counts::CLUSTERS.map(Some));
    Ok(())
}

#[test]
fn a_failed_append_adds_nothing() -> Result<(), Error> {
    let mut table = sales()?;
    for &role in Role::ALL {
        assert!(Table::new()?.declare("any", role).is_ok(), "{role}");
    }
    assert_each_refused! {
        table.append_numbers("city", [1]) => Data, "city";
        table.append_codes("city", [0, -1], ["Oslo"]) => Argument, "city[1] is -1";
        table.append_codes("city", [0, 1], ["Oslo"]) => Data, "city";
        table.append_texts("a\0b", ["x"]) => Argument, "NUL";
    }
    assert_eq!(table.rows(), 6);
    assert_eq!(table.append_table(&sales()?)?.rows(), 12);
    Ok(())
}

#[test]
fn levels_that_look_alike_are_named() -> Result<(), Error> {
    let mut table = sales()?;
    let options = Options::new().loss(Loss::Squared);
    assert!(table.data_to_fit(&options)?.warnings().is_empty());
    table.append_texts("shop", ["Nord", "nord", "Süd", "Süd", "Nord", "Süd"])?;
    assert!(table.data_to_fit(&options)?.warnings()[0].contains("nord"));
    Ok(())
}
