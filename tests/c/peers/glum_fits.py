"""Records glum's answers on the study of study.h, for test_deviances.c.

Run here: python glum_fits.py | clang-format --assume-filename=glum_fits.h > glum_fits.h
"""

import re
from importlib.metadata import version
from pathlib import Path

import glum
import numpy as np


def main() -> None:
    arrays = re.findall(r"study_(\w+)\[\] = \{(.*?)\}", Path("study.h").read_text(), re.DOTALL)
    study = {name: np.array(digits.split(","), float) for name, digits in arrays}
    x, weights, trials = study["x"].reshape(-1, 4), study["weights"], study["trials"]
    print(f"/* Written by glum_fits.py with glum {version('glum')} */\n#pragma once\n")
    for name, family, y, weight in [
        ("binomial", glum.BinomialDistribution(), study["successes"] / trials, weights * trials),
        ("gamma", glum.GammaDistribution(), study["amounts"], weights),
        ("tweedie", glum.TweedieDistribution(1.3), study["claims"], weights),
        ("negative_binomial", glum.NegativeBinomialDistribution(1 / 2), study["counts"], weights),
    ]:
        model = glum.GeneralizedLinearRegressor(
            family=family,
            link="logit" if name == "binomial" else "log",
            alpha=0.08,
            l1_ratio=0.7,
            gradient_tol=1e-9,
            max_iter=1000,
        )
        model.fit(x, y, sample_weight=weight, offset=study["offsets"])
        digits = ", ".join(f"{value:.10g}" for value in [*model.coef_, model.intercept_])
        print(f"static const double glum_{name}[] = {{{digits}}};")


if __name__ == "__main__":
    main()
