"""The rows that the config's filters keep."""

import pandas as pd

from popmomentum.config.base import Years
from popmomentum.config.population import expand_aggregate
from popmomentum.config.sources import Source, SourceSettings
from popmomentum.errors import InputError, suggest
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_REGION, EVERY_YEAR

_MAIN_ROLES = ("population", "mortality", "fertility")


class Filters:
    def __init__(self, settings: SourceSettings, role: str) -> None:
        self._settings, self._role = settings, role
        groups, sums, chosen = settings.combine_regions, settings.aggregate_regions, settings.regions
        wanted = [*groups, *sums] if chosen is None else chosen
        wanted = [
            *wanted,
            *(each for name in wanted for each in expand_aggregate(sums, name, [EVERY_REGION])),
        ]
        wanted += [each for name in wanted for each in groups.get(name, ())]
        self.named_regions = [each for each in dict.fromkeys(wanted) if each != EVERY_REGION]
        self._takes_all = chosen is None or EVERY_REGION in wanted
        self._kept = 0
        self._flows: dict[str, set[str]] = {}

    def keep(self, cells: pd.DataFrame, source: Source) -> pd.DataFrame:
        """Return the cells that are wanted. One whose region or year cannot be read stays, to be reported."""
        settings, year = self._settings, cells["year"]
        kept = pd.Series(True, cells.index)
        if not self._takes_all:
            kept &= cells["region"].isin([EVERY_REGION, *self.named_regions])
        if source.years is not None:
            kept &= year.isin([EVERY_YEAR, *(each for each in year.unique() if each in source.years)])
        if source.flows is not None:
            self._flows.setdefault(source.path, set(source.flows)).difference_update(cells["flow"].unique())
            kept &= cells["flow"].isin(source.flows)
        # Undercoverage is interpolated between censuses outside the years that are kept.
        if settings.years is not None and self._role != "undercoverage":
            is_asked_for, is_near = self._classify_years(year, settings.years)
            self._kept += int((kept & is_asked_for).sum())
            # A bad cell in a year that was not asked for stops nothing.
            is_sound = ~cells["bad"] & (cells["problem"] == "") & ~(cells["value"] < 0)
            kept &= is_asked_for | (is_near & is_sound)
        else:
            self._kept += int(kept.sum())
        return cells if kept.all() else cells[kept]

    def _classify_years(self, year: pd.Series, wanted: Years) -> tuple[pd.Series, pd.Series]:
        """Return whether each row's year is asked for, and whether it is near enough to one to be needed."""
        asked_for = [EVERY_YEAR, *(each for each in year.unique() if each in wanted)]
        if self._role == "fertility":
            asked_for.append(self._settings.fertility_pattern)
        reach = self._settings.count_extra_years(self._role)
        steps = range(-reach, reach + 1)
        near = [each for each in year.unique() if any(each + step in wanted for step in steps)]
        return year.isin(asked_for), year.isin(near)

    def check(self, seen: set[str], notes: Notes) -> None:
        for file, missing in self._flows.items():
            if missing:
                raise InputError(
                    f'{file}: there is no flow "{min(missing)}". `popmomentum inspect` lists them.'
                )
        if self._role not in _MAIN_ROLES:
            return
        known = {*seen, *self._settings.combine_regions, *self._settings.aggregate_regions}
        lacking = [name for name in self.named_regions if name not in known]
        texts = [f'The {self._role} source has no region "{name}".{suggest(name, seen)}' for name in lacking]
        if not self._kept:
            nothing = f"config.yaml: `regions` and `years` leave no row of the {self._role} source."
            raise InputError("\n".join([nothing, *texts[:5]]))
        for text in texts:
            notes.add("warning", text)
