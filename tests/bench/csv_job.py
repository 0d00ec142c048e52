"""From flights.csv, in the working folder, to a ridge model of the delays: csv_job.py COMMAND."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd
from glum import GeneralizedLinearRegressor
from numpy.typing import NDArray
from sklearn.compose import ColumnTransformer
from sklearn.linear_model import Ridge
from sklearn.preprocessing import OneHotEncoder

TARGET = "arr_delay"
FACTORS = ["date", "hour", "carrier", "tailnum", "origin", "dest"]
L2 = 1e-4
FLAGS = f"--target {TARGET} --categorical hour --l2 {L2} --threads 1 -o model"

Result = TypeVar("Result")
Objective = Callable[[], float]  # worked out once the clock has stopped


def timed(job: Callable[[], Result]) -> tuple[float, Result]:
    """The least time of five runs, or of as many as begin within four seconds."""
    times: list[float] = []
    while True:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
        if len(times) == 5 or sum(times) > 4:
            return min(times), result


def command(program: str, file: str, *more: str) -> str:
    """What it prints. Reading alone ends with the exit code of an early stop."""
    words = [program, "fit", file, *FLAGS.split(), *more]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode != (1 if "--max-seconds" in more else 0):
        sys.exit(done.stderr)
    return done.stdout


def read_on_threads(threads: int | None, file: str) -> None:
    with pd.option_context("mode.max_threads", threads):
        pd.read_csv(file)


def objective(residuals: NDArray[np.float64], coefficients: NDArray[np.float64]) -> float:
    return float(np.mean(residuals**2) / 2 + L2 / 2 * (coefficients @ coefficients))


def with_scikit_learn(file: str, tolerance: float) -> Objective:
    frame = pd.read_csv(file).dropna()
    delays = frame.pop(TARGET).to_numpy()
    encoder = ColumnTransformer([("factors", OneHotEncoder(), FACTORS)], remainder="passthrough")
    matrix = encoder.fit_transform(frame)
    model = Ridge(alpha=L2 * len(delays), tol=tolerance).fit(matrix, delays)
    return lambda: objective(delays - model.predict(matrix), model.coef_)


def with_glum(file: str) -> Objective:
    frame = pd.read_csv(file).dropna().astype(dict.fromkeys(FACTORS, "category"))
    delays = frame.pop(TARGET).to_numpy()
    model = GeneralizedLinearRegressor(family="normal", alpha=L2, l1_ratio=0).fit(frame, delays)
    return lambda: objective(delays - model.predict(frame), model.coef_)


def main(program: str) -> None:
    header, rows = Path("flights.csv").read_bytes().split(b"\n", 1)
    Path("tenfold.csv").write_bytes(header + b"\n" + 10 * rows)
    files = ["flights.csv", "tenfold.csv"]
    print(", ".join(f"{name} {version(name)}" for name in ["pandas", "scikit-learn", "glum"]))

    print("\n| Job | Seconds | With ten times the rows | Growth |\n|---|--:|--:|--:|")
    readers: dict[str, Callable[[str], object]] = {
        "`pandas.read_csv`, on all cores": partial(read_on_threads, None),
        "`pandas.read_csv`, on one thread": partial(read_on_threads, 1),
        "vrsolver, reading and encoding": lambda f: command(program, f, "--max-seconds", "1e-9"),
        "vrsolver, the whole job": lambda f: command(program, f),
    }
    seconds = {}
    for name, job in readers.items():
        small, large = seconds[name] = [timed(partial(job, file))[0] for file in files]
        print(f"| {name} | {small:.3f} | {large:.2f} | {large / small:.1f}× |", flush=True)

    ours = seconds["vrsolver, the whole job"][0]
    optimum = json.loads(command(program, files[0], "--json"))["objective"]
    print("\n| pandas with | Seconds | Times vrsolver's | Excess |\n|---|--:|--:|--:|")
    peers: dict[str, Callable[[str], Objective]] = {
        "scikit-learn, at its default `tol=1e-4`": partial(with_scikit_learn, tolerance=1e-4),
        "scikit-learn, `tol=1e-6`": partial(with_scikit_learn, tolerance=1e-6),
        "scikit-learn, `tol=1e-8`": partial(with_scikit_learn, tolerance=1e-8),
        "glum, at its defaults": with_glum,
    }
    for name, peer in peers.items():
        took, reached = timed(partial(peer, files[0]))
        excess = reached() / optimum - 1
        print(f"| {name} | {took:.2f} | {took / ours:.1f}× | {excess:.0e} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
