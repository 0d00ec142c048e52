"""The benchmark paper: the paper's figures and a table of passes. Nothing here is timed."""

from ..output import Output
from . import experiments, passes, rates

PARTS = {
    "rates": rates.run,
    "averaging": experiments.sarah_averaging,
    "bb": experiments.barzilai_borwein,
    "tune-free": experiments.tune_free,
    "passes": passes.run,
}


def run(parts: list[str], output: Output) -> None:
    if not set(parts) <= set(PARTS):
        raise SystemExit(f"paper has the parts: {' '.join(PARTS)}")
    for part in parts or PARTS:
        PARTS[part](output)
