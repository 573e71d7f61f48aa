"""What only a whole series shows about the meaning of its values."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, encode_keys, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN, Trait, has_trait
from popmomentum.sources.labels.facts import UNSTATED

_RADICES = (1, 100, 1000, 10_000, 100_000, 1_000_000)
_SAME_DAY = 0.001  # years


def interpret_series(rows: pd.DataFrame, role: str, notes: Notes) -> pd.DataFrame:
    """Return a role's rows with the dates, measures and sexes that their whole series show them to have."""
    if role == "population":
        _warn_of_per_cents(rows, notes)
        return _choose_among_dates(_move_year_ends_to_january(rows), notes)
    rows = _keep_shortest_period(rows, notes)
    if role == "mortality" and {"Lx", "qx"} & set(rows["measure"].cat.categories):
        return _close_last_ages(_relabel_survivors(rows, notes), notes)
    if role in ("fertility", "births"):
        return _settle_whose_sex(rows, notes)
    return rows


def _keep_shortest_period(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows less those of a longer period that counts as the same year as a shorter one."""
    years = (rows["ends"] - rows["begins"]).round()
    if not years.max() > years.min():
        return rows
    series = encode_keys(rows, [*REGION_YEAR, "measure", "flow"])
    is_longer = years > years.where(rows["value"].notna()).groupby(series).transform("min")
    notes.add("note", "Of periods that count as the same year, the shortest is read.", rows[is_longer])
    spans = rows.loc[~is_longer, [*REGION_YEAR, "measure"]].assign(years=years)
    deaths, keys = spans[spans["measure"] == "deaths"], spans[[*REGION_YEAR, "years"]]
    is_apart = (
        (spans["measure"] == "exposure") & is_among(spans[REGION_YEAR], deaths) & ~is_among(keys, deaths)
    )
    notes.add(
        "warning", "The exposure is not for the period of the deaths, and is not used.", spans[is_apart]
    )
    return rows[~is_longer][~is_apart]


def _warn_of_per_cents(rows: pd.DataFrame, notes: Notes) -> None:
    values = rows["value"].to_numpy()
    small = rows[(values <= 100) & (values != np.floor(values)) & has_trait(rows, Trait.UNIT_ASSUMED)]
    if len(small):
        small = small[~is_among(small[REGION_YEAR], rows.loc[rows["value"] > 100, REGION_YEAR])]
    text = "Its counts are small fractions. For thousands, set `thousands`; per cents cannot be used."
    notes.add("warning", text, small)


def _move_year_ends_to_january(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with counts on 31 December under 1 January of the next year.

    Two in a row then give the mid-year count between them. One alone stays under its own year.
    """
    at_end = (rows["begins"] == rows["year"] + 1).to_numpy() & ~has_trait(rows, Trait.JANUARY)
    if not at_end.any():
        return rows
    dates = rows[["region", "begins"]]
    turns = dates[at_end | has_trait(rows, Trait.JANUARY)].drop_duplicates()
    at_end &= is_among(dates, pd.concat([turns.assign(begins=turns["begins"] + step) for step in (-1, 1)]))
    traits = rows["traits"] | (at_end * Trait.JANUARY.value).astype(np.uint16)
    return rows.assign(year=rows["year"] + at_end.astype(np.int32), traits=traits)


def _choose_among_dates(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return, where one file counts a region several times in a year, only the count nearest to mid-year."""
    days = rows["begins"].to_numpy() - rows["year"].to_numpy()
    if not np.nanmax(days, initial=0) - np.nanmin(days, initial=1) > _SAME_DAY:
        return rows
    # Of two that are as near, the earlier is read.
    distance = pd.Series(np.abs(days - 0.5 + _SAME_DAY), rows.index)
    counts = encode_keys(rows, [*REGION_YEAR_SEX, "file"])
    is_further = distance > distance.where(rows["value"].notna()).groupby(counts).transform("min")
    text = "Of several counts in a year, the nearest to mid-year is read; `reference_date` chooses another."
    notes.add("assumption", text, rows[is_further])
    return rows[~is_further]


def _relabel_survivors(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows with an Lx that starts at a radix as lx: infants never live all of their first year."""
    first = rows[(rows["measure"] == "Lx") & (rows["age"] == 0) & (rows["width"].abs() == 1)]
    first = first[first["value"].isin(_RADICES[2:])]
    if len(first):
        first = first[~is_among(first[REGION_YEAR_SEX], rows[rows["measure"] == "lx"])]
    if first.empty:
        return rows
    notes.add("assumption", "Its Lx starts at a round number, so it is taken as the survivors, lx.", first)
    measure = rows["measure"].cat.set_categories(sorted({*rows["measure"].cat.categories, "lx"}))
    return rows.assign(measure=measure.mask((measure == "Lx") & is_among(rows[REGION_YEAR_SEX], first), "lx"))


def _close_last_ages(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows with a life table's last age closed if some survive it.

    Its Lx then lacks the later years, and is dropped.
    """
    qx = rows[(rows["measure"] == "qx") & rows["value"].notna()]
    last = qx.sort_values("age", kind="stable").drop_duplicates(REGION_YEAR_SEX, keep="last")
    last = last[(last["width"] != OPEN) & (last["value"] < 0.99) & (last["age"] >= 50)]
    if len(last):
        last = last[~is_among(last[REGION_YEAR_SEX], rows[rows["width"] == OPEN])]
    if last.empty:
        return rows
    own = is_among(rows[REGION_YEAR_SEX], last)
    is_dropped = own & (rows["measure"] == "Lx")
    notes.add("note", "The life table has no open age group, so its Lx is not used.", rows[is_dropped])
    is_last = own & is_among(rows[[*REGION_YEAR_SEX, "age"]], last) & (rows["width"] == UNSTATED)
    is_single = is_among(rows[[*REGION_YEAR_SEX, "age"]], qx.assign(age=qx["age"] + 1))
    return rows.assign(width=rows["width"].mask(is_last, np.where(is_single, 1, 5).astype(np.int16)))[
        ~is_dropped
    ]


def _settle_whose_sex(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return births under "female" as those of both sexes, where no boys stand beside them."""
    is_female = (rows["sex"] == "female").to_numpy()
    if not is_female.any():
        return rows
    keys = rows[[*REGION_YEAR, "measure"]]
    alone = ~is_among(keys, rows[(rows["sex"] != "female") & (rows["value"] > 0)])
    mothers = alone & is_female & has_trait(rows, Trait.SEX_ASSUMED)
    text = (
        'Births under "female" are taken as those of both sexes, born to women. If they are daughters alone, '
        "set `labels: {sex: {female: girls}}`."
    )
    notes.add("warning", text, rows[mothers & rows["measure"].isin(("births", "asfr"))])
    sex = rows["sex"].cat.set_categories(sorted({*rows["sex"].cat.categories, "both"})).mask(mothers, "both")
    traits = rows["traits"].mask(is_female & ~mothers, rows["traits"] & np.uint16(0xFFFF ^ Trait.SEX_ASSUMED))
    return rows.assign(sex=sex, traits=traits)[~((rows["sex"] == "male") & is_among(keys, rows[mothers]))]
