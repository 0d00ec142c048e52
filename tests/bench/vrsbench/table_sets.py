"""Data sets made from real tables, with full one-hot factors and then standardised numbers."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse

Fields = dict[str, Any]
"""Those of a Dataset."""

POLICY_FACTORS = ("coverage", "sex", "fuel", "use", "fleet", "postcode")
POLICY_NUMBERS = ("ageph", "bm", "power", "agec")


def _read(name: str) -> pd.DataFrame:
    path = Path(os.environ["VRSOLVER_DATA_DIR"]) / ".." / "tables" / f"{name}.csv.xz"
    if not path.is_file():
        raise SystemExit(f"there is no table {path} (see docs/benchmarks/data.md)")
    return pd.read_csv(path)


def _encode(
    table: pd.DataFrame, factors: Sequence[str], numbers: Sequence[str], **per_row: pd.Series
) -> Fields:
    rows, blocks = len(table), []
    for name in factors:
        codes = pd.factorize(table[name], sort=True)[0]
        blocks.append(scipy.sparse.csr_matrix((np.ones(rows), codes, np.arange(rows + 1))))
    sizes = tuple(block.shape[1] for block in blocks)
    values = table[list(numbers)].to_numpy(float)
    blocks.append(scipy.sparse.csr_matrix((values - values.mean(axis=0)) / values.std(axis=0)))
    arrays = {name: np.array(column, float) for name, column in per_row.items()}
    return {"sparse": scipy.sparse.hstack(blocks, "csr"), "factor_sizes": sizes, **arrays}


def _policies(table: pd.DataFrame, **per_row: pd.Series) -> Fields:
    return _encode(table, POLICY_FACTORS, POLICY_NUMBERS, **per_row)


def _claims() -> Fields:
    table = _read("bemtpl97")
    return _policies(table, labels=table.nclaims, offsets=np.log(table.expo))


def _premiums() -> Fields:
    table = _read("bemtpl97")
    return _policies(table, labels=table.amount / table.expo, weights=table.expo)


def _amounts() -> Fields:
    table = _read("bemtpl97").query("amount > 0")
    return _policies(table, labels=table.amount, offsets=np.log(table.expo))


def _delays() -> Fields:
    flights = _read("flights").dropna(subset="arr_delay")
    flights = flights.assign(month=flights.date.str[5:7], late=flights.arr_delay > 15)
    factors = ["carrier", "origin", "dest", "month", "hour"]
    cells = flights.groupby(factors, as_index=False)
    table = cells.agg(share=("late", "mean"), trials=("late", "size"), km=("distance", "mean"))
    return _encode(table, factors, ["km"], labels=table.share, weights=table.trials)


def _survival() -> Fields:
    numbers = ["age", "male", "weight", "height", "bmi"]
    table = _read("nafld1").dropna(subset=numbers)
    return _encode(table, [], numbers, labels=table.futime, events=table.status)


TABLE_SETS: dict[str, Callable[[], Fields]] = {
    "bemtpl97:claims": _claims,
    "bemtpl97:premiums": _premiums,
    "bemtpl97:amounts": _amounts,
    "flights:delays": _delays,
    "nafld1:survival": _survival,
}
