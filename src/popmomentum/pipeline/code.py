"""Which code a job runs, so that an edit reruns the jobs that it can affect and no others."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from popmomentum.records.files import digest_of, file_digest

PACKAGE = Path(__file__).resolve().parents[1]

# The package has no relative imports. A pattern finds the others in a tenth of a parser's time.
_IMPORT = re.compile(r"^\s*(?:from|import) popmomentum\.?([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


@cache
def code_digest(modules: frozenset[str]) -> str:
    """The checksum of some modules and of all that they import. A package stands for all its files."""
    waiting = [path for module in modules for path in _files_of(module)]
    found = set()
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imported_by(path)
    return digest_of(sorted(map(_name_and_digest, found)))


@cache
def package_version(name: str) -> str:
    return version(name)


@cache
def _name_and_digest(path: Path) -> tuple[str, str]:
    return path.relative_to(PACKAGE).as_posix(), file_digest(path)


@cache
def _files_of(module: str) -> list[Path]:
    folder = PACKAGE.joinpath(*module.split("."))
    others = (path for path in folder.rglob("*.*") if "__pycache__" not in path.parts)
    return [*_loaded_by(module), *(path for path in others if not path.name.startswith("."))]


@cache
def _imported_by(path: Path) -> list[Path]:
    if path.suffix != ".py":
        return []
    modules = []
    for module, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
        modules += [module, *(f"{module}.{name}".lstrip(".") for name in re.findall(r"\w+", names))]
    return [file for module in modules if module for file in _loaded_by(module)]


def _loaded_by(module: str) -> Iterator[Path]:
    """A module's file and its packages', short of the top one, which only re-exports."""
    place = PACKAGE
    for name in module.split("."):
        place /= name
        yield from (path for path in (place / "__init__.py", place.with_suffix(".py")) if path.is_file())
