"""One name for each place, whichever way the sources spell it; and two for two places."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches

import numpy as np
import pandas as pd

from popmomentum.frames.notes import Notes
from popmomentum.sources.labels.countries import country_named
from popmomentum.sources.labels.words import folded, tidied

_TYPOGRAPHY = str.maketrans("‘’ʼ“”‐‑–—", "'''\"\"----")
_CODE_AFTER = re.compile(r"(.*\S) ?\[([\w.-]*\d[\w.-]*|[A-Z]{2,3})\]")
_CODE_BEFORE = re.compile(r"([A-Z]{0,3}-?\d{2,})(?: ?[-:] ?| )(\D.*)")

Place = tuple[str, str]  # a label or a name, and a code


class Regions:
    """Names that differ by case or typography are one region, unless their codes differ.

    Between files, accents and a leading code may differ too, and a country may have any of its names.
    """

    def __init__(
        self, renamed: Mapping[str, str], named: Iterable[str], spellings: Iterable[str], notes: Notes
    ) -> None:
        self._renamed, self._notes = _tidy_old_names(renamed), notes
        self._spellings = [each for each in spellings if each]
        self._known = dict.fromkeys([*named, *self._spellings])
        self.seen: set[str] = set()
        self.start_file({})

    def start_file(self, renamed: Mapping[str, str]) -> None:
        self._known |= dict.fromkeys(sorted(self.seen))
        self._own_renamed = _tidy_old_names(renamed)
        self._indexes: dict[Callable[[str], str | None], dict[str | None, str]] = {}
        self._in_file: dict[str, str] = {}  # its names, by their plain forms
        self._places: dict[Place, Place] = {}
        self._years: dict[str, dict[str, set[int]]] = defaultdict(dict)  # by name and code

    def name_cells(self, cells: pd.DataFrame) -> pd.DataFrame:
        """Return the cells, with names for their labels."""
        region, code, partner = (cells[name].cat for name in ("region", "code", "partner"))
        is_data, size = (cells["skip"] == "").to_numpy(), len(code.categories)
        ids, pairs = region.codes.to_numpy(), np.arange(len(region.categories)) * size
        if size > 1:
            ids, pairs = pd.factorize(ids.astype(np.int64) * size + code.codes.to_numpy())
        places = list(
            zip(
                region.categories[pairs // size].tolist(), code.categories[pairs % size].tolist(), strict=True
            )
        )
        used = np.bincount(ids[is_data], minlength=len(places)) > 0
        partners = [(label, "") for label in partner.categories.tolist()]
        self._learn([*(each for each, is_used in zip(places, used, strict=True) if is_used), *partners])
        if any(each[1] for each in self._places.values()):
            years = pd.unique(ids[is_data].astype(np.int64) * 10_000 + cells["year"].to_numpy()[is_data])
            self._tell_homonyms_apart((places[each // 10_000], each % 10_000) for each in years.tolist())
        names, codes = zip(*(self._places.get(each, ("", "")) for each in places), strict=True)
        self.seen.update(filter(None, names))
        return cells.assign(
            region=_spread_texts(names, ids),
            code=_spread_texts(codes, ids),
            partner=_spread_texts(
                [self._places.get(each, each)[0] for each in partners], partner.codes.to_numpy()
            ),
        )

    def warn_if_apart(self, role: str) -> None:
        if self._spellings and self.seen and not self.seen & {*self._spellings}:
            nearest = [
                f'"{name}" (nearest: "{get_close_matches(name, self._spellings, 1, 0)[0]}")'
                for name in sorted(self.seen)[:3]
            ]
            text = (
                f"The {role} source shares no region with the dataset's first: it has {', '.join(nearest)}."
            )
            self._notes.add("warning", f"{text} `rename_regions` joins them.")

    def _learn(self, places: list[Place]) -> None:
        new = {each: self._split(*each) for each in places if each[0] and each not in self._places}
        # A name that is known as it stands must not first be taken by a looser match.
        for place, (label, code) in sorted(new.items(), key=lambda each: each[1][0] not in self._known):
            if f"{label} ({code})" in self._known:
                name = f"{label} ({code})"
            else:
                name = (
                    label
                    if label in self._known
                    else self._in_file.get(_fold_typography(label)) or self._match(label)
                )
                if name != label:
                    self._notes.add("assumption", f'The region "{label}" is taken to be "{name}".')
            self._in_file.setdefault(_fold_typography(label), name)
            self._in_file.setdefault(_fold_typography(name), name)
            self._places[place] = name, code

    def _split(self, label: str, code: str) -> Place:
        if (
            label not in self._known
            and label not in self._own_renamed
            and label not in self._renamed
            and (after := _CODE_AFTER.fullmatch(label))
        ):
            label, code = after[1], code or after[2]
        elif before := _CODE_BEFORE.fullmatch(label):
            code = code or before[1]
        name = self._own_renamed.get(label, label)
        name = self._renamed.get(name, name)
        # Regions that the user gives one name are one.
        return name, code if name == label else ""

    def _match(self, label: str) -> str:
        for key in (_fold_typography, _fold_to_letters, country_named) if self._known else ():
            if key is country_named and all(_fold_typography(each) in self._in_file for each in self._known):
                break
            if key not in self._indexes:
                self._indexes[key] = {key(name): name for name in reversed(self._known)}
            name = self._indexes[key].get(key(label) or "")
            if name and _fold_typography(name) not in self._in_file and not _codes_differ(label, name):
                return name
        return label

    def _tell_homonyms_apart(self, place_years: Iterable[tuple[Place, int]]) -> None:
        """Two codes under one name in one year are two places. The shorter code, a province's, keeps it."""
        new = []
        for place, year in place_years:
            name, code = self._places.get(place, ("", ""))
            if code:
                new += [place] if code not in self._years[name] else []
                self._years[name].setdefault(code, set()).add(year)
        for place in new:
            name, code = self._places[place]
            years = self._years[name]
            rivals = [each for each in years if each != code and years[each] & years[code]]
            if rivals and (name in self.seen or min(map(len, rivals)) <= len(code)):
                self._places[place] = f"{name} ({code})", code
                self._notes.add("note", f'Several places are called "{name}", so one is "{name} ({code})".')


def _spread_texts(texts: Iterable[str], ids: np.ndarray) -> pd.Categorical:
    codes, distinct = pd.factorize(pd.Index(list(texts), dtype="str"))
    return pd.Categorical.from_codes(codes.astype(np.int32)[ids], distinct, validate=False)


def _fold_typography(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().translate(_TYPOGRAPHY).removesuffix(".")


def _fold_to_letters(name: str) -> str:
    coded = _CODE_BEFORE.fullmatch(name)
    return folded(_fold_typography(coded[2] if coded else name))


def _codes_differ(*names: str) -> bool:
    return len({coded[1] for name in names if (coded := _CODE_BEFORE.fullmatch(name))}) > 1


def _tidy_old_names(renamed: Mapping[str, str]) -> dict[str, str]:
    return {tidied(old): new for old, new in renamed.items()}
