"""The rows that the config's filters keep."""

import pandas as pd

from popmomentum.config.sources import Source, SourceSettings
from popmomentum.errors import InputError, suggest
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_REGION, EVERY_YEAR, Trait, has_trait

_MAIN_ROLES = ("population", "mortality", "fertility")


class Filters:
    def __init__(self, settings: SourceSettings, role: str) -> None:
        self._settings, self._role = settings, role
        groups, chosen = settings.combine_regions, settings.regions
        members = [each for name in groups if chosen is None or name in chosen for each in groups[name]]
        self.named_regions = [*(chosen or ()), *members]
        self._kept = 0
        self._flows: dict[str, set[str]] = {}

    def keep(self, cells: pd.DataFrame, source: Source) -> pd.DataFrame:
        """A row whose region or year cannot be read stays, so that it is reported."""
        settings, year = self._settings, cells["year"]
        kept = pd.Series(True, cells.index)
        if settings.regions is not None:
            kept &= cells["region"].isin([EVERY_REGION, *self.named_regions])
        if source.years is not None:
            kept &= year.isin([EVERY_YEAR, *(each for each in year.unique() if each in source.years)])
        if source.flows is not None:
            self._flows.setdefault(source.path, set(source.flows)).difference_update(cells["flow"].unique())
            kept &= cells["flow"].isin(source.flows)
        # Undercoverage is interpolated between censuses outside the years that are kept.
        if settings.years is not None and self._role != "undercoverage":
            years = [each for each in year.unique() if each in settings.years]
            lender = [settings.fertility_pattern] if self._role == "fertility" else []
            ends_a_year = has_trait(cells, Trait.JANUARY) & (year - 1).isin(self._years_before(year))
            kept &= year.isin([EVERY_YEAR, *years, *lender]) | ends_a_year
        self._kept += int(kept.sum())
        return cells if kept.all() else cells[kept]

    def check(self, seen: set[str], notes: Notes) -> None:
        for file, missing in self._flows.items():
            if missing:
                raise InputError(
                    f'{file}: there is no flow "{min(missing)}". `popmomentum inspect` lists them.'
                )
        if self._role not in _MAIN_ROLES:
            return
        lacking = [
            name for name in self.named_regions if name not in {*seen, *self._settings.combine_regions}
        ]
        texts = [f'The {self._role} source has no region "{name}".{suggest(name, seen)}' for name in lacking]
        if not self._kept:
            nothing = f"config.yaml: `regions` and `years` leave no row of the {self._role} source."
            raise InputError("\n".join([nothing, *texts[:5]]))
        for text in texts:
            notes.add("warning", text)

    def _years_before(self, year: pd.Series) -> list[int]:
        assert self._settings.years is not None
        return [each - 1 for each in year.unique() if each - 1 in self._settings.years]
