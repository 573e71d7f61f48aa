"""The page that links the datasets' reports."""

from collections.abc import Mapping
from pathlib import Path

from popmomentum.config.dataset import Dataset
from popmomentum.report.html import render


def index_page(results: Path, datasets: Mapping[str, Dataset]) -> str | None:
    """None while there is no report."""
    reported = {name: each for name, each in datasets.items() if (results / name / "report.html").is_file()}
    return render("index.html", title="Results", datasets=reported) if reported else None
