"""The one style of every figure, and its title and credit."""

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
from popmomentum.report.fonts import families_for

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
_LINE = 0.2  # inches, of a title or a legend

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
def styled() -> Iterator[None]:
    """A user's own Matplotlib settings would make the same inputs give other bytes."""
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def shortened(name: str, length: int = 34) -> str:
    return name if len(name) <= length else f"{name[: length // 2]}…{name[-(length // 2 - 1) :]}"


def _legend_columns(labels: list[str]) -> int:
    """As many as fit across the figure. Matplotlib fills one column after another."""
    lengths = np.array([len(label) + 8 for label in labels])
    counts = range(len(labels), 1, -1)
    return next((count for count in counts if sum(map(max, np.array_split(lengths, count))) <= 112), 1)


class Canvas:
    def __init__(self, title: str, region: str | None, settings: Dataset, credits: Sequence[str]) -> None:
        self.title = f"{title}: {region}" if region else title
        self.settings, self.remarks = settings, list[str]()
        self._credits = credits
        self._figure = Figure(dpi=_DPI)
        FigureCanvasAgg(self._figure)
        self._legend: dict[str, Any] = {}

    def panels(self, rows: int = 1, columns: int = 1, height: float = 3.4, **shared: Any) -> list[Axes]:
        self._figure.set_size_inches(WIDTH, height)
        return list(self._figure.subplots(rows, columns, squeeze=False, **shared).flat)

    def grid(self, count: int, height: float, **shared: Any) -> list[Axes]:
        """So many panels, two abreast, each of this height."""
        rows = -(-count // 2)
        panels = self.panels(rows, min(count, 2), height * (rows if count > 1 else 1.4), **shared)
        for axes in panels[count:]:
            axes.remove()
        return panels[:count]

    def of_year(self, year: int | str, projected: bool = False) -> None:
        self.title += f", {year}{' (projected)' if projected else ''}"

    def key(self, label: str, handle: Any) -> None:
        """Add to the legend that all panels share."""
        self._legend.setdefault(label, handle)

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def save(self, png: Path, svg: Path) -> None:
        figure = self._figure
        self._choose_fonts()
        title = textwrap.wrap(self.title, 78)
        source = (
            f"Source: {shortened('; '.join(self._credits), 200) or 'the calibration in the config'}. "
            "Computed with popmomentum."
        )
        credit = textwrap.wrap(
            " ".join([*self.remarks, *["Constructed data."] * self.settings.constructed, source]), 140
        )
        labels = [shortened(label, 90) for label in self._legend]
        columns = _legend_columns(labels)
        above, below = _LINE * (len(title) + 0.8 + -(-len(labels) // columns)), 0.13 * len(credit) + 0.1
        figure.tight_layout(pad=0.8)
        panels, edges = figure.get_figheight(), figure.subplotpars
        height = panels + above + below
        figure.set_size_inches(WIDTH, height)
        figure.subplots_adjust(
            bottom=(below + edges.bottom * panels) / height, top=(below + edges.top * panels) / height
        )
        figure.set_layout_engine(None)
        figure.text(0.012, 1 - 0.1 / height, "\n".join(title), va="top", size=11.5, weight="bold", color=INK)
        figure.text(0.012, 0.07 / height, "\n".join(credit), va="bottom", size=7, color="#555555")
        if labels:
            corner = (0.003, 1 - _LINE * (len(title) + 0.5) / height)
            figure.legend(
                list(self._legend.values()), labels, loc="upper left", bbox_to_anchor=corner, ncols=columns
            )
        figure.savefig(png, metadata={"Software": None}, pil_kwargs={"compress_level": 3})
        figure.savefig(svg, metadata={"Date": None, "Creator": None})

    def _choose_fonts(self) -> None:
        texts = self._figure.findobj(Text)
        written = [self.title, *self._legend, *self._credits, *self.remarks, *map(Text.get_text, texts)]
        families, complete = families_for("".join(written))
        if not complete:
            self.remark("Some letters are in no font of this system: the SVG file has them.")
        if len(families) > 1:
            mpl.rcParams["font.family"] = families
            for text in texts:
                text.set_fontfamily(families)
