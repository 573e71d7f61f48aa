"""The page that links the datasets' pages."""

from collections.abc import Mapping
from pathlib import Path

from popmomentum.config.dataset import Dataset
from popmomentum.report.html import render

_PAGES = {"explorer.html": "Explore", "report.html": "Read the report", "summary.xlsx": "Workbook"}


def index_page(results: Path, datasets: Mapping[str, Dataset]) -> str | None:
    """None while there is no page to link."""
    links = {
        name: {file: words for file, words in _PAGES.items() if (results / name / file).is_file()}
        for name in datasets
    }
    links = {name: files for name, files in links.items() if any(file.endswith(".html") for file in files)}
    return render("index.html", title="Results", datasets=datasets, links=links) if links else None
