use vrsolver::{Classes, Data, ErrorKind, Loss, Matrix, Model, Options};

use crate::{assert_optimal, assert_refused, fitted, matrix, Y};

#[test]
fn numbers_of_any_type_are_labels() {
    let flags = Y.map(|label| label > 0.0);
    assert_optimal(&Data::labelled(matrix(), flags).unwrap());
    assert_optimal(&Data::labelled(matrix(), flags.map(usize::from).iter()).unwrap());
    assert_optimal(&Data::labelled(matrix(), vec![-1_i8, -1, 1, -1, 1, 1]).unwrap());
    assert_optimal(&Data::labelled(matrix(), Y.iter().map(|&label| label as f32)).unwrap());
}

#[test]
fn a_label_that_would_be_rounded_or_is_missing_is_refused() {
    let large = (0..6).map(|row| (1_u64 << 53) + row % 2);
    let gap = (0..6).map(|row| (row != 4).then_some(row));
    assert_each_refused! {
        Data::labelled(matrix(), large) => Data, "labels[1] is 9007199254740993";
        Data::labelled(matrix(), [u64::MAX; 6]) => Data, "labels[0]";
        Data::labelled(matrix(), gap) => Data, "row 4";
    }
}

#[test]
fn classes_are_predicted_in_any_type_that_holds_them_all() {
    let model = Model::new(Loss::Logistic, &[1.0, 0.0], &[0.0], &[-1.0, 1.0]).unwrap();
    let data = Data::unlabelled(matrix()).unwrap();
    assert_eq!(model.predict_labels(&data), Ok(vec![1_i8; 6]));
    let foreign = Classes::from_iter(["no", "yes"]);
    assert_each_refused! {
        model.predict_labels::<usize>(&data) => Argument, "-1, which is no usize";
        model.predict_labels::<bool>(&data) => Argument, "no bool";
        model.predict_names(&data) => Unsupported, "named";
        foreign.predict(&model, &data) => Argument, "-1 is not the position";
    }
}

#[test]
fn an_enum_goes_in_and_comes_out() {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    enum Size {
        Small,
        Medium,
        Large,
    }
    let sizes = [[Size::Large; 2], [Size::Small; 2], [Size::Medium; 2]].concat();
    let classes = Classes::from_iter(sizes.clone());
    assert_eq!(classes.as_slice(), [Size::Small, Size::Medium, Size::Large]);
    let x = Matrix::from_rows([[9.], [8.], [1.], [2.], [5.], [5.]]).unwrap();
    let data = Data::new(x, &classes.encode(sizes.iter()).unwrap()).unwrap();
    let model = fitted(&Options::new().loss(Loss::Multinomial), &data);
    assert_eq!(classes.predict(&model, &data).unwrap(), sizes);

    let unknown = Classes::from_iter([Size::Large]).encode(sizes);
    assert_refused(unknown, ErrorKind::Data, "labels[2] is Small");
}
