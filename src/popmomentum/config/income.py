"""Settings of the income model. Lists by age are for 0-19, 20-39, 40-59, 60-79 and 80 and over."""

from math import prod
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from popmomentum.config.base import Model

MOST_SCENARIOS = 1_000_000


def _convert_to_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _convert_to_list_of_mixes(value: Any) -> Any:
    """Return one mix of ages or several as a list. A mix is itself a list of shares, or a word."""
    is_grid = isinstance(value, list) and any(isinstance(item, list | str) for item in value)
    return value if is_grid else [value]


def _check_shares(mix: list[float]) -> list[float]:
    if len(mix) not in (3, 5) or min(mix) < 0:
        raise ValueError("give three or five shares, from the youngest group up, none of them negative.")
    if not any(abs(sum(mix) / whole - 1) < 1e-6 for whole in (1, 100)):
        raise ValueError(f"the shares add up to {sum(mix):g}; they must add up to 1, or to 100.")
    return mix


_GRID = (BeforeValidator(_convert_to_list), Field(min_length=1))
_Mix = Annotated[list[float], AfterValidator(_check_shares)] | Literal["initial"]
_Fractions = Annotated[list[Annotated[float, Field(ge=0, le=1)]], Field(min_length=5, max_length=5)]
_Persons = Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=5, max_length=5)]


class FractionsBySex(Model):
    """Five fractions for each sex."""

    female: _Fractions = Field(description="Women's.")
    male: _Fractions = Field(description="Men's.")


class Calibration(Model):
    """A starting population and its rates, typed in."""

    women: _Persons = Field(description="Women by age, in any unit.")
    men: _Persons = Field(description="Men by age, in the same unit.")
    survival: FractionsBySex = Field(description="Survival from birth, then from each group to the next.")
    fertility: float = Field(gt=0, le=15, description="Births per woman aged 20-39.")
    sex_ratio_at_birth: float = Field(1.05, gt=0.5, lt=2, description="Boys per girl.")


class IncomeScenario(Model):
    """One scenario. A list of values for any keys makes a grid of all their combinations."""

    quota: Annotated[list[Annotated[float, Field(ge=0, le=10)]], *_GRID] = Field(
        [0], description="Immigrants in a generation, as a fraction of the population without them."
    )
    immigrant_ages: Annotated[list[_Mix], BeforeValidator(_convert_to_list_of_mixes)] = Field(
        ["initial"], description="Immigrants' shares by age, or initial for those of the starting population."
    )
    fertility: Annotated[list[Annotated[float, Field(ge=0, le=15)] | None], *_GRID] = Field(
        [None], description="Births per woman; by default, the calibration's."
    )
    productivity_growth: Annotated[list[Annotated[float, Field(gt=-1, le=10)]], *_GRID] = Field(
        [0], description="Growth of output per worker in a generation, as a fraction."
    )
    falling_mortality: Annotated[list[bool], *_GRID] = Field(
        [False], description="Whether mortality falls by mortality_decline in every generation."
    )
    senior_participation: Annotated[list[Annotated[float, Field(ge=0)]], *_GRID] = Field(
        [1], description="The factor on participation at ages 60-79, from the first generation on."
    )
    immigrant_productivity: Annotated[list[Annotated[float, Field(ge=0, le=100)]], *_GRID] = Field(
        [1], description="An immigrant worker's output, relative to any other's."
    )
    child_weight: Annotated[list[Annotated[float, Field(ge=0, le=1)]], *_GRID] = Field(
        [0.5], description="The weight of a child in weighted income per head."
    )
    generations: int | None = Field(None, ge=1, le=50, description="Replaces the model's generations.")

    def grid(self) -> dict[str, list[Any]]:
        """Return the values of each key. Every combination of them is simulated."""
        return {name: values for name, values in self if name != "generations"}


class Income(Model):
    """The model of immigration and income per head, in generations of 20 years."""

    region: str | None = Field(None, description="Calibrate from this region of the dataset ...")
    year: int | None = Field(None, description="... in this year.")
    calibration: Calibration | None = Field(None, description="Or give the calibration outright.")
    participation: FractionsBySex = Field(
        FractionsBySex(female=[0, 0.75, 0.75, 0.1, 0], male=[0, 0.85, 0.85, 0.2, 0]),
        description="The share of each age group that works.",
    )
    mortality_decline: FractionsBySex = Field(
        FractionsBySex(female=[0.457, 0.536, 0.648, 0.756, 0.908], male=[0.463, 0.655, 0.73, 0.831, 0.95]),
        description="The factor on each 1 - survival in a generation; by default, Canada's of 1941 to 2001.",
    )
    generations: int = Field(3, ge=1, le=50, description="How many generations to simulate.")
    scenarios: dict[str, IncomeScenario] = Field(min_length=1, description="The scenarios, by name.")

    @model_validator(mode="after")
    def _check_agreement(self) -> Self:
        if self.calibration is None:
            has_one_start = self.region is not None and self.year is not None
        else:
            has_one_start = self.region is None and self.year is None
        if not has_one_start:
            raise ValueError("give either region and year, or calibration.")
        if not any(self.participation.female[:4] + self.participation.male[:4]):
            raise ValueError("participation is 0 at every working age, so there is no income.")
        self._check_scenarios()
        return self

    def _check_scenarios(self) -> None:
        senior_share = max(self.participation.female[3], self.participation.male[3])  # at ages 60-79
        for name, scenario in self.scenarios.items():
            if max(scenario.senior_participation) * senior_share > 1:
                raise ValueError(f"in scenario {name}, senior_participation makes over 100% of seniors work.")
            if any(values.count(value) > 1 for values in scenario.grid().values() for value in values):
                raise ValueError(f"in scenario {name}, a list holds the same value twice.")
        count = sum(prod(map(len, scenario.grid().values())) for scenario in self.scenarios.values())
        if count > MOST_SCENARIOS:
            raise ValueError(f"the grids make {count:,} scenarios; the limit is {MOST_SCENARIOS:,}.")


class IncomeSettings(Model):
    """Settings of the income stage."""

    income: Income | None = Field(None, description="Scenarios of immigration and income per head.")
