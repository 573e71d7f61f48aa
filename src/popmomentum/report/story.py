"""The report's findings in the order in which they are read, each beside its figures."""

import base64
from dataclasses import dataclass, field

import pandas as pd

from popmomentum.catalog.figures import FIGURES
from popmomentum.report.finding import Finding, Section
from popmomentum.report.findings import findings
from popmomentum.report.results import Results

_MOST_HEADLINED = 3


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    png: str
    numbers: str | None  # the file that holds them


@dataclass(frozen=True)
class Passage:
    place: str
    findings: list[Finding] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)


@dataclass(frozen=True)
class Story:
    headlines: dict[str, list[tuple[str, str]]]  # by place
    sections: dict[Section, list[Passage]]
    other_pictures: list[Picture]


def story(results: Results, latest: pd.DataFrame) -> Story:
    """`latest` has the year in which each region is described."""
    focus, years = results.regions_in_focus(latest), dict(zip(latest["region"], latest["year"], strict=True))
    told = [
        each
        for each in findings(results, results.about(focus))
        if each.region is None or each.year in (None, years.get(each.region))
    ]
    named = (*focus, *(each.region for each in told if each.region))
    places: dict[str | None, str] = {
        each: f"{each}, {years[each]}" if each in years else each for each in named
    }
    places[None] = "All regions" if len(years) > 1 else ""
    told.sort(key=lambda each: (list(Section).index(each.section), list(places).index(each.region)))
    unused = {(facts["region"], name.rpartition("/")[2]): name for name, facts in results.figures.items()}
    sections: dict[Section, list[Passage]] = {}
    for finding in told:
        keys = ((finding.region if FIGURES[kind].of_region else None, kind) for kind in finding.figures)
        pictures = [_picture(results, unused.pop(key)) for key in keys if key in unused]
        passages = sections.setdefault(finding.section, [])
        if pictures or not passages or passages[-1].place != places[finding.region]:
            passages.append(Passage(places[finding.region], pictures=pictures))
        passages[-1].findings.append(finding)
    headlines = {
        places[region]: own
        for region in (*focus[:_MOST_HEADLINED], None)
        if (own := [each.headline for each in told if each.headline and each.region == region])
    }
    sections.setdefault(Section.DATA, [])  # the notes and the validation stand there
    return Story(headlines, sections, [_picture(results, name) for name in unused.values()])


def _picture(results: Results, name: str) -> Picture:
    return Picture(
        results.figures[name]["title"],
        FIGURES[name.rpartition("/")[2]].caption,
        base64.b64encode(results.files[name][0].read_bytes()).decode(),
        f"{name}.csv" if results.lists(f"{name}.csv") else None,
    )
