//! What a model says about rows.

use crate::{ffi, numbers, sys, CvMeasure, Data, Error, ErrorKind, FromRows, Label, Model, Table};

/// What to predict for each row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(i32)]
pub enum Prediction {
    /// `x.w + b + offset`, as `[i * outputs + k]`.
    Margin = sys::VRS_PREDICT_MARGIN,
    /// For logistic and multinomial models, each class's probability, as `[i * classes + k]`.
    Probability = sys::VRS_PREDICT_PROBABILITY,
    /// For classifiers, the likeliest label.
    Class = sys::VRS_PREDICT_CLASS,
    /// The mean response, laid out as the margins. For a Cox model, the relative risk.
    Response = sys::VRS_PREDICT_RESPONSE,
}

impl Model {
    /// Predicts each row. Sparse data may be wider or narrower than the model; dense data may not.
    ///
    /// The offsets are those of `data`, and 0 if it has none. [`has_offsets`](Self::has_offsets)
    /// says whether the model was fitted with some.
    pub fn predict(&self, data: &Data<'_>, kind: Prediction) -> Result<Vec<f64>, Error> {
        let length = data.rows().saturating_mul(self.width(kind));
        let data = data.as_ptr();
        // SAFETY: both handles are live, and the buffer goes with its capacity.
        unsafe { get_array!(length, vrs_predict(self.as_ptr(), data, kind as i32)) }
    }

    /// [`predict`](Self::predict), as an array with a row for each of the data's.
    pub fn predict_as<A: FromRows>(&self, data: &Data<'_>, kind: Prediction) -> Result<A, Error> {
        A::from_rows(data.rows(), self.width(kind), self.predict(data, kind)?)
    }

    /// Each row's likeliest class, as an `L`. It is an error if `L` cannot hold every class.
    pub fn predict_labels<L: Label>(&self, data: &Data<'_>) -> Result<Vec<L>, Error> {
        for class in self.classes() {
            numbers::label::<L>(class)?;
        }
        let classes = self.predict(data, Prediction::Class)?;
        classes.into_iter().map(numbers::label).collect()
    }

    /// The name of each row's likeliest class, for a model whose table had a categorical target.
    pub fn predict_names(&self, data: &Data<'_>) -> Result<Vec<&str>, Error> {
        let (classes, names) = (self.classes(), self.class_names());
        if names.is_empty() {
            let message = "the model has no named classes; use predict_labels or Classes::predict";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let name = |class| names[classes.partition_point(|&other| other < class)];
        Ok(self
            .predict(data, Prediction::Class)?
            .into_iter()
            .map(name)
            .collect())
    }

    /// Predicts every row of `table`, whose columns are found by name. A row with a missing value
    /// gets NaN, and a level that the model has not seen counts as none;
    /// [`Table::data_to_predict`] reports both.
    pub fn predict_table<A: FromRows>(&self, table: &Table, kind: Prediction) -> Result<A, Error> {
        let (data, width) = (table.data_to_predict(self)?, self.width(kind));
        let kept = self.predict(&data, kind)?;
        let mut all = ffi::filled(table.rows().saturating_mul(width), f64::NAN)?;
        for (i, row) in data.kept_rows()?.into_iter().enumerate() {
            all[row * width..][..width].copy_from_slice(&kept[i * width..][..width]);
        }
        A::from_rows(table.rows(), width, all)
    }

    /// For a Cox model: each row's chance, in its stratum, of surviving past each of `times`.
    pub fn predict_survival<A: FromRows>(
        &self,
        data: &Data<'_>,
        times: &[f64],
    ) -> Result<A, Error> {
        let (rows, cols) = (data.rows(), times.len());
        let (model, data, count) = (self.as_ptr(), data.as_ptr(), ffi::count(times));
        let (times, length) = (times.as_ptr(), rows.saturating_mul(cols));
        // SAFETY: both handles are live, and each array goes with its length.
        let chances =
            unsafe { get_array!(length, vrs_predict_survival(model, data, times, count)) }?;
        A::from_rows(rows, cols, chances)
    }

    /// Scores the model on labelled data, with that data's weights and offsets.
    pub fn score(&self, data: &Data<'_>, measure: CvMeasure) -> Result<f64, Error> {
        let (data, measure) = (data.as_ptr(), ffi::c_text(measure.name())?);
        let mut score = f64::NAN;
        // SAFETY: both handles are live, and the name is terminated.
        unsafe { call!(vrs_score(self.as_ptr(), data, measure.as_ptr(), &mut score)) }?;
        Ok(score)
    }

    fn width(&self, kind: Prediction) -> usize {
        match kind {
            Prediction::Margin | Prediction::Response => self.outputs(),
            Prediction::Probability => self.handle.count(c"classes"),
            Prediction::Class => 1,
        }
    }
}
