"""The command line behind `./dev bench`."""

import argparse
import warnings

from . import comparison, kernels, paper, scaling
from .output import Output


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench")
    parser.add_argument("benchmark", choices=["l2", "models", "kernels", "scaling", "paper"])
    parser.add_argument(
        "only", nargs="*", help="cases of l2 or models (as patterns); parts of scaling or paper"
    )
    parser.add_argument("--publish", action="store_true", help="write the results into docs/")
    parser.add_argument(
        "--calibrate", action="store_true", help="only find the peers' tolerances (l2, models)"
    )
    arguments = parser.parse_intermixed_args()
    benchmark = arguments.benchmark
    if arguments.only and benchmark == "kernels":
        parser.error("kernels has no parts to choose from")
    if arguments.only and arguments.publish and benchmark != "paper":
        parser.error("--publish needs a full run")
    if arguments.calibrate and benchmark not in comparison.TARGETS:
        parser.error(f"{benchmark} has no peers to calibrate")

    warnings.simplefilter("ignore")  # Peers complain of the tolerances that calibration tries.
    output = Output("paper.md" if benchmark == "paper" else "performance.md", arguments.publish)
    if benchmark == "kernels":
        kernels.run(output)
    elif benchmark == "scaling":
        scaling.run(arguments.only, output)
    elif benchmark == "paper":
        paper.run(arguments.only, output)
    else:
        comparison.run(benchmark, arguments.only, output, arguments.calibrate)


main()
