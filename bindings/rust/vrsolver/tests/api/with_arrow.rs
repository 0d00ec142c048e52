use std::panic;
use std::sync::Arc;

use vrsolver::arrow_array::types::Int8Type;
use vrsolver::arrow_array::{
    ArrayRef, BinaryArray, DictionaryArray, Int64Array, RecordBatch, RecordBatchIterator,
};
use vrsolver::{Error, ErrorKind, Loss, Prediction, Role, Table};

use crate::counts::unpenalised;
use crate::{assert_close, assert_refused, parameters};

/// Oslo's mean is 4 and Rome's 7.
fn batch() -> RecordBatch {
    let cities = [Some("Rome"), Some("Oslo"), None, Some("Oslo"), Some("Rome")];
    let units = vec![Some(7), Some(3), Some(9), Some(5), None];
    let cities = DictionaryArray::<Int8Type>::from_iter(cities);
    let columns: [(_, ArrayRef); 3] = [
        ("city", Arc::new(cities)),
        ("units", Arc::new(Int64Array::from(units))),
        ("photo", Arc::new(BinaryArray::from_iter_values([b"x"; 5]))),
    ];
    RecordBatch::try_from_iter(columns).unwrap()
}

#[test]
fn batches_are_fitted_and_predicted() -> Result<(), Error> {
    let parts = [batch().slice(0, 2), batch().slice(2, 3)];
    let reader = RecordBatchIterator::new(parts.iter().cloned().map(Ok), batch().schema());
    let mut table = Table::from_batches(reader)?;
    let options = unpenalised(Loss::Squared);
    table.declare("units", Role::Target)?;
    assert_refused(table.data_to_fit(&options), ErrorKind::Unsupported, "photo");

    table.declare("photo", Role::Dropped)?;
    let data = table.data_to_fit(&options)?;
    assert_eq!(data.kept_rows()?, [0, 1, 3]);
    let model = options.fit(&data)?.model;
    assert_close(&parameters(&model), &[3.0, 4.0]);
    let new = Table::try_from(&batch().slice(3, 2))?;
    let units: Vec<f64> = model.predict_table(&new, Prediction::Response)?;
    assert_close(&units, &[4.0, 7.0]);
    Ok(())
}

#[test]
fn a_batch_is_released() {
    let batch = batch();
    let holders = || batch.column(1).to_data().buffers()[0].strong_count();
    let before = holders();
    let table = Table::try_from(&batch).unwrap();
    assert_eq!((holders(), table.rows()), (before, 5));
}

#[test]
fn a_reader_that_fails_or_panics_is_contained() {
    let failure = batch().project(&[9]);
    let cause = failure.as_ref().unwrap_err().to_string();
    let failing = RecordBatchIterator::new([Ok(batch()), failure], batch().schema());
    assert_refused(
        Table::from_batches(failing),
        ErrorKind::Callback,
        &format!("batch 1: {cause}"),
    );

    let unwound = panic::catch_unwind(|| {
        let batches = std::iter::from_fn(|| panic::resume_unwind(Box::new(42_u8)));
        Table::from_batches(RecordBatchIterator::new(batches, batch().schema()))
    });
    assert_eq!(unwound.unwrap_err().downcast_ref(), Some(&42_u8));
}
