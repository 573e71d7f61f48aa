"""The report's findings in the order in which they are read, each beside its figures."""

from dataclasses import dataclass, field

import pandas as pd

from popmomentum.catalog.figures import FIGURES
from popmomentum.report.finding import Finding, Headline, Section, flag_statement
from popmomentum.report.findings import collect_findings
from popmomentum.report.flags import Flag, Flags
from popmomentum.report.pictures import Picture, read_picture
from popmomentum.report.results import Results

_MOST_HEADLINED_REGIONS = 3

Headings = dict[str | None, str]  # by region, and under None for the whole dataset
FigureNames = dict[tuple[str | None, str], str]  # by region and kind


@dataclass(frozen=True)
class Paragraph:
    """A finding with its warnings."""

    finding: Finding
    flags: list[Flag]
    flags_above: list[Flag]  # its other warnings, whose text stands earlier in the passage


@dataclass(frozen=True)
class Passage:
    """A card of the report: consecutive findings under one heading, beside their figures."""

    heading: str
    paragraphs: list[Paragraph] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)

    def add(self, finding: Finding, flags: list[Flag]) -> None:
        """Append a finding. A warning that the passage has given already is only pointed back to."""
        earlier_texts = {flag.text for paragraph in self.paragraphs for flag in paragraph.flags}
        new = [flag for flag in flags if flag.text not in earlier_texts]
        repeated = [flag for flag in flags if flag.text in earlier_texts]
        self.paragraphs.append(Paragraph(finding, new, repeated))


@dataclass(frozen=True)
class Story:
    """The headlines, findings and figures of a report."""

    headlines: dict[str, list[tuple[Headline, list[Flag]]]]  # by heading
    sections: dict[Section, list[Passage]]
    other_pictures: list[Picture]  # those that stand beside no finding


def build_story(results: Results, latest: pd.DataFrame) -> Story:
    """Return the story of the regions in focus and of the dataset.

    `latest` has a row for each region, with the year in which it is described.
    """
    focus = results.choose_focus(latest)
    years = dict(zip(latest["region"], latest["year"], strict=True))
    findings = [
        finding
        for finding in collect_findings(results, results.restrict_to(focus))
        if finding.region is None or finding.year in (None, years.get(finding.region))
    ]
    headings = _write_headings(focus, findings, years)
    findings.sort(
        key=lambda finding: (list(Section).index(finding.section), list(headings).index(finding.region))
    )
    sections, other_pictures = _arrange_passages(results, findings, headings, years)
    sections.setdefault(Section.DATA, [])  # the notes and the validation stand there
    return Story(_collect_headlines(findings, focus, headings, results.flags), sections, other_pictures)


def _write_headings(focus: list[str], findings: list[Finding], years: dict[str, int]) -> Headings:
    """Return headings such as "Japan, 2020", in reading order: the focus, other regions, the dataset."""
    headings: Headings = {}
    for region in [*focus, *(finding.region for finding in findings if finding.region)]:
        headings[region] = f"{region}, {years[region]}" if region in years else region
    headings[None] = "All regions" if len(years) > 1 else ""
    return headings


def _arrange_passages(
    results: Results, findings: list[Finding], headings: Headings, years: dict[str, int]
) -> tuple[dict[Section, list[Passage]], list[Picture]]:
    """Return each section's passages, and the figures that no finding asks for.

    A new passage starts at a new heading, and at a finding that brings figures.
    """
    unused = {(figure["region"], name.rpartition("/")[2]): name for name, figure in results.figures.items()}
    sections: dict[Section, list[Passage]] = {}
    for finding in findings:
        pictures = _take_pictures(results, finding, unused)
        heading = _choose_heading(finding, headings, years)
        passages = sections.setdefault(finding.section, [])
        if pictures or not passages or passages[-1].heading != heading:
            passages.append(Passage(heading, pictures=pictures))
        passages[-1].add(finding, flag_statement(finding, results.flags))
    return sections, [read_picture(results, name) for name in unused.values()]


def _take_pictures(results: Results, finding: Finding, unused: FigureNames) -> list[Picture]:
    """Return the figures that a finding asks for, and remove them from `unused`, so each is shown once."""
    pictures = []
    for kind in finding.figures:
        region = finding.region if FIGURES[kind].of_region else None
        if (region, kind) in unused:
            pictures.append(read_picture(results, unused.pop((region, kind))))
    return pictures


def _choose_heading(finding: Finding, headings: Headings, years: dict[str, int]) -> str:
    """Return the heading of a finding's region, without the year if the finding quotes only other years."""
    quoted_years = {quote.year for quote in finding.quotes}
    if finding.region and quoted_years and years.get(finding.region) not in quoted_years:
        return finding.region  # as for a projection from an earlier base year
    return headings[finding.region]


def _collect_headlines(
    findings: list[Finding], focus: list[str], headings: Headings, flags: Flags
) -> dict[str, list[tuple[Headline, list[Flag]]]]:
    """Return the headlines of the first regions in focus and of the dataset, each with its warnings."""
    by_heading = {}
    for region in (*focus[:_MOST_HEADLINED_REGIONS], None):
        headlines = [
            (finding.headline, flag_statement(finding.headline, flags))
            for finding in findings
            if finding.headline and finding.region == region
        ]
        if headlines:
            by_heading[headings[region]] = headlines
    return by_heading
