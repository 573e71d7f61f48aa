"""One self-contained page on which to explore every region of a dataset."""

from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from popmomentum.report.explorer.contents import pack_contents
from popmomentum.report.explorer.packing import pack
from popmomentum.report.html import render
from popmomentum.report.results import Results


def render_explorer(results: Results, map_file: Path | None) -> str:
    """Return the HTML of a dataset's explorer. `map_file` is the user's GeoJSON, if there is one."""
    overview, details = pack_contents(results, map_file)
    notice, library = _read_plotly()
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
def _read_plotly() -> tuple[str, str]:
    """Return the licence notice of plotly.js and its packed code, without importing its Python package."""
    file = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    script = Path(str(file)).read_text("utf-8")
    opening_comment = script.partition("*/")[0]
    return opening_comment.replace("*", "").strip("/ \n"), pack(script)
