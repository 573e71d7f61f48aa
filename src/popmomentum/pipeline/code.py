"""Which code a job runs, so that an edit reruns the jobs that it can affect and no others."""

import re
from functools import cache
from importlib.metadata import version
from itertools import accumulate
from pathlib import Path

from popmomentum.records.files import file_digest, hash_json

PACKAGE = Path(__file__).resolve().parents[1]

# The package has no relative imports. A pattern finds the others in a tenth of a parser's time.
_IMPORT = re.compile(r"^\s*(?:from|import) popmomentum\.?([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


@cache
def code_digest(modules: frozenset[str]) -> str:
    """Return the checksum of some modules and of all that they import. A package stands for all its files."""
    files: set[str] = set()
    for module in modules:
        files |= _find_files_needed(module)
    return hash_json([(file, _digest_file(file)) for file in sorted(files)])


@cache
def package_version(name: str) -> str:
    return version(name)


@cache
def _find_files_needed(module: str) -> frozenset[str]:
    """Return a module's files, those that they import, and so on."""
    folder = module.replace(".", "/") + "/"
    waiting = _find_files_loaded(module) + [file for file in _list_files() if file.startswith(folder)]
    found = set()
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            waiting += _find_imports(file)
    return frozenset(found)


@cache
def _list_files() -> frozenset[str]:
    found = (path for path in PACKAGE.rglob("[!.]*.*") if path.parent.name != "__pycache__")
    return frozenset(path.relative_to(PACKAGE).as_posix() for path in found)


@cache
def _digest_file(file: str) -> str:
    return file_digest(PACKAGE / file)


@cache
def _find_imports(file: str) -> list[str]:
    """Return the package's files that one file imports directly."""
    if not file.endswith(".py"):
        return []
    files = []
    for module, names in _IMPORT.findall((PACKAGE / file).read_text(encoding="utf-8")):
        files += _find_files_loaded(module)
        for name in re.findall(r"\w+", names):  # any of them may be a module
            files += _find_files_loaded(f"{module}.{name}".lstrip("."))
    return files


def _find_files_loaded(module: str) -> list[str]:
    """Return a module's file and its packages', short of the top one, which only re-exports."""
    candidates = []
    for stem in accumulate(module.split("."), "{}/{}".format):
        candidates += [f"{stem}/__init__.py", f"{stem}.py"]
    return [file for file in candidates if file in _list_files()]
