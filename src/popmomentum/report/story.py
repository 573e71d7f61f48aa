"""The report's findings in the order in which they are read, each beside its figures."""

from dataclasses import dataclass, field

import pandas as pd

from popmomentum.catalog.figures import FIGURES
from popmomentum.report.finding import Finding, Headline, Section, flag_statement
from popmomentum.report.findings import findings
from popmomentum.report.flags import Flag
from popmomentum.report.pictures import Picture, read_picture
from popmomentum.report.results import Results

_MOST_HEADLINED = 3


@dataclass(frozen=True)
class Paragraph:
    finding: Finding
    flags: list[Flag]
    flags_above: list[Flag]  # its others, whose text stands earlier in the passage


@dataclass(frozen=True)
class Passage:
    place: str
    paragraphs: list[Paragraph] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)

    def add(self, finding: Finding, flags: list[Flag]) -> None:
        """Give each text once: a later finding only points back to it."""
        given = {flag.text for paragraph in self.paragraphs for flag in paragraph.flags}
        repeated = [flag for flag in flags if flag.text in given]
        self.paragraphs.append(Paragraph(finding, [flag for flag in flags if flag not in repeated], repeated))


@dataclass(frozen=True)
class Story:
    headlines: dict[str, list[tuple[Headline, list[Flag]]]]  # by place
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
        pictures = [read_picture(results, unused.pop(key)) for key in keys if key in unused]
        passages = sections.setdefault(finding.section, [])
        place, quoted_years = places[finding.region], {quote.year for quote in finding.quotes}
        if finding.region and quoted_years and years.get(finding.region) not in quoted_years:
            place = finding.region  # as for a projection from an earlier base year
        if pictures or not passages or passages[-1].place != place:
            passages.append(Passage(place, pictures=pictures))
        passages[-1].add(finding, flag_statement(finding, results.flags))
    headlines = {
        places[region]: [(headline, flag_statement(headline, results.flags)) for headline in own]
        for region in (*focus[:_MOST_HEADLINED], None)
        if (own := [each.headline for each in told if each.headline and each.region == region])
    }
    sections.setdefault(Section.DATA, [])  # the notes and the validation stand there
    return Story(headlines, sections, [read_picture(results, name) for name in unused.values()])
