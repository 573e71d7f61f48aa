"""What a scenario's fertility, mortality and migration share while their trajectories are built."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats
from popmomentum.demography.trajectories import Trajectory, interpolate_points
from popmomentum.errors import InputError
from popmomentum.frames.notes import NoteKind, Notes, Text
from popmomentum.stages.projection.base_year import BaseYear
from popmomentum.stages.projection.source_years import match_available_years


@dataclass(frozen=True)
class ScenarioContext:
    """One scenario for one batch of regions. It words the scenario's notes, and records its refusals."""

    name: str
    base: BaseYear
    years: int  # how far the scenario runs from the base year
    notes: Notes
    refusals: list[np.ndarray] = field(default_factory=list)  # a mask of the regions for each

    @property
    def is_refused(self) -> np.ndarray:
        """For each region, whether it has been left out of the scenario."""
        is_refused = np.zeros(len(self.base.keys), dtype=bool)
        for refusal in self.refusals:
            is_refused |= refusal
        return is_refused

    def note(self, kind: NoteKind, text: Text, regions: np.ndarray | slice = slice(None)) -> None:
        """Add a note that names the scenario. `regions` is a mask or positions; by default, all get it."""
        opening = f'In the scenario "{self.name}", '
        keys = self.base.keys.iloc[regions]
        if isinstance(text, str):
            self.notes.add(kind, opening + text, keys)
        else:
            self.notes.add(kind, [opening + sentence for sentence in text], keys)

    def refuse(self, reason: str, is_refused: np.ndarray) -> None:
        """Stop or, under `on_invalid: skip`, leave these regions out of the scenario."""
        text = f'The scenario "{self.name}" cannot be projected: {reason}'
        self.notes.reject(text, self.base.keys[is_refused])
        self.refusals.append(is_refused)

    def make_error(self, reason: str) -> InputError:
        """Return an error that names the scenario's key in the config."""
        return InputError(f"projection.scenarios.{self.name}: {reason}")

    def list_path_points(
        self, path: float | Mapping[int, float], base_values: Floats
    ) -> tuple[list[float], list[Floats]]:
        """Return a path's times, in years since the base year, and its values by region at each.

        It starts from `base_values`, unless it names the base year itself. A number holds at once.
        """
        base_year = self.base.year
        points = path if isinstance(path, Mapping) else {base_year: path}
        if min(points) < base_year:
            raise self.make_error(
                f"its path has the year {min(points)}, which is before the base year, {base_year}."
            )
        values = {0: base_values}
        for year in sorted(points):
            values[year - base_year] = np.full(base_values.shape, float(points[year]))
        return list(values), list(values.values())

    def interpolate_path(self, path: float | Mapping[int, float], base_values: Floats) -> Trajectory:
        """Return the trajectory that runs in straight lines through a path's points, and then stays level."""
        times, values = self.list_path_points(path, base_values)
        return interpolate_points(times, values)

    def check_later_years(self, available: pd.DataFrame, component: str) -> None:
        """Refuse regions whose sources have nothing after the base year, and say where they end early.

        `available` has the region-years with a component, such as "fertility", and the `period` they cover.
        """
        base_year, every_region = self.base.year, range(len(self.base.keys))
        rows = match_available_years(self.base.keys, available)
        last_starts = rows.groupby("position")["time"].max().reindex(every_region, fill_value=0)
        has_later = last_starts.to_numpy() > 0
        self.refuse(f"the sources have no {component} after {base_year}.", ~has_later)

        period_ends = rows["time"] + rows["period"]
        ends = period_ends.groupby(rows["position"]).max().reindex(every_region, fill_value=0).to_numpy()
        ends_early = has_later & (ends < self.years)
        texts = [
            f"{component} stays as in {base_year + end - 1}, the sources' last year."
            for end in ends[ends_early]
        ]
        self.note("assumption", texts, ends_early)
