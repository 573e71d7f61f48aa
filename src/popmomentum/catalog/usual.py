"""The usual ranges of the measures that stand in several tables."""

from popmomentum.catalog.spec import Usual

TFR = Usual(0.7, 8.3, "the TFR")
LIFE_EXPECTANCY = Usual(25, 100, "life expectancy at birth in years")
GROWTH_RATE = Usual(-0.04, 0.045, "r")
MOMENTUM = Usual(0.5, 2, "total momentum")
NONSTABLE_MOMENTUM = Usual(0.4, 2.5, "nonstable momentum")
STABLE_MOMENTUM = Usual(0.3, 2, "stable momentum")
SEX_RATIO = Usual(0.95, 1.2, "the number of boys per girl at birth")
POPULATION = Usual(0, 2e10, "a population")
PROJECTED_PERSONS = Usual(0, 1e12, "a projected number of persons")
PROJECTED_CHANGE = Usual(-1e12, 1e12, "a projected change in persons")
YEARS_OF_LIFE = Usual(0, 120, "a span of life in years")
DEATH_RATE = Usual(0, 10, "a death rate")
VALUE_OF_A_WOMAN = Usual(0, 30, "what a woman adds to the SPE")
