"""One self-contained page on which to explore every region of a dataset."""

from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from popmomentum.report.explorer.contents import contents
from popmomentum.report.explorer.packing import packed
from popmomentum.report.html import render
from popmomentum.report.results import Results


def explorer_page(results: Results, map_file: Path | None) -> str:
    overview, details = contents(results, map_file)
    notice, library = _plotly()
    return render(
        "explorer.html",
        title=results.title,
        settings=results.settings,
        credits=results.credits,
        overview=overview,
        details=details,
        notice=notice,
        library=library,
    )


@cache
def _plotly() -> tuple[str, str]:
    """Its licence notice and its code, read without importing its Python package."""
    file = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    script = Path(str(file)).read_text("utf-8")
    return script.partition("*/")[0].replace("*", "").strip("/ \n"), packed(script)
