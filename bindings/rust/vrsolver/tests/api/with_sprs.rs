use sprs::{CsMat, CsMatI, CsMatView};
use vrsolver::Data;

use crate::{assert_optimal, X, Y};

#[test]
fn rows_are_borrowed_and_columns_converted() {
    let offsets = vec![0, 2, 4, 6, 8, 10, 12];
    let rows = CsMatI::<f64, u32, usize>::new((6, 2), offsets, [0, 1].repeat(6), X.to_vec());
    for (matrix, borrowed) in [(&rows, true), (&rows.to_csc(), false)] {
        let data = Data::new(matrix, &Y).unwrap();
        assert_eq!(data.is_borrowed(), borrowed);
        assert_optimal(&data);
    }
    let owner: Data<'static> = Data::new(rows, &Y).unwrap();
    assert!(owner.is_borrowed());
    assert_optimal(&owner);
}

#[test]
fn a_sliced_view_holds_only_its_own_rows() {
    let offsets = vec![0, 1, 3, 5, 7, 9, 11, 13, 14];
    let indices = [&[1][..], &[0, 1].repeat(6), &[0]].concat();
    let values = [&[-7.0][..], &X, &[-9.0]].concat();
    let padded = CsMat::new((8, 2), offsets, indices, values);
    let data = Data::new(padded.slice_outer(1..7), &Y).unwrap();
    assert!(data.is_borrowed());
    assert_optimal(&data);

    let entries = |view: CsMatView<f64>| Data::unlabelled(view).unwrap().entries();
    assert_eq!(entries(padded.slice_outer(..2)), 3);
    assert_eq!(entries(padded.to_csc().slice_outer(1..)), 7);
}
