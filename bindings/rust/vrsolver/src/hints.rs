//! What to use in place of a name that is no option, where the answer is a method of this crate.
//! The library has the hints that lead to its options.

pub(crate) fn for_option(name: &str) -> Option<&'static str> {
    Some(match name.replace('.', "_").as_str() {
        "wts" | "weights" | "weight" | "sample_weight" => {
            "weights belong to the data; use Data::with_weights or Role::Weight"
        }
        "offset" | "offsets" => {
            "offsets belong to the data; use Data::with_offsets or Role::Offset"
        }
        "exposure" => "use Role::Exposure, or its logarithm in Data::with_offsets",
        "foldid" => "pass each row's fold to cross_validate, or use Role::Fold",
        "positive" => "use lower_limits of 0",
        "warm_start" | "start" => "Options::start takes a model to start from",
        "penalty_factor" | "penalty_factors" => {
            "Options::penalty_factors takes one number a column"
        }
        "lower_limits" | "lower_bounds" => "Options::lower_limits takes one number a column",
        "upper_limits" | "upper_bounds" => "Options::upper_limits takes one number a column",
        "groups" => "Options::groups takes one number a column",
        "group_weights" => "Options::group_weights takes one number a group",
        "class_weights" => "Options::class_weights takes pairs of a label and its weight",
        _ => return None,
    })
}
