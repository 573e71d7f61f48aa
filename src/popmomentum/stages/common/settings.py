"""A stage's settings with some of them changed, for work that it does a second way."""

from types import SimpleNamespace
from typing import Any, cast

from popmomentum.config.dataset import Dataset


def change_settings(settings: Dataset, **changes: Any) -> Dataset:
    """Return a changed copy. A stage gets a namespace of the keys that it declares, and not the model."""
    return cast(Dataset, SimpleNamespace(**{**vars(settings), **changes}))
