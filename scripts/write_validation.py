"""Write docs/validation.md: `python scripts/write_validation.py DATA`, with the publishers' files in DATA."""

import sys
from pathlib import Path

from published import core, fertility, income, migration, multiregional, projection
from published.section import CHECKOUT, Section

_PAPERS = {
    "two-centuries": ("Edmonston", "Two Centuries of Demographic Change in Canada"),
    "provinces": ("Edmonston", "Canadian Provincial Population Growth"),
    "transition": ("Blue and Espenshade", "Population Momentum Across the Demographic Transition"),
    "fertility": ("Verma and others", "Fertility Projections for Canada, Provinces and Territories"),
    "income": ("Denton and Spencer", "A Simulation Analysis of the Longer-Term Effects of Immigration"),
}
_DEFAULT_DATASETS = {"fertility": "canada-fertility-1993", "income": "alpha"}
_INTRODUCTION = """\
# Published figures beside ours

<!-- Written by scripts/write_validation.py. -->

| Paper | Figures met | Command |
|---|---|---|
{counts}

Each config in `examples/` says which files to download; the other two papers need none. The printed figures
are model-transcribed. A tolerance follows from the paper's rounding and data by one rule, whatever the
result. It is half a unit in the last printed place, and:

| Where our inputs are | Plus |
|---|---|
| The paper's own printed figures | Half a unit for each that enters |
| Other data, or another revision of them | 1% of the figure, or 0.5% of an age or a life expectancy |
| Reconstructed from the paper's tables | 0.1% of the figure, or of an index's base of 100 if that is more |

To write this page again, run `python scripts/write_validation.py DATA`, with the examples' `raw/` files and
those of `scripts/published/datasets.py` in the folder DATA.
"""


def all_sections(data: Path) -> list[Section]:
    papers = [each for family in (core, migration, fertility, income) for each in family.sections(data)]
    return [
        *papers,
        core.census(data),
        fertility.fits(data),
        projection.section(data),
        multiregional.section(data),
    ]


def validation_page(data: Path) -> str:
    sections, counts, parts = all_sections(data), [], []
    for paper, (authors, title) in [*_PAPERS.items(), ("", ("", "Other checks"))]:
        own = [section for section in sections if section.paper == paper]
        parts += [f"## {title}\n", *(section.markdown() for section in own)]
        met = [row.reproduces for section in own for row in section.rows]
        dataset = _DEFAULT_DATASETS.get(paper)
        words = f"results/{dataset}/report.html" if dataset else f"-C examples/{paper}"
        if paper:
            counts.append(
                f'| {authors}, "{title}" | {sum(met):,} of {len(met):,} | `popmomentum run {words}` |'
            )
    return "\n".join([_INTRODUCTION.format(counts="\n".join(counts)), *parts])


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(__doc__)
    page = validation_page(Path(sys.argv[1]).resolve())
    (CHECKOUT / "docs" / "validation.md").write_text(page, encoding="utf-8")
