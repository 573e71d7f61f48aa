"""What a file's checks come to: its reading is confirmed, doubted or refused."""

from dataclasses import dataclass, field
from typing import Any

from popmomentum.sources.layouts.layout import Unsettled
from popmomentum.sources.series.checks import life_tables, rates, totals
from popmomentum.sources.series.checks.sample import Comparison, Sample, describe_subject

_CHECKS = (
    totals.compare_age_totals,
    totals.compare_overlapping_groups,
    totals.compare_sex_totals,
    rates.compare_tfr,
    rates.compare_rates_with_counts,
    life_tables.compare_life_table_columns,
    life_tables.compare_life_expectancy,
)
_NEARLY_ALL = 0.9  # fewer gross failures are slips in the file, not in its reading
_BELIEVABLE_TFR, _BELIEVABLE_E0 = (0.3, 11), (10, 97)
_FEW_VALUES = 4
_ADVICE = (
    "So the file is probably misread. `popmomentum inspect FILE --html PAGE` shows how it is taken, "
    "`per` and `measure` say what its values are, and `blocks` states a layout."
)


@dataclass
class Verdict:
    confirmed: list[str] = field(default_factory=list)  # the checks that always held
    failed: dict[str, str] = field(default_factory=dict)  # by check, one case in which it did not
    unbelievable: list[str] = field(default_factory=list)  # levels that no population has had

    @property
    def warnings(self) -> list[str]:
        # Every series is compared with its total by age when it is deduplicated, which warns then.
        return [text for check, text in self.failed.items() if check != totals.BY_AGE]

    @property
    def objections(self) -> list[str]:
        """Why the reading should not be suggested. A download often has only some of a total's regions."""
        return [
            *(text for check, text in self.failed.items() if check != totals.BY_REGION),
            *self.unbelievable,
        ]


def judge(sample: Sample, others: list[Comparison], is_guessed: bool) -> Verdict:
    """Run every check on a sample. Refuse a guessed layout that nearly always fails one of them grossly."""
    by_check: dict[str, list[Comparison]] = {}
    for comparison in (*(comparison for check in _CHECKS for comparison in check(sample)), *others):
        by_check.setdefault(comparison.check, []).append(comparison)
    verdict = Verdict(unbelievable=[*_list_unbelievable(sample), *_list_fractional_counts(sample)])
    for check, comparisons in by_check.items():
        failures = [comparison for comparison in comparisons if not comparison.agrees]
        gross = [comparison for comparison in failures if comparison.is_gross]
        if is_guessed and len(gross) >= _NEARLY_ALL * len(comparisons):
            options: dict[str, Any] = (
                {} if check in (totals.BY_AGE, totals.OVERLAPS, totals.BY_SEX) else {"per": 1000}
            )
            raise Unsettled(f"{gross[0].text} {_ADVICE}", **options)
        if failures:
            verdict.failed[check] = (gross or failures)[0].text
        else:
            verdict.confirmed.append(check)
    return verdict


def _list_unbelievable(sample: Sample) -> list[str]:
    """Return a text if every sampled TFR, or every life expectancy, is beyond what is known of people."""
    tfrs = [
        (key, rates.add_up_rates(series.by_age(sample.role)))
        for key, series in sample.series.items()
        if key.measure == "asfr" and sample.role == "fertility"
    ]
    lives = [(key, lived.before) for key, lived in life_tables.list_years_lived(sample)]
    texts = []
    for name, levels, (low, high) in (
        ("TFR", tfrs, _BELIEVABLE_TFR),
        ("life expectancy", lives, _BELIEVABLE_E0),
    ):
        known = [(key, level) for key, level in levels if level]
        if known and not any(low <= level <= high for _, level in known):
            key, level = known[0]
            texts.append(
                f"{sample.series[key].place}: the values give a {name} of {level:.3g} for "
                f"{describe_subject(key.subject)}. Check `per` and `measure`."
            )
    return texts


def _list_fractional_counts(sample: Sample) -> list[str]:
    """Return a text if the deaths or the births by age are all below 1, as rates are."""
    texts = []
    for measure in ("deaths", "births"):
        found = [series for key, series in sample.series.items() if key.measure == measure]
        values = [value for series in found for value in series.values.values() if value]
        if len(values) > _FEW_VALUES and min(values) < 1 and max(values) <= 1:
            texts.append(f"{found[0].place}: its {measure} are all fractions, as rates are. Check `measure`.")
    return texts
