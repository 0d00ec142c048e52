//! Tables from `arrow`.

use std::ptr;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};

use crate::{Error, ErrorKind, Table};

impl Table {
    /// A table of every batch of `reader`, such as one of CSV or Parquet.
    pub fn from_batches(reader: impl RecordBatchReader) -> Result<Self, Error> {
        let mut table = Self::try_from(&RecordBatch::new_empty(reader.schema()))?;
        // The reader runs here and not under the C stream, where its panic would abort.
        for (index, batch) in reader.enumerate() {
            let batch = batch.map_err(|cause| {
                Error::new(
                    ErrorKind::Callback,
                    format!("cannot read batch {index}: {cause}"),
                )
            })?;
            table.append_batch(&batch)?;
        }
        Ok(table)
    }

    /// Appends each field of `batch` to the column of its name. Numbers and Booleans are numeric;
    /// strings, dictionaries and dates are categorical. Any other type is an error once it is used.
    pub fn append_batch(&mut self, batch: &RecordBatch) -> Result<&mut Self, Error> {
        let reader = RecordBatchIterator::new([Ok(batch.clone())], batch.schema());
        let mut stream = FFI_ArrowArrayStream::new(Box::new(reader));
        // SAFETY: the stream is valid, and its `Drop` does nothing once it has been released.
        unsafe { self.append_arrow_stream(None, ptr::from_mut(&mut stream).cast()) }
    }
}

impl TryFrom<&RecordBatch> for Table {
    type Error = Error;

    fn try_from(batch: &RecordBatch) -> Result<Self, Error> {
        let mut table = Self::new()?;
        table.append_batch(batch)?;
        Ok(table)
    }
}
