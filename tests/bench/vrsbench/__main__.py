"""The command line behind `./dev bench`."""

import argparse
import math
import warnings

from . import ab, cases, cliffs, comparison, kernels, library, paper, python, scaling, tables
from .output import Output
from .paths import command as paths

SUITES = {"l2": ["l2"], "models": ["models", "families"], "field": ["field"]}
PAGES = {
    **dict.fromkeys((*SUITES, "ab"), "single-fits"),
    **dict.fromkeys(("cliffs", "kernels", "scaling"), "scaling"),
    "paper": "paper",
    "paths": "paths",
    "python": "bindings",
    "tables": "correctness",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="./dev bench")
    benchmarks = parser.add_subparsers(dest="benchmark", required=True)

    def add(name: str, only: str = "", publishes: bool = True) -> argparse.ArgumentParser:
        benchmark = benchmarks.add_parser(name, allow_abbrev=False)
        benchmark.set_defaults(only=[], publish=False)
        if only:
            benchmark.add_argument("only", nargs="*", help=only)
        if publishes:
            benchmark.add_argument("--publish", action="store_true", help="write into docs/")
        library.add_flag(benchmark)
        return benchmark

    races = {name: add(name, "cases, as patterns") for name in (*SUITES, "paths")}
    for name, suites in SUITES.items():
        races[name].add_argument("--one-thread", action="store_true", help="leave out two threads")
        races[name].add_argument("--part", choices=suites, help="only this table")
    paths.add_arguments(races["paths"])
    for race in races.values():
        race.add_argument(
            "--calibrate",
            nargs="?",
            const=math.inf,
            type=float,
            metavar="SECONDS",
            help="only find the peers' tolerances, and pause after this long",
        )
    ab.add_arguments(add("ab", "suites, or cases as patterns; default l2 models", publishes=False))
    cliffs.add_arguments(add("cliffs", "sweeps and pairs, as patterns"))
    add("kernels")
    add("python", "cases, as patterns")
    add("scaling", "parts")
    add("paper", "parts")
    tables.add_arguments(add("tables", "cases, as patterns of their ids"))
    return parser


def _run(arguments: argparse.Namespace) -> None:
    benchmark = arguments.benchmark
    output = Output(f"benchmarks/{PAGES[benchmark]}.md", arguments.publish)
    if benchmark == "kernels":
        kernels.run(output)
    elif benchmark == "python":
        python.run(arguments.only, output)
    elif benchmark == "scaling":
        scaling.run(arguments.only, output)
    elif benchmark == "paper":
        paper.run(arguments.only, output)
    elif benchmark == "tables":
        tables.run(arguments, output)
    elif benchmark == "ab":
        ab.run(arguments)
    elif benchmark == "cliffs":
        cliffs.run(arguments, output)
    elif benchmark == "paths":
        paths.run(arguments, output)
    else:
        chosen = cases.select(
            [arguments.part] if arguments.part else SUITES[benchmark], arguments.only
        )
        if arguments.calibrate is None:
            comparison.run(chosen, output, arguments.one_thread)
        else:
            comparison.only_calibrate(chosen, arguments.calibrate)


def main() -> None:
    parser = _parser()
    arguments = parser.parse_args()
    if arguments.only and arguments.publish and arguments.benchmark != "paper":
        parser.error("--publish needs a full run")
    if not arguments.library.is_file():
        parser.error(f"there is no library {arguments.library}")
    warnings.simplefilter("ignore")  # Peers complain of the tolerances that calibration tries.
    with library.using(arguments.library):
        _run(arguments)


main()
