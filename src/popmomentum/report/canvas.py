"""The one style of every figure, and its title and credit."""

import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from popmomentum.config.dataset import Dataset
from popmomentum.report.fonts import choose_font_families

# Okabe and Ito's colours, which those with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PINK, SKY, YELLOW = COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#F0E442",
)
INK, GREY, PALE = "#222222", "#8A8A8A", "#D4D4D4"
WIDTH = 8  # inches
_DPI = 140
_LINE_HEIGHT = 0.2  # inches, of a title or a legend
_CREDIT_LINE_HEIGHT = 0.13  # inches
_TITLE_WIDTH, _CREDIT_WIDTH, _LEGEND_WIDTH = 78, 140, 112  # characters across the figure
_LEGEND_HANDLE_WIDTH = 8  # characters, for the mark and the space beside a label

_STYLE: dict[str, Any] = {
    "font.size": 9,
    "text.hinting": "no_hinting",
    "text.parse_math": False,  # a region called $x$ stays so
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 12),
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#ECECEC",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
    "svg.fonttype": "none",
    "svg.hashsalt": "popmomentum",
}


@contextmanager
def use_figure_style() -> Iterator[None]:
    """Draw in the package's style alone: a user's settings would make the same inputs give other bytes."""
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def shorten(name: str, length: int = 34) -> str:
    """Return a name of at most `length` characters, with an ellipsis for its middle if need be."""
    if len(name) <= length:
        return name
    half = length // 2
    return f"{name[:half]}…{name[-(half - 1) :]}"


def _count_legend_columns(labels: list[str]) -> int:
    """Return as many columns as fit across the figure. Matplotlib fills one column after another."""
    widths = np.array([len(label) + _LEGEND_HANDLE_WIDTH for label in labels])
    for count in range(len(labels), 1, -1):
        if sum(max(column) for column in np.array_split(widths, count)) <= _LEGEND_WIDTH:
            return count
    return 1


class Canvas:
    """A figure being drawn: its panels, with a title and a legend above, and remarks and a credit below."""

    def __init__(self, title: str, region: str | None, settings: Dataset, credits: Sequence[str]) -> None:
        self.title = f"{title}: {region}" if region else title
        self.settings = settings
        self.remarks: list[str] = []
        self._credits = credits
        self._figure = Figure(dpi=_DPI)
        FigureCanvasAgg(self._figure)
        self._legend: dict[str, Any] = {}  # Matplotlib's handle for each label

    def add_panels(self, rows: int = 1, columns: int = 1, height: float = 3.4, **options: Any) -> list[Axes]:
        """Return new panels, row by row. `height` is that of all rows, in inches."""
        self._figure.set_size_inches(WIDTH, height)
        return list(self._figure.subplots(rows, columns, squeeze=False, **options).flat)

    def add_panel_grid(self, count: int, row_height: float, **options: Any) -> list[Axes]:
        """Return `count` new panels, two abreast. A single panel is as wide as two, and so is taller."""
        rows = math.ceil(count / 2)
        height = row_height * rows if count > 1 else row_height * 1.4
        panels = self.add_panels(rows, min(count, 2), height, **options)
        for axes in panels[count:]:
            axes.remove()
        return panels[:count]

    def add_year_to_title(self, year: int | str, projected: bool = False) -> None:
        """Add a year, or words for a period."""
        self.title += f", {year}"
        if projected:
            self.title += " (projected)"

    def add_to_legend(self, label: str, handle: Any) -> None:
        """Add to the legend that all panels share, unless it has that label."""
        self._legend.setdefault(label, handle)

    def add_remark(self, text: str) -> None:
        """Add a sentence under the figure, unless it is there already."""
        if text not in self.remarks:
            self.remarks.append(text)

    def save(self, png: Path, svg: Path) -> None:
        """Put the title, legend, remarks and credit around the panels, and write both files."""
        figure = self._figure
        self._choose_fonts()
        title = textwrap.wrap(self.title, _TITLE_WIDTH)
        credit = textwrap.wrap(self._write_credit(), _CREDIT_WIDTH)
        labels = [shorten(label, 90) for label in self._legend]
        legend_columns = _count_legend_columns(labels)
        legend_rows = math.ceil(len(labels) / legend_columns)
        height = self._add_margins(
            above=_LINE_HEIGHT * (len(title) + 0.8 + legend_rows),
            below=_CREDIT_LINE_HEIGHT * len(credit) + 0.1,
        )
        figure.text(0.012, 1 - 0.1 / height, "\n".join(title), va="top", size=11.5, weight="bold", color=INK)
        figure.text(0.012, 0.07 / height, "\n".join(credit), va="bottom", size=7, color="#555555")
        if labels:
            corner = (0.003, 1 - _LINE_HEIGHT * (len(title) + 0.5) / height)
            handles = list(self._legend.values())
            figure.legend(handles, labels, loc="upper left", bbox_to_anchor=corner, ncols=legend_columns)
        figure.savefig(png, metadata={"Software": None}, pil_kwargs={"compress_level": 3})
        figure.savefig(svg, metadata={"Date": None, "Creator": None})

    def _write_credit(self) -> str:
        """Return the small print: the remarks, and then the sources."""
        sentences = list(self.remarks)
        if self.settings.constructed:
            sentences.append("Constructed data.")
        sources = shorten("; ".join(self._credits), 200) or "the calibration in the config"
        sentences.append(f"Source: {sources}. Computed with popmomentum.")
        return " ".join(sentences)

    def _add_margins(self, above: float, below: float) -> float:
        """Make room above and below the panels, which keep their size. Return the new height, in inches."""
        figure = self._figure
        figure.tight_layout(pad=0.8)
        panels_height, edges = figure.get_figheight(), figure.subplotpars
        height = panels_height + above + below
        figure.set_size_inches(WIDTH, height)
        figure.subplots_adjust(
            bottom=(below + edges.bottom * panels_height) / height,
            top=(below + edges.top * panels_height) / height,
        )
        figure.set_layout_engine(None)
        return height

    def _choose_fonts(self) -> None:
        """Fall back on the system's fonts for any letters that Matplotlib's own lacks."""
        texts = self._figure.findobj(Text)
        strings = [self.title, *self._legend, *self._credits, *self.remarks, *map(Text.get_text, texts)]
        families, has_every_letter = choose_font_families("".join(strings))
        if not has_every_letter:
            self.add_remark("Some letters are in no font of this system: the SVG file has them.")
        if len(families) > 1:
            mpl.rcParams["font.family"] = families
            for text in texts:
                text.set_fontfamily(families)
