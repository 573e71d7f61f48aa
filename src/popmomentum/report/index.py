"""The page that links the datasets' pages."""

from collections.abc import Mapping
from pathlib import Path

from popmomentum.config.dataset import Dataset
from popmomentum.report.html import render

_LINK_TEXTS = {"explorer.html": "Explore", "report.html": "Read the report", "summary.xlsx": "Workbook"}


def render_index(results: Path, datasets: Mapping[str, Dataset]) -> str | None:
    """Return the HTML of the index, or None while there is no page to link."""
    links = {}
    for name in datasets:
        files = {file: text for file, text in _LINK_TEXTS.items() if (results / name / file).is_file()}
        if any(file.endswith(".html") for file in files):
            links[name] = files
    if not links:
        return None
    return render("index.html", title="Results", datasets=datasets, links=links)
