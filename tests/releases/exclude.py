"""exclude.py EXCLUSIONS RELEASES TREES: cuts each exclusion out of the unpacked releases.

The head of EXCLUSIONS describes its form. Lines keep their numbers, so that a failure names the
line of the release's own file.
"""

import re
import sys
from pathlib import Path

ENTRY = re.compile(r"(?P<reason>(?:#.*\n)+)(?P<place>[^#\s].*)\n(?P<quotes>(?:[-+] .*\n)+)")


def cut(file: Path, old: list[str], new: list[str]) -> None:
    """Replaces the one place that reads `old`, whatever the indentation, with `new`."""
    if not file.is_file():
        raise LookupError("there is no such file")
    text = file.read_text(encoding="utf-8")
    found = list(re.finditer(r"\s*\n\s*".join(re.escape(line.strip()) for line in old), text))
    if len(found) != 1 or not old:
        raise LookupError(f"its text is there {len(found)} times, not once")
    start, end = found[0].span()
    breaks = "\n" * text.count("\n", start, end)
    file.write_text(text[:start] + " ".join(new) + breaks + text[end:], encoding="utf-8")


def exclude(paragraph: str, released: list[str], trees: Path) -> None:
    entry = ENTRY.fullmatch(paragraph.strip() + "\n")
    if entry is None:
        raise LookupError("it needs a reason, a place and the text to cut")
    *versions, name = entry["place"].split()
    if not versions or not set(versions) <= set(released):
        raise LookupError(f"it must name releases, of: {' '.join(released)}")
    quotes = entry["quotes"].splitlines()
    old, new = ([line[2:] for line in quotes if line[0] == sign] for sign in "-+")
    for version in versions:
        if (trees / version).is_dir():
            cut(trees / version / name, old, new)


def main(exclusions: Path, releases: Path, trees: Path) -> None:
    released = [line.split()[0] for line in releases.read_text().splitlines()]
    _head, *paragraphs = exclusions.read_text(encoding="utf-8").split("\n\n")
    for paragraph in paragraphs:
        try:
            exclude(paragraph, released, trees)
        except LookupError as fault:
            sys.exit(f"error: an entry of {exclusions.name} is stale, as {fault}:\n{paragraph}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
