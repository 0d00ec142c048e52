//! What to use in place of a name from linfa, smartcore, scikit-learn, glmnet or GLM.jl. The
//! library would offer the nearest spelling, which is seldom the nearest meaning.

pub(crate) fn for_option(name: &str) -> Option<&'static str> {
    Some(match name.replace('.', "_").as_str() {
        "alpha" => {
            "glmnet's alpha is l1_ratio; linfa's and scikit-learn's is a penalty, which is l1 or \
             l2 on the mean loss"
        }
        "lambda" | "alphas" | "penalty" => {
            "set l1 and l2 for one fit, or pass the penalties to fit_path or cross_validate"
        }
        "C" | "c" => "use l2, which is 1 / (C * sum of weights)",
        "wts" | "weights" | "weight" | "sample_weight" => {
            "weights belong to the data; use Data::with_weights or Role::Weight"
        }
        "offset" | "offsets" => {
            "offsets belong to the data; use Data::with_offsets or Role::Offset"
        }
        "exposure" => "use Role::Exposure, or its logarithm in Data::with_offsets",
        "family" | "link" => "use loss, which fixes the link too",
        "power" => "use tweedie_power",
        "fit_intercept" | "with_intercept" => "use intercept",
        "normalize" | "standardise" => "use standardize",
        "solver" => "use method",
        "tol" | "thresh" | "gradient_tolerance" => "use tolerance, which bounds the relative gap",
        "max_iter" | "max_iterations" | "maxit" | "maxiter" => "use max_passes",
        "random_state" => "use seed",
        "n_jobs" | "parallel" => "use threads",
        "nlambda" | "n_alphas" => "use path_length",
        "lambda_min_ratio" => "use path_min_ratio",
        "nfolds" | "cv" => "use folds",
        "foldid" => "pass each row's fold to cross_validate, or use Role::Fold",
        "type_measure" | "scoring" => "use cv_measure",
        "type_multinomial" => "use group_classes",
        "keep" => "use keep_predictions",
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
