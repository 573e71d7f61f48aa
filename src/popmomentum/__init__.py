"""Intrinsic rates, population momentum and stationary population equivalents."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from popmomentum.errors import InputError, ValidationError

if TYPE_CHECKING:
    from popmomentum.api.analysis import analyze
    from popmomentum.api.comparison import compare

__version__ = "1.1.0"
_PACKAGE = Path(__file__).resolve().parent
# With the files beside it, it lies in the package in a wheel, and at the top of a checkout.
SNAKEFILE = str(
    (_PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]) / "Snakefile"
)
__all__ = ["SNAKEFILE", "InputError", "ValidationError", "analyze", "compare"]
_MODULES = {"analyze": "popmomentum.api.analysis", "compare": "popmomentum.api.comparison"}


def __getattr__(name: str) -> Any:
    # Importing pandas here would slow every command, `--help` included.
    if name in _MODULES:
        return getattr(import_module(_MODULES[name]), name)
    raise AttributeError(f"module 'popmomentum' has no attribute {name!r}")
