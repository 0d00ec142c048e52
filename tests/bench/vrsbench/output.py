"""Tables and figures: always to the terminal and the scratch folder, on request into the docs."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from .datasets import scratch

DOCS = Path(__file__).parents[3] / "docs"
Row = Sequence[str]


def number(value: float) -> str:
    """Three significant digits, or more for a long whole number; never an exponent."""
    decimals = max(0, 2 - math.floor(math.log10(value))) if value > 0 else 0
    return f"{value:,.{decimals}f}"


def milliseconds(seconds: float) -> str:
    return number(1000 * seconds)


def table(header: Row, rows: Sequence[Row]) -> str:
    """A Markdown table that also lines up as plain text. Numbers go to the right."""
    columns = []
    for title, *cells in zip(header, *rows, strict=True):
        width = max(3, *map(len, (title, *cells)))
        if all(re.fullmatch(r"[\d.,*<> ×e+-]*|slow", cell) for cell in cells):
            rule, pad = "-" * (width - 1) + ":", str.rjust
        else:
            rule, pad = "-" * width, str.ljust
        columns.append([pad(cell, width) for cell in (title, rule, *cells)])
    return "\n".join(f"| {' | '.join(line)} |" for line in zip(*columns, strict=True))


@dataclass(frozen=True)
class Output:
    page: str
    publish: bool

    def section(self, name: str, *paragraphs: str) -> None:
        """In the page, replaces what stands between the comments "begin NAME" and "end NAME"."""
        text = "\n\n".join(paragraphs)
        print(f"\n{text}", flush=True)
        (scratch() / f"{name}.md").write_text(f"{text}\n")
        if self.publish:
            page, begin, end = DOCS / self.page, f"<!-- begin {name} -->", f"<!-- end {name} -->"
            before, rest = page.read_text().split(begin)
            page.write_text(f"{before}{begin}\n\n{text}\n\n{end}{rest.split(end)[1]}")

    def figure(self, name: str, figure: Figure) -> None:
        path = (DOCS / "figures" if self.publish else scratch()) / f"{name}.png"
        path.parent.mkdir(exist_ok=True)
        figure.savefig(path, dpi=90)
        # A palette makes the file a third of the size.
        picture = Image.open(path).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
        picture.save(path, optimize=True)
        print(f"\nwrote {path}")
