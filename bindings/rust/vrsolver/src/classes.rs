//! Labels of any ordered type, as the classes 0, 1, ...

use std::borrow::Borrow;
use std::collections::BTreeSet;
use std::fmt::Debug;

use crate::{numbers, Data, Error, ErrorKind, Model};

/// The distinct labels of a classifier in rising order, for labels that are not numbers. The
/// library sees each as its position.
///
/// A model fitted on a matrix holds only those positions, so keep this beside it.
///
/// ```
/// # use vrsolver::{Classes, Data, Matrix, Options};
/// let animals = ["mouse", "mouse", "cat", "cat"];
/// let classes = Classes::from_iter(animals);
/// let x = Matrix::from_rows([[0.02], [0.03], [3.5], [4.5]])?;
/// let data = Data::new(x, &classes.encode(animals)?)?;
/// let model = Options::new().fit(&data)?.model;
/// assert_eq!(classes.predict(&model, &data)?, animals);
/// # Ok::<(), vrsolver::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(transparent))]
pub struct Classes<L>(pub(crate) Vec<L>);

impl<L: Ord + Debug> Classes<L> {
    /// Each label's position. One that is not among the classes is an error.
    pub fn encode(
        &self,
        labels: impl IntoIterator<Item = impl Borrow<L>>,
    ) -> Result<Vec<f64>, Error> {
        let mut positions = Vec::new();
        for label in labels {
            let label = label.borrow();
            let position = self.0.binary_search(label).map_err(|_| {
                let (row, count) = (positions.len(), self.0.len());
                let message =
                    format!("labels[{row}] is {label:?}; it must be one of the {count} classes");
                Error::new(ErrorKind::Data, message)
            })?;
            positions.push(position as f64);
        }
        Ok(positions)
    }
}

impl<L: Clone> Classes<L> {
    /// The label at each of `positions`. Those of [`Model::classes`] name the columns of a model's
    /// probabilities.
    pub fn decode(&self, positions: &[f64]) -> Result<Vec<L>, Error> {
        let label = |&class: &f64| {
            let found = numbers::label::<usize>(class)
                .ok()
                .and_then(|at| self.0.get(at));
            found.cloned().ok_or_else(|| {
                let count = self.0.len();
                Error::argument(format!(
                    "{class} is not the position of one of the {count} classes"
                ))
            })
        };
        positions.iter().map(label).collect()
    }

    /// Each row's likeliest label, under a model that was fitted on these classes' positions.
    pub fn predict(&self, model: &Model, data: &Data<'_>) -> Result<Vec<L>, Error> {
        // A model of other labels is refused even if these rows would not show it.
        self.decode(&model.classes())?;
        self.decode(&model.predict_labels(data)?)
    }
}

impl<L> Classes<L> {
    /// The labels, in rising order.
    pub fn as_slice(&self) -> &[L] {
        &self.0
    }
}

impl<L> AsRef<[L]> for Classes<L> {
    fn as_ref(&self) -> &[L] {
        &self.0
    }
}

impl<L: Ord> FromIterator<L> for Classes<L> {
    fn from_iter<I: IntoIterator<Item = L>>(labels: I) -> Self {
        Self(BTreeSet::from_iter(labels).into_iter().collect())
    }
}
