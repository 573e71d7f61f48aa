"""Which code a job runs, so that an edit reruns the jobs that it can affect and no others."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from itertools import accumulate
from pathlib import Path

from popmomentum.records.files import digest_of, file_digest

PACKAGE = Path(__file__).resolve().parents[1]

# The package has no relative imports. A pattern finds the others in a tenth of a parser's time.
_IMPORT = re.compile(r"^\s*(?:from|import) popmomentum\.?([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


@cache
def code_digest(modules: frozenset[str]) -> str:
    """The checksum of some modules and of all that they import. A package stands for all its files."""
    return digest_of([(file, _digest(file)) for file in sorted(frozenset().union(*map(_behind, modules)))])


@cache
def package_version(name: str) -> str:
    return version(name)


@cache
def _behind(module: str) -> frozenset[str]:
    folder = module.replace(".", "/") + "/"
    waiting = [*_loaded_by(module), *(file for file in _files() if file.startswith(folder))]
    found = set()
    while waiting:
        if (file := waiting.pop()) not in found:
            found.add(file)
            waiting += _imported_by(file)
    return frozenset(found)


@cache
def _files() -> frozenset[str]:
    found = (path for path in PACKAGE.rglob("[!.]*.*") if path.parent.name != "__pycache__")
    return frozenset(path.relative_to(PACKAGE).as_posix() for path in found)


@cache
def _digest(file: str) -> str:
    return file_digest(PACKAGE / file)


@cache
def _imported_by(file: str) -> list[str]:
    text = (PACKAGE / file).read_text(encoding="utf-8") if file.endswith(".py") else ""
    modules = []
    for module, names in _IMPORT.findall(text):
        modules += [module, *(f"{module}.{name}".lstrip(".") for name in re.findall(r"\w+", names))]
    return [each for module in modules if module for each in _loaded_by(module)]


def _loaded_by(module: str) -> Iterator[str]:
    """A module's file and its packages', short of the top one, which only re-exports."""
    for place in accumulate(module.split("."), "{}/{}".format):
        yield from _files().intersection((f"{place}/__init__.py", f"{place}.py"))
