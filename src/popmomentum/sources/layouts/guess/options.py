"""A source's options that name a table's dimensions, and those that it may need."""

from collections.abc import Sequence
from typing import Any

from popmomentum.config.sources import Source
from popmomentum.errors import suggest
from popmomentum.frames.observations import MEASURES
from popmomentum.sources.labels.sex_and_age import OLDEST
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.dimensions import Dimension, SheetColumn
from popmomentum.sources.layouts.keys import OPTIONAL, Keys
from popmomentum.sources.layouts.layout import NotASource

_SEX_CODES = {"1": "male", "2": "female"}


def apply_options(dimensions: Sequence[Dimension], source: Source, title: str) -> None:
    for option, names in (("where", source.where), ("sum_over", source.sum_over)):
        for name in names:
            found = [each for each in dimensions if each.answers_to(name)]
            if not found:
                known = [each.name for each in dimensions]
                hint = suggest(name, known) or f" It has: {', '.join(known)}."
                raise NotASource(f'{title}: `{option}` names "{name}", which is not there.{hint}')
            meant = (
                [each for each in found if each.name == name]
                or [each for each in found if each.key != "ignore"]
                or found
            )
            for each in found:
                if each not in meant:
                    each.deaf_to.add(name)
                elif option == "sum_over":
                    each.name, each.key = name, None
    # `scenario` may choose within a dimension of any name.
    for each in dimensions if source.scenario and not any(x.key == "scenario" for x in dimensions) else ():
        if each.key is None and any(words(str(source.scenario)) in words(label) for label in each.members):
            each.key = "scenario"
            break


def require_keys(
    given: set[str], measures: set[str | None], columns: list[SheetColumn], keys: Keys, title: str
) -> None:
    role = keys.role
    if role is None or not measures & {None, *MEASURES[role]}:
        return
    given = given | keys.source.model_dump(include={"region", "year", "sex"}, exclude_none=True).keys()
    lacking = [key for key in ("age", "region", "year") if key not in {*given, *OPTIONAL.get(role, ())}]
    if role == "migration" and not {"direction", "flow"} & given:
        lacking.append("direction")
    if not lacking:
        return
    key, names = lacking[0], list(dict.fromkeys(each.heading for each in columns if each.heading))
    guess: dict[str, Any] = {}
    if key in ("region", "year"):
        guess[key] = "NAME" if key == "region" else 2000
    option = f", or set `{key}` for the source" if guess else ""
    unused = [each for each in columns if not each.key and not each.is_numeric and len(each.members) > 3]
    if unused and key != "year":
        guess = {"columns": {unused[0].heading or unused[0].index + 1: key}}
    raise NotASource(
        f"{title}: it has no column for the {' or the '.join(lacking)} (it has {', '.join(names[:20])}). "
        f"Name one with `columns`{option}.",
        **guess,
    )


def usual_meanings(dimensions: Sequence[Dimension], keys: Keys) -> dict[str, Any]:
    """Of codes that the table does not explain."""
    labels: dict[str, dict[str, str]] = {}
    for each in dimensions:
        for code in each.members[:200] if each.key in ("sex", "age") else ():
            if keys.meant(each, code).isdecimal() and (
                each.key == "sex" or int(keys.meant(each, code)) > OLDEST
            ):
                meaning = _SEX_CODES.get(code, "both") if each.key == "sex" else "total"
                labels.setdefault(str(each.key), {})[code] = meaning
    return {"labels": labels} if labels else {}
