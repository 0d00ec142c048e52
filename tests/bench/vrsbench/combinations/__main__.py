"""`./dev bench combinations`. It has its own entry point, since it needs none of the peers."""

import argparse
import warnings

from .. import library
from ..output import Output
from . import add_arguments, run


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench combinations", allow_abbrev=False)
    add_arguments(parser)
    parser.add_argument("--publish", action="store_true", help="write into docs/")
    library.add_flag(parser)
    arguments = parser.parse_args()
    if not arguments.library.is_file():
        parser.error(f"there is no library {arguments.library}")
    warnings.simplefilter("ignore")  # Every early stop is read from its report.
    with library.using(arguments.library):
        run(arguments, Output("benchmarks/correctness.md", arguments.publish))


main()
