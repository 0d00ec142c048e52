"""What is varied, what the library refuses, and why its other options are left alone."""

from dataclasses import dataclass

import vrsolver

from ..tables.losses import LOSSES

# A case's id has a digit for each axis, so add axes and levels only at the end. Each first level
# but the loss's goes with any other level.
AXES: dict[str, tuple[str, ...]] = {
    "loss": tuple(LOSSES),
    "penalty": (
        *("weak ridge", "strong ridge", "weak lasso", "strong lasso", "weak net", "strong net"),
        "none",
    ),
    "limits": ("none", "at 0", "tight", "wide", "without 0"),
    "groups": ("none", "real", "of one"),
    "factors": ("none", "with zeros"),
    "weights": ("none", "0 or 1", "uneven with zeros"),
    "offsets": ("false", "true"),
    "standardize": ("false", "true"),
    "intercept": ("true", "false"),
    "form": ("rows", "columns", "float32", "csr", "csc", "csr float32"),
    "threads": ("1", "2"),
    "call": ("fit", "path", "folds", "automatic path", "automatic folds"),
    "slice": ("dozen", "wide", "small", "large"),
    "rare": ("false", "true"),
    "parameter": ("default", "other"),
    "strata": ("false", "true"),
    "class_weight": ("equal", "balanced", "listed"),
    "group_classes": ("false", "true"),
    "least_norm": ("false", "true"),
}
# The level "other" of the axis "parameter".
PARAMETERS: dict[str, dict[str, float | str]] = {
    "huber": {"huber_delta": 0.25},
    "tweedie": {"tweedie_power": 1.25},
    "negative_binomial": {"nb_size": 4.0},
    "cox": {"ties": "breslow"},
}
CLASSIFIERS = ("logistic", "squared_hinge", "multinomial")

# The options that a case sets, and the axis that decides each.
VARIED = {
    **{name: name for name in ("loss", "intercept", "standardize", "threads", "class_weight")},
    **{name: name for name in ("group_classes", "least_norm")},
    **{name: "parameter" for options in PARAMETERS.values() for name in options},
    **dict.fromkeys(("l1", "l2", "l1_ratio", "path_min_ratio"), "penalty"),
    **dict.fromkeys(("path_length", "keep_predictions"), "call"),
    **dict.fromkeys(("path_max_columns", "path_max_entered"), "call"),  # In a twin of each path.
}
LEFT_ALONE = {
    "method": "the promise under test is that of auto, which chooses among the engines",
    **dict.fromkeys(
        (
            *("averaging", "step_size", "inner_length", "theta", "length_factor", "lipschitz"),
            "strong_convexity",
        ),
        "auto refuses it",
    ),
    "batch_size": "it is for finite sums",
    "group_factors": "it needs a table, and only spells what the axis of groups gives",
    "tolerance": "the judges hold each fit to its default",
    "max_passes": "a fit that reaches its default is unfinished",
    "max_seconds": "it is fixed, and a fit that reaches it is unfinished",
    "max_memory": "it would not bind on tables this small",
    "seed": "it changes the work, or deals folds, and not the problem",
    "instruction_set": "its values depend on the machine; the C tests compare them",
    "folds": "folds are given, since dealt ones would move with the labels",
    "cv_measure": "it chooses among the fits and changes none",
}

Level = tuple[str, str]


@dataclass(frozen=True)
class Conflict:
    """The library's refusal must hold all the `words`. With none, the pair means nothing."""

    first: Level
    second: Level
    words: tuple[str, ...] = ()
    may_be_accepted: bool = False


def _others(axis: str, *allowed: str) -> list[Level]:
    return [(axis, level) for level in AXES[axis] if level not in allowed]


def _conflicts() -> list[Conflict]:
    limits, automatic = _others("limits", "none"), _others("call", "fit", "path", "folds")
    classes, least_norm = [("group_classes", "true")], [("least_norm", "true")]
    with_l1 = _others("penalty", "none", "weak ridge", "strong ridge")
    straight = [("loss", "huber"), ("loss", "squared_hinge")]
    rules: list[tuple[list[Level], list[Level], tuple[str, ...]]] = [
        (limits, _others("groups", "none") + classes, ("limits", "groups")),
        ([("limits", "without 0")], automatic, ("limits", "exclude 0")),
        (classes, _others("loss", "multinomial"), ("group_classes",)),
        (_others("class_weight", "equal"), _others("loss", *CLASSIFIERS), ("class", "weight")),
        ([("strata", "true")], _others("loss", "cox"), ("strata",)),
        (least_norm, limits + with_l1 + straight, ("least_norm",)),
        ([("parameter", "other")], _others("loss", *PARAMETERS), ()),
        ([("penalty", "none")], automatic, ()),
    ]
    return [
        Conflict(first, second, words, may_be_accepted=firsts is least_norm)
        for firsts, seconds, words in rules
        for first in firsts
        for second in seconds
    ]


CONFLICTS = _conflicts()


def check_options() -> None:
    """Fails unless each of the library's options and losses is accounted for."""
    options = vrsolver.options()
    missing = [name for name in options if name not in VARIED | LEFT_ALONE]
    missing += [f"loss = {name}" for name in options["loss"].choices if name not in AXES["loss"]]
    known = {"class_weight": AXES["class_weight"], "ties": ("efron", PARAMETERS["cox"]["ties"])}
    for name, levels in known.items():
        missing += [f"{name} = {word}" for word in options[name].choices if word not in levels]
    if missing:
        raise SystemExit(
            f"the sweep leaves out {', '.join(missing)}; "
            f"add an axis or a level, or give a reason, in {__file__}"
        )
