//! `serde` for the types whose form cannot be derived.

use serde::{de, ser, Deserialize, Deserializer, Serialize, Serializer};

use crate::settings::Setting;
use crate::{Classes, Model};

/// The bytes of [`Model::to_bytes`], so every later release reads it back bit for bit.
impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_bytes()
            .map_err(ser::Error::custom)?
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_bytes(&Vec::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

/// Labels out of order are refused: sorting them would rename a model's classes.
impl<'de, L: Deserialize<'de> + Ord> Deserialize<'de> for Classes<L> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let labels = Vec::<L>::deserialize(deserializer)?;
        if labels.windows(2).any(|pair| pair[0] >= pair[1]) {
            return Err(de::Error::custom(
                "classes must be distinct and in rising order",
            ));
        }
        Ok(Self(labels))
    }
}

/// A setting as a person would write it.
#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "an option takes a number, a Boolean, text, a list of numbers or pairs, or a model"
)]
enum Written {
    Flag(bool),
    Whole(u64),
    Real(Real),
    Text(String),
    Pairs(Vec<(Real, Real)>),
    List(Vec<Real>),
    Model { model: Model },
}

/// JSON has no numbers that are not finite, and limits often are not.
#[derive(Serialize, Deserialize)]
enum Real {
    #[serde(rename = "inf")]
    Infinity,
    #[serde(rename = "-inf")]
    NegativeInfinity,
    NaN,
    #[serde(untagged)]
    Finite(f64),
}

impl From<f64> for Real {
    fn from(value: f64) -> Self {
        match value {
            f64::INFINITY => Self::Infinity,
            f64::NEG_INFINITY => Self::NegativeInfinity,
            _ if value.is_nan() => Self::NaN,
            _ => Self::Finite(value),
        }
    }
}

impl Real {
    fn value(self) -> f64 {
        match self {
            Self::Finite(value) => value,
            Self::Infinity => f64::INFINITY,
            Self::NegativeInfinity => f64::NEG_INFINITY,
            Self::NaN => f64::NAN,
        }
    }
}

impl Serialize for Setting {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let pair = |(first, second)| (Real::from(first), Real::from(second));
        let written = match self.clone() {
            Self::Flag(value) => Written::Flag(value),
            Self::Whole(value) => Written::Whole(value),
            Self::Real(value) => Written::Real(value.into()),
            Self::Text(text) => Written::Text(text),
            Self::List(list) => Written::List(list.into_iter().map(Real::from).collect()),
            Self::Pairs(pairs) => Written::Pairs(pairs.into_iter().map(pair).collect()),
            Self::Model(model) => Written::Model { model },
        };
        written.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Setting {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let pair = |(first, second)| (Real::value(first), Real::value(second));
        Ok(match Written::deserialize(deserializer)? {
            Written::Flag(value) => Self::Flag(value),
            Written::Whole(value) => Self::Whole(value),
            Written::Real(value) => Self::Real(value.value()),
            Written::Text(text) => Self::Text(text),
            Written::List(list) => Self::List(list.into_iter().map(Real::value).collect()),
            Written::Pairs(pairs) => Self::Pairs(pairs.into_iter().map(pair).collect()),
            Written::Model { model } => Self::Model(model),
        })
    }
}
