"""What labels mean in the light of those beside them."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from popmomentum.sources.labels.age_ladders import read_ladder
from popmomentum.sources.labels.compound import split_code, split_halves
from popmomentum.sources.labels.dates import day_of, read_year
from popmomentum.sources.labels.facts import UNSTATED
from popmomentum.sources.labels.headings import read_heading
from popmomentum.sources.labels.sex_and_age import read_age, read_sex
from popmomentum.sources.labels.words import folded

# The initials of men and of women. M is a man's in English, but a woman's beside the H of "hombres".
_PAIRS_ANYWHERE = [("h", "m")]
_PAIRS_BEFORE_AGES = [("m", "n"), ("m", "k")]  # Finnish and Estonian; Nordic and Polish
_PAIRS_UNDER_SEX = [("m", "n"), ("e", "k"), ("m", "z"), ("l", "p")]  # and Turkish; Slavic; Indonesian
_PAIRS_OF_WORDS = [("home", "dona"), ("homes", "dones")]  # Catalan; alone, a home is no man
ORDINAL = re.compile(r"(\d\d?)[._)] ?(\S.*)")
DASHES = ("-", "–", "~", "～", "〜")
_START_OF_GROUP, _FEWEST_STARTS = re.compile(rf"(\d{{1,3}}) ?[{''.join(DASHES)}]"), 3
_NUMBERED = re.compile(r"(\w{0,7}[^\W\d])(\d{1,3})")
_SPANS_OF_AGES = [([0], range(70, 126)), (range(10, 16), range(44, 60))]  # their first ages, and their last
_MOST_LABELS = 160  # of sexes or of ages
_INITIAL = re.compile(r"([a-z])(?:[ _.]?(\d.*))?")


class Paraphrase(NamedTuple):
    text: str  # in words that can be read alone
    note: str = ""


def paraphrase_sexes(labels: Sequence[str]) -> dict[str, Paraphrase]:
    """Return plain words for those of a column of sexes that name one only in the light of the others."""
    if {"M", "F"} <= {*labels} and (persons := {"P", "B"} & {*labels}):
        return {label: Paraphrase("both sexes", f"{label} is taken as both sexes.") for label in persons}
    return paraphrase_headings_of_sexes(labels[:_MOST_LABELS], are_sexes=True)


def paraphrase_headings_of_sexes(labels: Sequence[str], are_sexes: bool = False) -> dict[str, Paraphrase]:
    """Return the same for headings, which may be of any kind unless they `are_sexes`."""
    for male, female in _PAIRS_OF_WORDS:
        found = {folded(label): label for label in labels if len(label) <= len(male)}
        if male in found and female in found:
            note = f"{found[male]} and {found[female]} are taken as male and female."
            return {found[male]: Paraphrase("male", note), found[female]: Paraphrase("female", note)}
    return _spell_out_initials(labels, are_sexes) or _drop_translations(labels)


def paraphrase_years(labels: Sequence[str]) -> dict[str, Paraphrase]:
    """Return the years of labels such as 19621, whose last digit is a footnote's, among many plain years."""
    years = [int(label) for label in labels if re.fullmatch(r"(1[7-9]|20)\d\d", label)]
    if 2 * len(years) <= len(labels):
        return {}
    near = set(range(min(years) - 1, max(years) + _FEWEST_STARTS)) - set(years)
    return {
        label: Paraphrase(label[:4], f"{label} is taken as the year {label[:4]} with a footnote.")
        for label in labels
        if re.fullmatch(r"\d{4} ?\d", label) and int(label[:4]) in near
    }


def paraphrase_first_days(labels: Sequence[str]) -> dict[str, Paraphrase]:
    """Return the months or the quarters of dates that are all first days, and that run through a year."""
    months = {day_of(month, 1): month for month in range(1, 13)}
    dates = {label: read_year(label) for label in labels}
    if not all(date.get("day") in months for date in dates.values()):
        return {}
    found = {months[date["day"]] for date in dates.values()}
    if found not in ({1, 4, 7, 10}, {*months.values()}):
        return {}
    part, letter, size = ("quarter", "Q{}", 3) if len(found) == 4 else ("month", "M{:02}", 1)
    note = f"Each date is taken as the {part} that starts on it."
    return {
        label: Paraphrase(f"{date['year']}{letter.format((months[date['day']] - 1) // size + 1)}", note)
        for label, date in dates.items()
    }


def paraphrase_ages(labels: Sequence[str]) -> dict[str, Paraphrase]:
    """Return plain words for the labels that name an age group only in the light of the others."""
    return _drop_ordinals(labels) or _close_dashed_groups(labels)


def paraphrase_bare_first_age(labels: Sequence[str]) -> dict[str, Paraphrase]:
    """Return "under 15" for a lone 15 just before 15-19. Its sign was lost, or it would be counted twice."""
    bare = [position for position, label in enumerate(labels[:_MOST_LABELS]) if label.isdecimal()]
    if len(bare) != 1 or any(read_age(label).get("age", -1) >= 0 for label in labels[: bare[0]]):
        return {}
    label, *later = labels[bare[0] : bare[0] + 2]
    following = read_age(later[0]) if later else {}
    if following.get("age") != int(label) or following["width"] < 2:
        return {}
    return {label: Paraphrase(f"under {label}", f"{label}, before {later[0]}, is taken as under {label}.")}


def paraphrase_likely_ages(labels: Sequence[str]) -> dict[str, Paraphrase]:
    """Return plain words for ages in unknown words, under a heading that does not call them ages."""
    return paraphrase_unknown_ages(labels, are_ages=False)


def paraphrase_unknown_ages(labels: Sequence[str], are_ages: bool = True) -> dict[str, Paraphrase]:
    """Return plain words for ages in unknown words."""
    groups = read_ladder(labels, are_ages) if len(labels) <= _MOST_LABELS else {}
    examples = [f'"{label}" as {groups[label]}' for label in [*groups][:1] + [*groups][1:][-1:]]
    note = f"Its ages are taken by their numbers, which follow on: {', '.join(examples)}."
    return {label: Paraphrase(text, note) for label, text in groups.items()}


def paraphrase_numbered_headings(labels: Sequence[str]) -> dict[str, Paraphrase]:
    """Return the ages of headings such as Dra0 to Dra100, which run through life or through childbearing.

    The letters are kept if they mean something, or tell several such runs apart.
    """
    runs: dict[str, dict[str, int]] = {}
    for match in filter(None, map(_NUMBERED.fullmatch, labels)):
        runs.setdefault(match[1], {})[match[0]] = int(match[2])
    runs = {prefix: ages for prefix, ages in runs.items() if _are_unread_ages(ages)}
    paraphrases: dict[str, Paraphrase] = {}
    for prefix, ages in runs.items():
        note = f"The headings {prefix}{min(ages.values())} to {prefix}{max(ages.values())} are taken as ages."
        letters = re.sub(r"\d", "", prefix)
        kept = letters if len(runs) > 1 or read_heading(letters, None).facts else ""
        paraphrases |= {label: Paraphrase(f"{kept} age {age}".strip(), note) for label, age in ages.items()}
    return paraphrases


def _are_unread_ages(ages: dict[str, int]) -> bool:
    numbers = list(ages.values())
    steps = {later - age for age, later in pairwise(numbers)}
    if not steps <= {1, 4, 5} or read_heading(next(reversed(ages)), None).facts.get("age") == numbers[-1]:
        return False
    return any(numbers[0] in firsts and numbers[-1] in lasts for firsts, lasts in _SPANS_OF_AGES)


def _drop_ordinals(labels: Sequence[str]) -> dict[str, Paraphrase]:
    """Return groups such as "03_10 to 14" without the numbers that sort them. In 10_14, the 10 is an age."""
    numbered = {label: match for label in labels if (match := ORDINAL.match(label))}
    if len({match[1] for match in numbered.values()}) < max(len(numbered), _FEWEST_STARTS):
        return {}
    widths = [read_age(match[2]).get("width", UNSTATED) for match in numbered.values()]
    if 2 * widths.count(UNSTATED) >= len(widths):
        return {}
    note = "The numbers before its age groups are taken as their order."
    return {label: Paraphrase(match[2], note) for label, match in numbered.items()}


def _close_dashed_groups(labels: Sequence[str]) -> dict[str, Paraphrase]:
    """Return the groups that 5-, 10-, 15- stand for. Alone, "15-" would be 15 and under, and "85-" open."""
    dashed = {label: int(match[1]) for label in labels if (match := _START_OF_GROUP.fullmatch(label))}
    if len(dashed) < _FEWEST_STARTS:
        return {}
    others = (read_age(label).get("age", -1) for label in labels if label not in dashed)
    starts = sorted({*dashed.values(), *others})
    note = "An age with a dash after it is taken as a group that runs up to the next."
    groups = {start: f"{start}-{following - 1}" for start, following in pairwise(starts)}
    return {label: Paraphrase(groups.get(start, f"{start}+"), note) for label, start in dashed.items()}


def are_coded(labels: Sequence[str]) -> bool:
    """Return whether all labels are such as "F: Females", each with a code and words of its own.

    Places may share a name, but "M: Deaths" and "F: Deaths" differ by more than a code.
    """
    if not labels or not all(split_code(label)[0] for label in labels):
        return False
    codes, texts = zip(*map(split_code, labels), strict=True)
    return len(set(codes)) == len(labels) and len(set(texts)) > 0.9 * len(labels)


def _spell_out_initials(labels: Sequence[str], are_sexes: bool) -> dict[str, Paraphrase]:
    """Return the sexes of labels whose only initials, but for T for total, are one language's pair."""
    matches = {label: match for label in labels if (match := _INITIAL.fullmatch(folded(label)))}
    matches = {label: match for label, match in matches.items() if match[1] != "t"}
    initials = {match[1] for match in matches.values()}
    if len(initials) != 2:
        return {}
    pairs = list(_PAIRS_ANYWHERE)
    if are_sexes:
        pairs += _PAIRS_UNDER_SEX
    if all(match[2] and "problem" not in read_age(match[2]) for match in matches.values()):
        pairs += _PAIRS_BEFORE_AGES
    for male, female in pairs:
        if initials == {male, female}:
            sexes = {male: "male", female: "female"}
            note = f"The letters {male} and {female} are taken as male and female."
            return {
                label: Paraphrase(f"{sexes[match[1]]} {match[2] or ''}".strip(), note)
                for label, match in matches.items()
            }
    return {}


def _drop_translations(labels: Sequence[str]) -> dict[str, Paraphrase]:
    """Return the known halves of labels such as "Dynion / Males" and "Menywod / Females".

    The other halves are translations only if both sexes are there, and each has one of its own. So those of
    "Males - urban" and "Females - urban" are not.
    """
    known, sexes, others = {}, [], set()
    for label in labels:
        halves = split_halves(label)
        if not halves or re.search(r"\d", label):
            continue
        readable = [half for half in halves if "problem" not in read_sex(half)]
        if readable:
            sexes.append(read_sex(readable[0])["sex"])
            others.add(halves[0] if readable[0] == halves[1] else halves[1])
        if len(readable) == 1:
            known[label] = readable[0]
    if not {"male", "female"} <= set(sexes) or not len(set(sexes)) == len(others) == len(sexes):
        return {}
    return {label: Paraphrase(half, f'"{label}" is taken as "{half}".') for label, half in known.items()}
