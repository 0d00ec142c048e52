"""The paper's analytic rates, from vrs_convergence_rate()."""

import numpy as np
from matplotlib.figure import Figure

from vrsolver import convergence_rate

from ..output import Output
from .problem import AVERAGINGS

KAPPA = 1e5


def _rate(method: str, averaging: str, step: float, length_over_kappa: float) -> float:
    return convergence_rate(method, averaging, 1, 1 / KAPPA, step, round(length_over_kappa * KAPPA))


def run(output: Output) -> None:
    figure = Figure(figsize=(10, 3), layout="constrained")
    svrg, sarah, by_step = figure.subplots(1, 3)
    svrg_lengths, sarah_lengths = np.linspace(10, 100), np.linspace(2, 30)
    steps = np.linspace(0.02, 0.95)
    for averaging, label in AVERAGINGS.items():
        if averaging != "last":  # The paper has no rate for SVRG with L-Avg.
            svrg.plot(svrg_lengths, [_rate("svrg", averaging, 0.1, m) for m in svrg_lengths])
        sarah.plot(sarah_lengths, [_rate("sarah", averaging, 0.5, m) for m in sarah_lengths])
        by_step.plot(steps, [_rate("sarah", averaging, step, 10) for step in steps], label=label)
    svrg.set(title="SVRG, η = 0.1/L", xlabel="m / κ", ylabel="rate λ")
    sarah.set(title="SARAH, η = 0.5/L", xlabel="m / κ")
    by_step.set(title="SARAH, m = 10κ", xlabel="η L")
    for axes in (svrg, sarah, by_step):
        axes.set_ylim(0, 1.5)
        axes.axhline(1, color="black", linewidth=0.6)
        axes.grid(alpha=0.3)
    by_step.legend()
    output.figure("paper-rates", figure)
