"""The examples of docs/guides/python.md, and the package's own files."""

import doctest
import re
from importlib.metadata import version
from pathlib import Path

import vrsolver

MANUAL = Path(__file__).parents[3] / "docs" / "guides" / "python.md"


def test_the_examples_print_what_they_show(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", MANUAL.read_text(), flags=re.S)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, MANUAL.name, None, None)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert failed == 0
    assert attempted > 20


def test_the_package_is_typed_and_has_the_librarys_version():
    assert Path(vrsolver.__file__).with_name("py.typed").is_file()
    assert vrsolver.__version__ == version("vrsolver")
