"""Refusing births that are by the father's age, which would pass for fertility."""

from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.guess.structure import Structure
from popmomentum.sources.layouts.layout import HoldsOtherData


def refuse_ages_of_fathers(structure: Structure) -> None:
    """Refuse a table whose ages are headed as a father's or a spouse's, or whose titles name only those.

    The heading of the ages has the last word, and `columns` overrules both.
    """
    ages = [column for column in structure.columns if column.key == "age"]
    if any(column.is_forced for column in ages):
        return
    titles = structure.titles
    for texts in (_list_headings_of_ages(structure, ages), [titles.name, *titles.lines]):
        if any(mentions("parents", text, "mother") or mentions("sexes", text, "female") for text in texts):
            return
        if telling := next((text for text in texts if mentions("parents", text, "other")), None):
            raise HoldsOtherData(
                f'{structure.grid.sheet.title}: "{telling[:100]}" shows that its ages are not those of '
                "mothers. If they are, name their column `age` in `columns`, or state it in `blocks`."
            )


def _list_headings_of_ages(structure: Structure, ages: list[SheetColumn]) -> list[str]:
    """Return the headings over the column of ages or, with none, all those that mention an age."""
    if ages:
        return ages[0].headings
    headings = dict.fromkeys(heading for column in structure.grid.columns for heading in column.headings)
    return [heading for heading in headings if mentions("keys", heading, "age")]
