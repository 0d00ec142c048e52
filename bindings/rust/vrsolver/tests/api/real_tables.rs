//! Real tables against R. `tests/parts/rust.sh` runs these if it has the files, which it unpacks
//! into the folder `VRSOLVER_TABLES`.

use vrsolver::{Covariance, Data, Loss, Role, Table};

use crate::counts::unpenalised;
use crate::inference::{each, infer};

/// The named columns of a file that has no quotes, as data to fit with `loss` and no penalty.
fn read(name: &str, columns: &[(&str, Role)], loss: Loss) -> Data<'static> {
    let folder = std::env::var("VRSOLVER_TABLES").unwrap();
    let text = std::fs::read_to_string(format!("{folder}/{name}.csv")).unwrap();
    let rows = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split(','))));
    let number = |field: &str| field.parse::<f64>().ok();
    let mut table = Table::new().unwrap();
    for &(name, role) in columns {
        let position = rows[0].iter().position(|&field| field == name).unwrap();
        let fields = rows[1..].iter().map(|row| row[position]);
        let (appended, role) = match role {
            Role::Categorical => (table.append_texts(name, fields), Role::Feature),
            _ => (table.append_numbers(name, fields.map(number)), role),
        };
        appended.unwrap().declare(name, role).unwrap();
    }
    table.data_to_fit(&unpenalised(loss)).unwrap()
}

#[test]
#[ignore = "needs bemtpl97.csv"]
fn claim_counts_match_glm() {
    // glm(nclaims ~ ageph + bm + fuel + offset(log(expo)), poisson)
    let columns = [
        ("nclaims", Role::Target),
        ("expo", Role::Exposure),
        ("ageph", Role::Feature),
        ("bm", Role::Feature),
        ("fuel", Role::Categorical),
    ];
    let data = read("bemtpl97", &columns, Loss::Poisson);
    let found = infer(Loss::Poisson, &data, Covariance::Model);
    assert_eq!(found.estimates()[2].name, "fuel=gasoline");
    assert_each_close! {
        each(&found, |it| it.value) => [-0.007_783_798, 0.063_168_91, -0.148_319_7, -1.755_87];
        each(&found, |it| it.standard_error)
            => [5.320_917e-4, 1.713_575e-3, 0.014_868_36, 0.029_040_88];
        [found.deviance()] => [87_424.07];
    }
}

#[test]
#[ignore = "needs nafld1.csv"]
fn survival_matches_coxph() {
    // coxph(Surv(futime, status) ~ age + bmi + strata(male))
    let columns = [
        ("futime", Role::Target),
        ("status", Role::Event),
        ("male", Role::Stratum),
        ("age", Role::Feature),
        ("bmi", Role::Feature),
    ];
    let data = read("nafld1", &columns, Loss::Cox);
    assert_eq!((data.rows(), data.dropped_rows()), (12_588, 4_961));
    let found = infer(Loss::Cox, &data, Covariance::Model);
    assert_each_close! {
        each(&found, |it| it.value) => [0.100_477_6, 0.017_051_32, 0.0];
        each(&found, |it| it.standard_error)[..2] => [0.002_652_133, 0.004_941_505];
    }
    assert!(!found.to_string().contains("intercept"));
}
