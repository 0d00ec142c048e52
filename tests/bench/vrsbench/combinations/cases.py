"""Turns a row of the design and a table into a call. All that is left open follows from the id."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.random import Generator

from ..datasets import Array
from ..tables import sources
from ..tables.losses import LOSSES, LabelKind
from .axes import AXES, CLASSIFIERS, CONFLICTS, PARAMETERS, Conflict
from .calls import Call
from .covering import Row

# The most rows and columns of each slice. A wide one also has fewer rows than columns.
SLICES = {"dozen": (12, 5), "wide": (14, 20), "small": (40, 10), "large": (150, 14)}
FEWEST_ROWS, MOST_CLASSES, FOLDS, ATTEMPTS = 8, 4, 3, 4
L1_RATIOS = {"ridge": 0.0, "lasso": 1.0, "net": 0.5, "none": 0.5}
STRENGTHS = {"weak": 1e-3, "strong": 0.2, "none": 0.01}
# A given path, in multiples of its last penalty. Folds start differently after a long step.
STEPS, STEPS_TO_NONE = (8, 5, 1), (8, 1, 0)
AUTOMATIC_LENGTH = 4
MOST_SECONDS = 10  # So that a fit that hangs is counted, as unfinished.


@dataclass(frozen=True)
class Case:
    table: str
    row: Row

    @property
    def id(self) -> str:
        digits = (f"{AXES[axis].index(self.row[axis]):x}" for axis in list(AXES)[1:])
        return f"{self.table}/{self.row['loss']}/{''.join(digits)}"

    @staticmethod
    def of(name: str) -> "Case":
        try:
            table, loss, digits = name.split("/")
            places = [AXES["loss"].index(loss), *(int(digit, 16) for digit in digits)]
            return Case(table, {a: AXES[a][k] for a, k in zip(AXES, places, strict=True)})
        except (ValueError, IndexError):
            raise SystemExit(f"{name} is not the id of a case") from None

    @property
    def conflict(self) -> Conflict | None:
        levels = set(self.row.items())
        return next((c for c in CONFLICTS if c.first in levels and c.second in levels), None)

    def call(self) -> Call | None:
        """None if the table has no slice that suits the row."""
        task = _task(self.table, LOSSES[self.row["loss"]].label_kind)
        source = np.random.default_rng(sources.draw(self.id))
        for _ in range(ATTEMPTS):
            if task and (call := _attempt(self.row, task, source)):
                return call
        return None


@cache
def _task(name: str, kind: LabelKind) -> sources.Task | None:
    table = sources.load(name)
    return table.task(kind) if table else None


def _some(count: int, most: int, source: Generator) -> Array:
    """A run of neighbours, as the head of a sorted table is, or else a sample."""
    if count <= most:
        return np.arange(count)
    if source.random() < 0.5:
        return np.arange(most) + int(source.integers(count - most + 1))
    return np.sort(source.choice(count, most, replace=False))


def _share(count: int, share: float, source: Generator) -> Array:
    """A mask of about that share, with at least one."""
    mask = source.random(count) < share
    mask[source.integers(count)] = True
    return mask


def _per_row(row: Row, labels: Array, source: Generator) -> dict[str, Array] | None:
    """Weights, folds, events and strata. None unless each fold leaves labels that can be fitted."""
    count = len(labels)
    given: dict[str, Array] = {}
    is_used = np.ones(count, bool)
    if row["weights"] != "none":
        is_used = ~_share(count, 0.2, source)
        sizes = source.integers(1, 13, count) / 4 if "uneven" in row["weights"] else 1.0
        given["weight"] = is_used * sizes
    if row["loss"] == "cox":
        given["event"] = _share(count, 0.75, source).astype(float)
    if row["strata"] == "true":
        given["stratum"] = source.integers(source.integers(2, 4), size=count)
    parts = [is_used]
    if "folds" in row["call"]:
        kinds = labels if row["loss"] in CLASSIFIERS else np.zeros(count)
        given["fold"] = np.argsort(np.lexsort((source.random(count), kinds, is_used))) % FOLDS
        parts = [is_used & (given["fold"] != fold) for fold in range(FOLDS)]
    needed = len(np.unique(labels)) if row["loss"] in CLASSIFIERS else 2
    for part in parts:
        has_event = given.get("event", is_used)[part].any()
        if len(np.unique(labels[part])) < max(needed, 2) or not has_event or part.sum() < FOLDS:
            return None
    return given


def _limits(level: str, units: Array, source: Generator) -> dict[str, Array]:
    """`units` are coefficients that would move the margins by about the labels' spread."""
    count = len(units)
    below, above = units * source.uniform(0.02, 0.4, (2, count))
    is_limited = _share(count, source.choice([0.5, 1]), source)
    is_flipped = source.random(count) < source.choice([0, 0.5])
    if level == "at 0":
        lower, upper = np.zeros(count), np.full(count, np.inf)
    elif level == "tight":
        lower, upper = -below * (source.random(count) < 0.7), above
    elif level == "wide":
        lower, upper = -1000 * units, 1000 * units
    else:
        is_limited = _share(count, 0.4, source)
        lower, upper = below, below + above * source.choice([0, 1, 1, np.inf, np.inf], count)
    lower, upper = np.where(is_flipped, -upper, lower), np.where(is_flipped, -lower, upper)
    return {
        "lower": np.where(is_limited, lower, -np.inf),
        "upper": np.where(is_limited, upper, np.inf),
    }


def _per_column(row: Row, names: list[str], units: Array, source: Generator) -> dict[str, Array]:
    given, homes = {}, np.arange(len(names))
    variables = np.unique([name.split("=")[0] for name in names], return_inverse=True)[1]
    if row["groups"] == "real":  # A factor's levels stay together, and some variables join up.
        joined = source.integers(max(1, (variables.max() + 1) * 2 // 3), size=len(names))
        given["groups"] = homes = np.unique(joined[variables], return_inverse=True)[1]
    elif row["groups"] == "of one":
        given["groups"] = source.permutation(len(names))
    elif source.random() < 0.5:
        homes = variables
    if row["factors"] == "with zeros":
        count = homes.max() + 1
        factors = source.choice([0.5, 1, 1, 3], count) * ~_share(count, 0.3, source)
        given["penalty_factors"] = factors[homes]
    return given | ({} if row["limits"] == "none" else _limits(row["limits"], units, source))


def _penalty(row: Row, labels: Array) -> tuple[dict[str, Any], Array | None]:
    strength, kind = row["penalty"].split()[0], row["penalty"].split()[-1]
    ratio, last = L1_RATIOS[kind], STRENGTHS[strength]
    if kind != "ridge" and row["loss"] in ("squared", "poisson"):  # Slopes have the labels' unit.
        last *= float(f"{labels.std():.1g}")
    if row["call"] == "fit":
        last *= kind != "none"
        return {"l1": last * ratio, "l2": last * (1 - ratio)}, None
    if "automatic" in row["call"]:
        end = {"path_min_ratio": 0.05} if strength == "strong" else {}
        return {"l1_ratio": ratio, "path_length": AUTOMATIC_LENGTH, **end}, None
    return {"l1_ratio": ratio}, last * np.array(STEPS_TO_NONE if kind == "none" else STEPS)


def _options(row: Row, labels: Array, source: Generator) -> dict[str, Any]:
    options: dict[str, Any] = {"loss": row["loss"], "max_seconds": MOST_SECONDS}
    options |= {name: row[name] == "true" for name in ("standardize", "intercept")}
    options |= {name: True for name in ("group_classes", "least_norm") if row[name] == "true"}
    options["threads"] = int(row["threads"])
    if row["parameter"] == "other":
        options |= PARAMETERS[row["loss"]]
    if row["class_weight"] == "balanced":
        options["class_weight"] = "balanced"
    elif row["class_weight"] == "listed":
        options["class_weight"] = {float(source.choice(labels)): float(source.choice([0.25, 5]))}
    return options | ({"keep_predictions": True} if "folds" in row["call"] else {})


def _attempt(row: Row, task: sources.Task, source: Generator) -> Call | None:
    most_rows, most_columns = SLICES[row["slice"]]
    columns = _some(task.matrix.shape[1], most_columns, source)
    if row["slice"] == "wide":
        most_rows = min(most_rows, len(columns) - 1)
    is_multinomial = row["loss"] == "multinomial"
    offered = np.flatnonzero(task.labels < (MOST_CLASSES if is_multinomial else np.inf))
    rows = offered[_some(len(offered), most_rows, source)]
    matrix, labels = task.matrix[np.ix_(rows, columns)], task.labels[rows]
    names = [task.column_names[column] for column in columns]
    if is_multinomial:
        labels = np.unique(labels, return_inverse=True)[1].astype(float)
    if len(rows) < FEWEST_ROWS or (per_row := _per_row(row, labels, source)) is None:
        return None
    if row["rare"] == "true":  # Levels of one row each: one that counts, and the lightest.
        weights = per_row.get("weight", np.ones(len(rows))) * source.uniform(1, 2, len(rows))
        levels = np.arange(len(rows))[:, None] == [weights.argmax(), weights.argmin()]
        matrix, names = np.column_stack([matrix, levels]), [*names, "(rare)=0", "(rare)=1"]
    if "float32" in row["form"]:
        matrix = matrix.astype(np.float32).astype(float)

    unit = float(labels.std()) if LOSSES[row["loss"]].label_kind == "real" else 1.0
    if row["offsets"] == "true":
        shape = (len(rows), int(labels.max()) + 1) if is_multinomial else (len(rows),)
        per_row["offset"] = unit * source.normal(0.25, 0.5, shape)
    is_centred = (row["intercept"] == "true") & (np.ptp(matrix, axis=0) > 0)
    spreads = np.where(is_centred, matrix.std(axis=0), np.sqrt((matrix**2).mean(axis=0)))
    units = unit / np.where(spreads > 0, spreads, 1)
    strength, penalties = _penalty(row, labels)
    options = _options(row, labels, source) | strength | _per_column(row, names, units, source)
    return Call(matrix, labels, per_row, options, penalties, row["form"], unit)
