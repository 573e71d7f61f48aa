"""Figures and pages from tables in memory, and a reader's ways with the explorer."""

from importlib import import_module
from urllib.parse import urlencode

import pandas as pd

from popmomentum import analyze
from popmomentum.catalog.figures import FIGURES
from popmomentum.config.load import parse_dataset
from popmomentum.report.canvas import Canvas, use_figure_style
from popmomentum.report.explorer import render_explorer
from popmomentum.report.results import Results


def published(folder, given, **settings):
    """The results of some sources, with no figures."""
    files = {}
    for name, rows in analyze(**given, **settings).items():
        files[f"tables/{name}"] = [folder / f"{name}.parquet"]
        rows.to_parquet(folder / f"{name}.parquet")
    manifest = {"dataset": "test", "sources": {}, "artefacts": {}, "notes": []}
    return Results(manifest, parse_dataset(settings), files, {})


def drawn(results, name, region=None, folder=None):
    """A figure's canvas and its numbers. It is saved if there is a folder."""
    kind, scope = FIGURES[name], results.restrict_to([region]) if region else results
    tables = {each: scope.table(each) for each in (*kind.needs, *kind.wants) if results.has_table(each)}
    with use_figure_style():
        canvas = Canvas(kind.title, region, results.settings, [])
        numbers = getattr(import_module(f"popmomentum.report.figures.{kind.module}"), name)(canvas, tables)
        if folder:
            canvas.save(folder / f"{name}.png", folder / f"{name}.svg")
    return canvas, numbers


def write_explorer(folder, results, map_file=None):
    (folder / "explorer.html").write_text(render_explorer(results, map_file), encoding="utf-8")
    return folder / "explorer.html"


def visit(page, file, **view):
    """A file that is open already is not read again."""
    address = f"{file.as_uri()}#{urlencode(view, doseq=True)}"
    if page.url.startswith(file.as_uri()):
        page.evaluate(
            "to => { history.pushState(null, '', to); dispatchEvent(new Event('hashchange')) }", address
        )
    else:
        page.goto(address)
    settle(page)


def settle(page):
    page.wait_for_selector("body[aria-busy=false]")


def downloaded(page, chart):
    with page.expect_download() as download:
        page.locator(f"#{chart}").get_by_role("button", name="CSV").click()
    return pd.read_csv(download.value.path())


def plotted(page, chart, axis="y"):
    """The values that the library was given, for each of its traces."""
    traces = page.eval_on_selector(f"#{chart} .plot", f"plot => plot.data.map(trace => trace.{axis})")
    return [[value for value in trace if value is not None] for trace in traces]
