//! The settings that take one of a list of words. A new choice goes last, since casts and binary
//! formats see its position.

use std::fmt;
use std::str::FromStr;

use crate::{Error, ErrorKind};

macro_rules! choices {
    ($($(#[$about:meta])* $name:ident {
        $($(#[$meaning:meta])* $variant:ident = $word:literal,)+
    })+) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[non_exhaustive]
        pub enum $name {
            $(
                $(#[$meaning])*
                #[cfg_attr(feature = "serde", serde(rename = $word))]
                $variant,
            )+
        }

        impl $name {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The library's word for this choice.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(word: &str) -> Result<Self, Error> {
                match word {
                    $($word => Ok(Self::$variant),)+
                    _ => Err(Error::new(
                        ErrorKind::Option,
                        format!("{word:?} is not one of {}", [$($word),+].join(", ")),
                    )),
                }
            }
        }
    )+};
}

choices! {
    /// The loss at margin `z` with label `y`.
    #[derive(Default)]
    Loss {
        /// `log(1 + exp(-t z))`, for two labels of which the larger is `t = 1`.
        #[default]
        Logistic = "logistic",
        /// `max(0, 1 - t z)^2`, with labels as for `Logistic`.
        SquaredHinge = "squared_hinge",
        /// `(z - y)^2 / 2`.
        Squared = "squared",
        /// Squared within `huber_delta` of `y`, and linear beyond.
        Huber = "huber",
        /// Half the Poisson deviance of the mean `exp(z)`.
        Poisson = "poisson",
        /// `logsumexp(z) - z[y]`, with one output a class.
        Multinomial = "multinomial",
        /// Half the binomial deviance, for proportions whose weights are the trials.
        Binomial = "binomial",
        /// Half the gamma deviance of the mean `exp(z)`.
        Gamma = "gamma",
        /// Half the Tweedie deviance of the mean `exp(z)`, at `tweedie_power`.
        Tweedie = "tweedie",
        /// Half the negative binomial deviance of the mean `exp(z)`, at `nb_size`.
        NegativeBinomial = "negative_binomial",
        /// Cox's partial likelihood, for labels that are right-censored times.
        Cox = "cox",
    }

    /// How to minimise.
    #[derive(Default)]
    Method {
        /// Chooses an engine, and changes it if progress is poor.
        #[default]
        Auto = "auto",
        /// SVRG with a fixed step.
        Svrg = "svrg",
        /// SARAH with a fixed step.
        Sarah = "sarah",
        /// SVRG with Barzilai-Borwein steps.
        BbSvrg = "bb_svrg",
        /// SARAH with Barzilai-Borwein steps.
        BbSarah = "bb_sarah",
        /// Stochastic gradient descent.
        Sgd = "sgd",
        /// SVRG that finds its own step and inner length.
        AdaptiveSvrg = "adaptive_svrg",
        /// The engine for narrow data, which factors the Hessian.
        Newton = "newton",
        /// Newton's method with conjugate gradients.
        NewtonCg = "newton_cg",
        /// Dual coordinate ascent, for wide, sparse data.
        Sdca = "sdca",
        /// Newton's method on the Gram matrix, for few rows.
        Gram = "gram",
        /// Coordinate descent, for `l1`.
        Coordinate = "coordinate",
        /// Newton's method on a factor of the Hessian, for tables with large factors.
        Schur = "schur",
        /// L-BFGS under a sampled Hessian, for finite sums.
        QuasiNewton = "quasi_newton",
    }

    /// How SVRG and SARAH take the next snapshot from an inner loop.
    #[derive(Default)]
    Averaging {
        /// An iterate drawn with the weights of the estimate sequence.
        #[default]
        Weighted = "weighted",
        /// An iterate drawn uniformly.
        Uniform = "uniform",
        /// The last iterate.
        Last = "last",
    }

    /// Which build of the hot loops runs.
    #[derive(Default)]
    InstructionSet {
        /// The best that this processor has.
        #[default]
        Auto = "auto",
        /// The one that runs everywhere.
        Baseline = "baseline",
        /// AVX2 with FMA.
        Avx2 = "avx2",
        /// AVX-512.
        Avx512 = "avx512",
    }

    /// A score on labelled rows, for cross-validation and [`Model::score`](crate::Model::score).
    #[derive(Default)]
    CvMeasure {
        /// The deviance.
        #[default]
        Deviance = "deviance",
        /// The share of rows that a classifier gets wrong.
        ErrorRate = "error_rate",
        /// The mean squared error.
        SquaredError = "squared_error",
        /// The mean absolute error.
        AbsoluteError = "absolute_error",
        /// The area under the ROC curve; higher is better.
        Auc = "auc",
        /// Harrell's C, for the Cox loss; higher is better.
        Concordance = "concordance",
    }

    /// How the Cox loss treats events at the same time.
    #[derive(Default)]
    Ties {
        /// Efron's approximation.
        #[default]
        Efron = "efron",
        /// Breslow's approximation.
        Breslow = "breslow",
    }

    /// How a classifier weighs its classes.
    #[derive(Default)]
    ClassWeight {
        /// Rows keep their weights.
        #[default]
        Equal = "equal",
        /// Each class gets the same total.
        Balanced = "balanced",
    }

    /// What a column of a [`Table`](crate::Table) is for. Each role from `Target` on belongs to one
    /// column, which is then no feature unless it is declared one.
    Role {
        /// Once any is declared, the features are those declared, in that order.
        Feature = "feature",
        /// Not a feature. In a table to predict on, an offset or exposure to do without.
        Dropped = "dropped",
        /// Its numbers are levels.
        Categorical = "categorical",
        /// The labels. Categories become the classes 0, 1, ... and keep their names.
        Target = "target",
        /// The rows' weights.
        Weight = "weight",
        /// Added to the margins.
        Offset = "offset",
        /// Its logarithm is added to the margins.
        Exposure = "exposure",
        /// For the binomial loss, the failures; the target then counts successes.
        Failures = "failures",
        /// For the Cox loss, 1 for an event and 0 for a censored time.
        Event = "event",
        /// For the Cox loss, which baseline hazard a row has.
        Stratum = "stratum",
        /// The folds of a cross-validation that is given none.
        Fold = "fold",
        /// The clusters of [`Covariance::Clustered`](crate::Covariance::Clustered).
        Cluster = "cluster",
    }
}
