"""Prints src/vrsolver/_header.py: the constants, structs and signatures of vrsolver.h."""

import re
from collections.abc import Iterator
from pathlib import Path

HEADER = Path(__file__).parent / "core" / "include" / "vrsolver.h"
PREAMBLE = '''"""Made from vrsolver.h by generate.py. To update it, save what that prints."""

from ctypes import CFUNCTYPE, Structure, c_char_p, c_double, c_int32, c_int64, c_void_p
from typing import Any

TYPES: dict[str, Any] = {
    "void": None,
    "int32": c_int32,
    "int64": c_int64,
    "double": c_double,
    "text": c_char_p,
    "*": c_void_p,
}
'''
CTYPES = {"text": "c_char_p", "*": "c_void_p"}


def kind(declaration: str) -> str:
    """The key in TYPES of a declaration's type."""
    if re.fullmatch(r"const char \*\w*", declaration.strip()):
        return "text"
    first = declaration.split()[0]
    if "*" in declaration or first.endswith("_fn"):
        return "*"
    return "int32" if first == "vrs_status" else first.removesuffix("_t")


def ctype(declaration: str) -> str:
    return CTYPES.get(kind(declaration), f"c_{kind(declaration)}")


def class_name(name: str) -> str:
    return name.title().replace("_", "")


def lines(header: str) -> Iterator[str]:
    yield PREAMBLE
    for name, value in re.findall(r"#define VRS_(\w+) \(?(-?\d+)", header):
        yield f"{name} = {value}"
    yield ""
    code = " ".join(re.sub(r"/\*.*?\*/|^#.*?$", "", header, flags=re.S | re.M).split())
    for name, parameters in re.findall(r"typedef int32_t \(\*vrs_(\w+)\)\((.*?)\);", code):
        yield f"{class_name(name)} = CFUNCTYPE(\n    c_int32,"
        for parameter in parameters.split(","):
            yield f"    {ctype(parameter)},  # {re.split('[ *]', parameter)[-1]}"
        yield ")"
    for name, body in re.findall(r"typedef struct vrs_(\w+) \{ (int64_t size;.*?); \}", code):
        yield f"\n\nclass {class_name(name)}(Structure):\n    _fields_ = ("
        for field in body.split(";"):
            yield f'        ("{re.split("[ *]", field)[-1]}", {ctype(field)}),'
        yield "    )"
    yield "\n\n# The result, and then the parameters.\nSIGNATURES = {"
    for result, name, parameters in re.findall(r"VRS_API ([\w *]+?)vrs_(\w+)\((.*?)\);", code):
        listed = [] if parameters == "void" else parameters.split(",")
        yield f'    "{name}": "{" ".join(map(kind, [result, *listed]))}",'
    yield "}"


if __name__ == "__main__":
    print(*lines(HEADER.read_text()), sep="\n")
