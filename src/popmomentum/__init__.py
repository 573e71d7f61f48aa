"""Intrinsic rates, population momentum and stationary population equivalents."""

from typing import TYPE_CHECKING, Any

from popmomentum.errors import InputError, ValidationError

if TYPE_CHECKING:
    from popmomentum.api import analyze, compare

__version__ = "1.0.0"
__all__ = ["InputError", "ValidationError", "analyze", "compare"]


def __getattr__(name: str) -> Any:
    # Importing pandas here would slow every command, `--help` included.
    if name in ("analyze", "compare"):
        from popmomentum import api

        return getattr(api, name)
    raise AttributeError(f"module 'popmomentum' has no attribute {name!r}")
