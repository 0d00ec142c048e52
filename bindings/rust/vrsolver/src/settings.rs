//! What [`Options`](crate::Options) holds, and how it reaches the library.

use std::collections::BTreeMap;

use crate::ffi::{self, or_null, Handle};
use crate::{hints, numbers, sys, Error, ErrorKind, Model};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Setting {
    Real(f64),
    Whole(u64),
    Flag(bool),
    Text(String),
    List(Vec<f64>),
    Pairs(Vec<(f64, f64)>),
    Model(Model),
}

pub(crate) type Settings = BTreeMap<String, Setting>;

type RawOptions = Handle<sys::vrs_options>;

pub(crate) fn to_handle(settings: &Settings) -> Result<RawOptions, Error> {
    // SAFETY: the function returns a new handle.
    let mut handle = unsafe { create!(vrs_options_create()) }?;
    // The library takes both limits in one call, and the groups with their weights in another.
    let (mut lower, mut upper, mut groups, mut group_weights) = (None, None, None, None);
    for (name, setting) in settings {
        match (name.as_str(), setting) {
            ("class_weights", Setting::Pairs(pairs)) => set_class_weights(&mut handle, pairs)?,
            ("start", Setting::Model(model)) => set_start(&mut handle, model)?,
            // To the library, an empty list means to clear the option.
            (_, Setting::List(list)) if list.is_empty() => {
                return Err(Error::argument(format!("{name} is empty; it needs values")));
            }
            ("penalty_factors", Setting::List(list)) => set_penalty_factors(&mut handle, list)?,
            ("lower_limits", Setting::List(list)) => lower = Some(&list[..]),
            ("upper_limits", Setting::List(list)) => upper = Some(&list[..]),
            ("groups", Setting::List(list)) => groups = Some(&list[..]),
            ("group_weights", Setting::List(list)) => group_weights = Some(&list[..]),
            _ => set_scalar(&mut handle, name, setting)?,
        }
    }
    set_limits(&mut handle, lower, upper)?;
    set_groups(&mut handle, groups, group_weights)?;
    Ok(handle)
}

fn set_scalar(handle: &mut RawOptions, name: &str, setting: &Setting) -> Result<(), Error> {
    if let Some(hint) = hints::for_option(name) {
        return Err(refusal(format!("cannot set {name:?}: {hint}")));
    }
    let (options, c_name) = (handle.as_mut_ptr(), ffi::c_text(name)?);
    let mut text = match setting {
        Setting::Real(value) => {
            // SAFETY: the handle is ours alone, and the name is terminated.
            return unsafe { call!(vrs_options_set_real(options, c_name.as_ptr(), *value)) };
        }
        // As text, a whole number reaches the library's check with no wrapping or rounding.
        Setting::Whole(value) => value.to_string(),
        Setting::Flag(value) => value.to_string(),
        Setting::Text(text) => text.clone(),
        _ => {
            return Err(refusal(format!(
                "no option {name:?} takes a list or a model"
            )))
        }
    };
    // Hashes and generators give 64 bits, and the library's seeds have 63.
    if let ("seed", Ok(seed)) = (name, text.parse::<u64>()) {
        text = (seed & (u64::MAX >> 1)).to_string();
    }
    let text = ffi::c_text(&text)?;
    // SAFETY: the handle is ours alone, and both texts are terminated.
    unsafe { call!(vrs_options_set(options, c_name.as_ptr(), text.as_ptr())) }
}

fn set_start(handle: &mut RawOptions, model: &Model) -> Result<(), Error> {
    // SAFETY: the model is live, and is copied.
    unsafe { call!(vrs_options_set_start(handle.as_mut_ptr(), model.as_ptr())) }
}

fn set_penalty_factors(handle: &mut RawOptions, factors: &[f64]) -> Result<(), Error> {
    let (options, count, factors) = (handle.as_mut_ptr(), ffi::count(factors), factors.as_ptr());
    // SAFETY: the slice goes with its length, and is copied.
    unsafe { call!(vrs_options_set_penalty_factors(options, factors, count)) }
}

fn set_class_weights(handle: &mut RawOptions, pairs: &[(f64, f64)]) -> Result<(), Error> {
    let (classes, weights): (Vec<f64>, Vec<f64>) = pairs.iter().copied().unzip();
    let (options, count) = (handle.as_mut_ptr(), ffi::count(pairs));
    let (classes, weights) = (classes.as_ptr(), weights.as_ptr());
    // SAFETY: both arrays have that length, and are copied.
    unsafe {
        call!(vrs_options_set_class_weights(
            options, classes, weights, count
        ))
    }
}

fn set_limits(
    handle: &mut RawOptions,
    lower: Option<&[f64]>,
    upper: Option<&[f64]>,
) -> Result<(), Error> {
    let count = match (lower, upper) {
        (None, None) => return Ok(()),
        (Some(lower), Some(upper)) if lower.len() != upper.len() => {
            return Err(refusal(format!(
                "lower_limits has {} values and upper_limits has {}; each needs one a column",
                lower.len(),
                upper.len()
            )));
        }
        (Some(list), _) | (_, Some(list)) => ffi::count(list),
    };
    let (options, lower, upper) = (handle.as_mut_ptr(), or_null(lower), or_null(upper));
    // SAFETY: each array is null or has that length, and is copied.
    unsafe { call!(vrs_options_set_limits(options, lower, upper, count)) }
}

fn set_groups(
    handle: &mut RawOptions,
    groups: Option<&[f64]>,
    weights: Option<&[f64]>,
) -> Result<(), Error> {
    let groups = match (groups, weights) {
        (None, None) => return Ok(()),
        (None, Some(_)) => return Err(refusal("group_weights needs groups".into())),
        (Some(groups), _) => numbers::codes("groups", groups)?,
    };
    let used = groups.iter().max().map_or(0, |&last| i64::from(last) + 1);
    let (options, group_count) = (handle.as_mut_ptr(), weights.map_or(used, ffi::count));
    let (count, weights) = (ffi::count(&groups), or_null(weights));
    // SAFETY: each array goes with its length, and is copied. The weights may be null.
    unsafe {
        call!(vrs_options_set_groups(
            options,
            groups.as_ptr(),
            count,
            weights,
            group_count
        ))
    }
}

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::Option, message)
}
