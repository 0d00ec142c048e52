use vrsolver::ErrorKind::{Argument, Data as BadData};
use vrsolver::{Data, IndexBase, Matrix};

use crate::{assert_optimal, assert_refused, data, matrix, X, Y};

const BY_COLUMN: [f64; 12] = [1., 2., 3., 4., 5., 6., 1e4, 3e4, 2e4, 5e4, 1e4, 4e4];

#[test]
fn each_layout_reaches_the_optimum_and_rows_are_borrowed() {
    let single = X.map(|value| value as f32);
    let offsets = [0_i32, 2, 4, 6, 8, 10, 12];
    let columns = [0_i32, 1].repeat(6);
    let wide_offsets = offsets.map(|at| at as usize);
    let unsigned_columns = [0_u32, 1].repeat(6);
    let rows = [0_i64, 1, 2, 3, 4, 5].repeat(2);
    for (matrix, borrowed) in [
        (Matrix::row_major(6, 2, &X), true),
        (Matrix::row_major(6, 2, &single), true),
        (Matrix::csr(6, 2, &offsets, &columns, &X), true),
        (
            Matrix::csr(6, 2, &wide_offsets, &unsigned_columns, &single),
            true,
        ),
        (Matrix::col_major(6, 2, &BY_COLUMN), false),
        (Matrix::csc(6, 2, &[0_u64, 6, 12], &rows, &BY_COLUMN), false),
    ] {
        let data = Data::new(matrix.unwrap(), &Y).unwrap();
        assert_eq!(data.is_borrowed(), borrowed);
        assert_optimal(&data);
    }
}

#[test]
fn data_that_owns_its_matrix_moves_to_another_thread() {
    let offsets = vec![0, 2, 4, 6, 8, 10, 12];
    let rows = [0, 1, 2, 3, 4, 5].repeat(2);
    for (matrix, in_place) in [
        (Matrix::row_major_owned(6, 2, X.to_vec()), true),
        (Matrix::from_rows(X.chunks(2)), true),
        (
            Matrix::csr_owned(6, 2, offsets, [0, 1].repeat(6), X.to_vec()),
            true,
        ),
        (Matrix::col_major_owned(6, 2, BY_COLUMN.to_vec()), false),
        (
            Matrix::csc_owned(6, 2, vec![0, 6, 12], rows, BY_COLUMN.to_vec()),
            false,
        ),
    ] {
        let matrix = matrix.unwrap();
        let data = Data::new(matrix.clone(), &Y).unwrap();
        drop(matrix);
        assert_eq!(data.is_borrowed(), in_place);
        std::thread::spawn(move || assert_optimal(&data))
            .join()
            .unwrap();
    }
    let ragged = Matrix::from_rows([vec![1.0, 2.0], vec![3.0]]);
    assert_refused(ragged, Argument, "row 1 has 1");
}

#[test]
fn wrong_lengths_never_reach_c() {
    let none: (&[i32], &[f64]) = (&[], &[]);
    assert_each_refused! {
        Matrix::row_major(7, 2, &X) => Argument, "7 x 2";
        Matrix::col_major(usize::MAX / 2 + 7, 2, &X) => Argument, "12 elements";
        Matrix::row_major(usize::MAX, 0, none.1) => Argument, "rows";
        Matrix::csr(2, 1, &[0, 1], &[0], &[1.0]) => Argument, "2 rows";
        Matrix::csc(1, 2, &[0, 1], &[0], &[1.0]) => Argument, "2 columns";
        Matrix::csr(usize::MAX, 1, none.0, none.0, none.1) => Argument, "offsets";
        Matrix::csr(1, 1, &[0, 1], none.0, &[1.0]) => Argument, "equally long";
        Matrix::csr(2, 1, &[0, 5, 0], none.0, none.1) => Argument, "offsets[1] is 5";
        Matrix::csr(1, 1, &[-1, 1], &[0], &[1.0]) => Argument, "offsets[0] is -1";
        Data::new(matrix(), &Y[1..]) => Argument, "labels";
        data().with_weights(&[]) => Argument, "weights";
        data().with_offsets(&[]) => Argument, "offsets";
    }
    assert!(data().with_offsets(&[0.0; 5]).is_err());
}

#[test]
fn bad_contents_are_refused() {
    for index in [2, (1 << 32) + 1, u64::MAX] {
        let indices = [index];
        let matrix = Matrix::csr(1, 2, &[0, 1], &indices, &[1.0]).unwrap();
        assert_refused(Data::unlabelled(matrix), BadData, "row 0");
    }
    let matrix = Matrix::row_major(2, 1, &[1.0, f64::NAN]).unwrap();
    assert_refused(Data::unlabelled(matrix), BadData, "row 1");
}

#[test]
fn text_is_read_with_its_labels() {
    let text = "0 1:1 2:1e4\n0 1:2 2:3e4\n1 1:3 2:2e4\n0 1:4 2:5e4\n1 1:5 2:1e4\n1 1:6 2:4e4";
    let data = Data::read_libsvm_from(text.as_bytes(), IndexBase::Auto).unwrap();
    assert_eq!(data.labels().unwrap(), Y);
    assert_optimal(&data);

    let from_zero = Data::read_libsvm_from(text.as_bytes(), IndexBase::Zero).unwrap();
    assert_eq!(from_zero.cols(), 3);
    let malformed = Data::read_libsvm_from(&b"1 1:1\n1 3:0,5\n"[..], IndexBase::Auto);
    assert_each_refused! {
        malformed => Format, "line 2";
        Data::read_libsvm("absent.svm", IndexBase::Auto) => Io, "absent.svm";
        Data::read_libsvm("a\0b", IndexBase::Auto) => Argument, "NUL";
    }
}
