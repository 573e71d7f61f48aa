"""Which of the columns that may hold values are read, and why the others are not."""

from dataclasses import dataclass

from popmomentum.frames.observations import ALL_AGES, MEASURES
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.labels.headings import UNUSED
from popmomentum.sources.labels.sex_and_age import EVERY_AGE
from popmomentum.sources.layouts.dimensions import SheetColumn

UNUSED_MEASURE = "a measure that is not used"
_IDENTITY = ("measure", "year", "age", "width", "flow", "per")  # with the sex, what tells columns apart


@dataclass(eq=False)
class Candidate:
    """A column that may hold values."""

    column: SheetColumn
    facts: Facts
    is_unclear: bool  # its headings have words that are not known
    is_total: bool  # one of its headings says so
    why_dropped: str = ""

    @property
    def is_empty(self) -> bool:
        return not self.column.kinds.numbers

    @property
    def is_clear(self) -> bool:
        return not self.is_unclear and not self.is_empty

    @property
    def sex(self) -> str:
        return str(self.facts.get("sex", "both"))

    @property
    def identity(self) -> tuple[object, ...]:
        return self.sex, *map(self.facts.get, _IDENTITY)

    @property
    def is_undated_census(self) -> bool:
        return bool(self.facts.get("marks", 0) & Mark.CENSUS) and "day" not in self.facts


def choose_candidates(candidates: list[Candidate], has_names: bool, role: str | None) -> list[Candidate]:
    """Return the candidates that are read. Unknown words count against one, unless a whole row is names."""
    kept = _drop_unused_measures(candidates)
    if not has_names:
        kept = [candidate for candidate in kept if not (candidate.is_empty and candidate.is_unclear)]
    _spread_lone_year(kept)
    _take_totals_as_all_ages(kept)
    clear = [candidate for candidate in kept if candidate.is_clear]
    for key in ("year", "age", "measure"):
        kept = _drop_those_without(key, kept, role)
    if role == "fertility" and all(candidate.sex != "male" for candidate in candidates):
        kept = _drop_women_beside_births(kept)
    if has_names:
        return kept
    kept = _drop_censuses_beside_estimates(_drop_repeats(kept))
    if clear:
        years = {candidate.facts.get("year") for candidate in clear}
        return [candidate for candidate in kept if not _says_too_little(candidate, role, years)]
    return [candidate for candidate in kept if candidate.facts] or kept


def _drop_unused_measures(candidates: list[Candidate]) -> list[Candidate]:
    for candidate in candidates:
        if candidate.facts.get("measure") == UNUSED:
            candidate.why_dropped = UNUSED_MEASURE
    return [candidate for candidate in candidates if not candidate.why_dropped]


def _spread_lone_year(candidates: list[Candidate]) -> None:
    """Give the one year that stands over some columns of ages to all of them: it is a centred title."""
    dated = [
        candidate.facts for candidate in candidates if "year" in candidate.facts and "age" in candidate.facts
    ]
    if len({facts["year"] for facts in dated}) != 1 or all(
        "year" in candidate.facts for candidate in candidates
    ):
        return
    when: Facts = {name: dated[0][name] for name in ("year", "start", "years", "day") if name in dated[0]}
    for candidate in candidates:
        if "year" not in candidate.facts and ("age" in candidate.facts or candidate.is_total):
            candidate.facts = {**when, **candidate.facts}


def _take_totals_as_all_ages(candidates: list[Candidate]) -> None:
    """Take the one column of totals beside columns of ages as all ages, so that it checks them.

    Its heading may name the measure or the sex for them all, as "Male population" does.
    """
    by_age = [candidate for candidate in candidates if candidate.facts.get("age", ALL_AGES) >= 0]
    totals = [candidate for candidate in candidates if _may_be_total(candidate)]
    if len(by_age) <= 2 or len(totals) != 1:
        return
    (total,) = totals
    said = _select_subject(total)
    is_first = total.column.index < by_age[0].column.index
    if is_first and said.get("measure") == "population" and not any(map(_select_subject, by_age)):
        for candidate in by_age:
            candidate.facts = {**candidate.facts, **said}
    elif not total.is_total:
        return
    if all(_select_subject(candidate) == said for candidate in by_age):
        total.facts = merge_facts(total.facts, EVERY_AGE)


def _may_be_total(candidate: Candidate) -> bool:
    is_named = candidate.is_total or "measure" in candidate.facts
    return is_named and candidate.is_clear and candidate.facts.get("age", ALL_AGES) == ALL_AGES


def _select_subject(candidate: Candidate) -> Facts:
    """Return what a column's headings say of its measure, year and sex."""
    return {key: fact for key, fact in candidate.facts.items() if key in ("measure", "year", "sex")}


def _drop_those_without(key: str, candidates: list[Candidate], role: str | None) -> list[Candidate]:
    """Beside columns of years, ages or named measures, one that names none is something else, as "Count" is.

    A column of one sex needs no measure of its own.
    """
    if not any(key in judge.facts for judge in _find_judges(key, candidates, role)):
        return candidates
    kept = []
    for candidate in candidates:
        if key in candidate.facts or (key == "measure" and candidate.sex != "both"):
            kept.append(candidate)
        elif not _fits_role(candidate, role):
            candidate.why_dropped = "another measure"
        elif (candidate.is_total or candidate.facts.get("age") == ALL_AGES) and not candidate.is_unclear:
            candidate.why_dropped = "a total of other columns"
    return kept


def _find_judges(key: str, candidates: list[Candidate], role: str | None) -> list[Candidate]:
    """Return the best understood columns, which decide whether the header gives a key."""
    clear = [candidate for candidate in candidates if candidate.is_clear]
    if key != "measure":
        clear = [candidate for candidate in clear if _fits_role(candidate, role)]
    return clear or [candidate for candidate in candidates if not candidate.is_empty] or candidates


def _fits_role(candidate: Candidate, role: str | None) -> bool:
    return role is None or candidate.facts.get("measure") in (None, *MEASURES[role])


def _drop_women_beside_births(candidates: list[Candidate]) -> list[Candidate]:
    """Beside "Births", and with no males, "Women" counts the mothers and not their daughters."""
    named = [candidate for candidate in candidates if "measure" in candidate.facts]
    if not named:
        return candidates
    for candidate in candidates:
        if "measure" not in candidate.facts and candidate.sex == "female":
            candidate.why_dropped = "it counts women, not births"
    return [
        candidate
        for candidate in candidates
        if candidate in named or (not candidate.why_dropped and candidate.facts.get("age", ALL_AGES) >= 0)
    ]


def _drop_repeats(candidates: list[Candidate]) -> list[Candidate]:
    """Of columns that say the same, keep the one that the config names, or else a clear one with values."""

    def rank(candidate: Candidate) -> tuple[bool, ...]:
        return candidate.column.is_forced, not candidate.is_empty, not candidate.is_unclear

    best = {candidate.identity: candidate for candidate in sorted(candidates, key=rank)}
    kept = []
    for candidate in candidates:
        rival = best[candidate.identity]
        if rank(candidate) == rank(rival):
            kept.append(candidate)
        elif rival.column.is_forced:
            candidate.why_dropped = "`columns` names another column for the same values"
    return kept


def _drop_censuses_beside_estimates(candidates: list[Candidate]) -> list[Candidate]:
    """Of a census and an estimate for one year, keep the estimate, which fits those of the other years.

    A census whose heading has its day is kept, since counts of a year are then chosen among by their days.
    """
    estimated = {candidate.identity for candidate in candidates if not candidate.is_undated_census}
    for candidate in candidates:
        if candidate.is_undated_census and candidate.identity in estimated:
            candidate.why_dropped = "a census, beside an estimate for the same year"
    return [candidate for candidate in candidates if not candidate.why_dropped]


def _says_too_little(candidate: Candidate, role: str | None, years: set[int | None]) -> bool:
    """Beside clear columns, an unclear one is read only for a role, if it names a measure, sex or age.

    So is one for a later year than all of theirs, as a projection is.
    """
    if role and None not in years and candidate.facts.get("year", 0) > max(filter(None, years)):
        return False
    return candidate.is_unclear and not (role and candidate.facts.keys() & {"measure", "sex", "age"})
