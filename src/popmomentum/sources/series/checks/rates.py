"""Rates beside a printed TFR, and beside the counts that they come from."""

from collections.abc import Iterator

from popmomentum.frames.observations import OPEN
from popmomentum.sources.cells.printed import Printed, Subject
from popmomentum.sources.series.age_groups import Group
from popmomentum.sources.series.checks.sample import Comparison, Sample, describe_subject

TFR = "the rates give the printed TFR"
COUNTS = "the rates are those of the counts beside them"

# A TFR from five-year rates differs by a few per cent from the office's own, which is from single years.
_TOLERANCE, _GROSS = 0.05, 1.5
_MAIN_AGES = range(20, 40)
_HIGHEST_TFR = 20  # above it, a printed one is per 1,000 women


def compare_tfr(sample: Sample) -> Iterator[Comparison]:
    """Compare the sum of each schedule of fertility rates with a TFR that is printed for it."""
    for key, series in sample.series.items():
        tfr = add_up_rates(series.by_age(sample.role)) if key.measure == "asfr" else None
        if not tfr:
            continue
        printed = [figure.value for figure in _list_printed(sample, "tfr", key.subject)]
        printed = [value / 1000 if value > _HIGHEST_TFR else value for value in printed]
        if read := sample.find(key, measure="tfr"):
            printed += read.values.values()
        printed = [value for value in printed if value > 0]
        if printed:
            nearest = min(printed, key=lambda value: abs(value - tfr))
            text = f"the rates give a TFR of {tfr:.3g} for {describe_subject(key.subject)}"
            yield _compare(TFR, tfr / nearest, f"{series.place}: {text}, but it prints {nearest:.3g}.")


def add_up_rates(rates: dict[Group, float]) -> float | None:
    """Return the TFR of rates by age, or None if they lack some of the main ages of childbearing.

    An open group, or one from birth such as "under 20", counts as wide as the narrowest of the others.
    """
    closed = {(age, width): rate for (age, width), rate in rates.items() if age > 0 and width != OPEN}
    if not {age + step for age, width in closed for step in range(width)} >= {*_MAIN_AGES}:
        return None
    narrowest = min(width for _, width in closed)
    ends = sum(rate for group, rate in rates.items() if group not in closed and group[0] >= 0)
    return sum(rate * width for (_, width), rate in closed.items()) + ends * narrowest


def compare_rates_with_counts(sample: Sample) -> Iterator[Comparison]:
    """Compare the deaths or births that rates imply, in the people beside them, with those counted."""
    for key, rates in sample.series.items():
        measure = {"mx": "deaths", "asfr": "births"}.get(key.measure)
        events = sample.find(key, measure=measure) if measure else None
        if events is None:
            continue
        if exposure := sample.find(key, measure="exposure"):
            people = {age: value for (age, _), value in exposure.values.items()}
        else:
            people = {figure.age: figure.value for figure in _list_printed(sample, "women", key.subject)}
        groups = [group for group in rates.values if group in events.values and group[0] in people]
        if len({age for age, _ in groups}) < len(groups):  # groups overlap, so an age does not name one
            continue
        implied = sum(rates.values[group] * people[group[0]] for group in groups)
        counted = sum(events.values[group] for group in groups)
        if implied > 0 and counted > 0:
            if exposure is None and abs(1000 * implied / counted - 1) < _TOLERANCE:  # women in thousands
                implied *= 1000
            text = f"the rates imply {implied:,.0f} {measure} for {describe_subject(key.subject)}"
            yield _compare(COUNTS, implied / counted, f"{rates.place}: {text}, but it counts {counted:,.0f}.")


def _list_printed(sample: Sample, name: str, subject: Subject) -> list[Printed]:
    return [figure for figure in sample.printed if figure.name == name and subject in figure.subjects]


def _compare(check: str, ratio: float, text: str) -> Comparison:
    return Comparison(check, abs(ratio - 1) <= _TOLERANCE, not 1 / _GROSS < ratio < _GROSS, text)
