use ndarray_0_17::{array, aview1, s, Array1, Array2, ArrayRef2, ArrayView2, ShapeBuilder};
use vrsolver::{Data, ErrorKind, Loss, Model, Prediction};

use crate::{assert_close, assert_optimal, assert_refused, parameters, precise, X, Y};

/// Checks that the library sees the view's own elements, through a linear form of each row.
#[track_caller]
fn check(view: ArrayView2<'_, f64>, borrowed: bool) {
    let weights: Vec<f64> = (0..view.ncols()).map(|j| 100_f64.powi(j as i32)).collect();
    let model = Model::new(Loss::Squared, &weights, &[0.0], &[]).unwrap();
    let data = Data::unlabelled(view).unwrap();
    let margins = model.predict(&data, Prediction::Margin).unwrap();
    assert_eq!(margins, view.dot(&aview1(&weights)).to_vec());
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
fn an_array_is_fitted_by_reference_or_by_value() {
    let array = Array2::from_shape_vec((6, 2), X.to_vec()).unwrap();
    assert_optimal(&Data::new(&array, &Y).unwrap());
    let reference: &ArrayRef2<f64> = &array;
    assert_optimal(&Data::new(reference, &Y).unwrap());

    let mut upside_down = array.slice(s![..;-1, ..]).as_standard_layout().into_owned();
    upside_down.invert_axis(ndarray_0_17::Axis(0));
    for array in [array, upside_down] {
        let owner: Data<'static> = Data::new(array, &Y).unwrap();
        assert!(owner.is_borrowed());
        assert_optimal(&owner);
    }
}

#[test]
fn columns_of_one_array_are_labels_weights_and_offsets() {
    let all = array![
        [-2., -1., 1., 1.],
        [0., 0., 1., 0.],
        [2., 1., 1., -1.],
        [9., 9., 0., 9.]
    ];
    let data = Data::labelled(all.slice(s![.., ..1]), all.column(1))
        .and_then(|data| data.weighted_by(all.column(2))?.offset_by(all.column(3)))
        .unwrap();
    let fit = precise().loss(Loss::Squared).l2(0.0).fit(&data).unwrap();
    assert_close(&parameters(&fit.model)[..1], &[1.0]);
}

#[test]
fn results_come_as_arrays() {
    let slopes = [1., 2., 3., 4., 5., 6.];
    let model = Model::new(Loss::Multinomial, &slopes, &[0.; 3], &[0., 1., 2.]).unwrap();
    assert_eq!(
        model.coefficients_as(),
        Ok(array![[1., 2.], [3., 4.], [5., 6.]])
    );
    let data = Data::unlabelled(array![[1., 0.], [0., -1.]]).unwrap();
    let margins = model.predict_as(&data, Prediction::Margin);
    assert_eq!(margins, Ok(array![[1., 3., 5.], [-2., -4., -6.]]));
    assert_eq!(
        model.predict_as(&data, Prediction::Class),
        Ok(array![2., 0.])
    );
    let flat = model.predict_as::<Array1<f64>>(&data, Prediction::Margin);
    assert_refused(flat, ErrorKind::Argument, "2 x 3");
}
