use ndarray::{s, Array2, ArrayView2, ShapeBuilder};
use vrsolver::{Data, Loss, Model, Prediction};

/// Checks that the library sees the view's own elements, through a linear form of each row.
#[track_caller]
fn check(view: ArrayView2<'_, f64>, borrowed: bool) {
    let weights: Vec<f64> = (0..view.ncols()).map(|j| 100_f64.powi(j as i32)).collect();
    let model = Model::new(Loss::Squared, &weights, &[0.0], &[]).unwrap();
    let data = Data::unlabelled(view).unwrap();
    let margins = model.predict(&data, Prediction::Margin).unwrap();
    assert_eq!(margins, view.dot(&ndarray::aview1(&weights)).to_vec());
    if borrowed {
        assert!(data.is_borrowed());
    }
}

#[test]
fn any_strides_are_taken() {
    let element = |(i, j)| (i * 5 + j) as f64;
    let by_rows = Array2::from_shape_fn((6, 5), element);
    let by_columns = Array2::from_shape_fn((6, 5).f(), element);
    for (array, borrowed) in [(&by_rows, true), (&by_columns, false)] {
        check(array.view(), borrowed);
        check(array.slice(s![1..;2, 1..4]), borrowed);
        check(array.slice(s![2..3, ..]), borrowed);
        check(array.slice(s![.., 2..3]), true);
        check(array.slice(s![..;2, ..;2]), false);
        check(array.slice(s![..;-1, ..]), false);
        check(array.slice(s![.., ..;-1]), false);
        check(array.t(), !borrowed);
        check(array.row(1).broadcast((3, 5)).unwrap(), false);
    }
}

#[test]
fn an_array_is_fitted_by_reference() {
    let array = Array2::from_shape_vec((6, 2), crate::X.to_vec()).unwrap();
    crate::assert_optimal(&Data::new(&array, &crate::Y).unwrap());
}
