"""Write the config reference and the data dictionary from their declarations: `make docs`."""

import json
from pathlib import Path
from typing import Any

from popmomentum.catalog import STAGES, TABLES
from popmomentum.catalog.spec import Column, Table
from popmomentum.config.dataset import Config

DOCS = Path(__file__).resolve().parents[1] / "docs"
Schema = dict[str, Any]

_GENERATED = "<!-- Written by `make docs`. Edit the declarations under src/popmomentum/{}. -->"
_CONFIG_INTRODUCTION = """\
`config.yaml` has one key, `datasets`, which maps a name to a [dataset](#dataset). Paths are relative to the
file. An unknown key is an error that suggests the nearest known one. A dataset builds whichever tables its
sources can feed. Wherever a list of sources is expected, one source or a bare path will do:

```yaml
datasets:
  provinces:
    population: raw/census.csv
    mortality: [raw/deaths-women.csv, raw/deaths-men.csv]
    fertility: {path: raw/fertility.xlsx, sheet: Rates}
    years: {from: 2001, to: 2011}
    focus: [Ontario]
```
"""
_TABLES_INTRODUCTION = """\
Each table is in `results/<dataset>/tables/`, as Parquet and as CSV, sorted by its keys (in bold). Nothing is
rounded. Rates are per person and year; only figures and the report show them per 1,000. A column holds nulls
only where its meaning says so.
"""
_TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false", "number": "number"}
_LIMITS = {"minimum": "from", "exclusiveMinimum": "above", "maximum": "up to", "exclusiveMaximum": "below"}


def config_reference() -> str:
    models = Config.model_json_schema()["$defs"]
    parts = ["# Config reference", _GENERATED.format("config"), _CONFIG_INTRODUCTION.rstrip()]
    for name in _in_order_of_use("Dataset", models):
        model = models[name]
        parts += [f"## {name}", " ".join(model["description"].split())]
        rows = [
            (f"`{key}`", _kind(field, models), _default(key, field, model), field["description"])
            for key, field in model["properties"].items()
        ]
        parts.append(_table(("Key", "Value", "Default", "Meaning"), rows))
    return "\n\n".join(parts) + "\n"


def data_dictionary() -> str:
    published = [table for table in TABLES.values() if table.published]
    index = [(f"[`{table.name}`](#{table.name})", table.meaning) for table in published]
    parts = ["# Data dictionary", _GENERATED.format("catalog"), _TABLES_INTRODUCTION.rstrip()]
    parts.append(_table(("Table", "Holds"), index))
    for table in published:
        rows = [
            (f"**`{each.name}`**" if each in table.keys else f"`{each.name}`", *_described(each))
            for each in table.columns
        ]
        parts += [f"## {table.name}", f"{table.meaning}.{_sources_needed(table)}"]
        parts.append(_table(("Column", "Meaning", "Unit", "Worked out as"), rows))
    return "\n\n".join(parts) + "\n"


def _described(column: Column) -> tuple[str, str, str]:
    values = f" ({', '.join(f'`{value}`' for value in column.values)})" if column.values else ""
    return column.meaning + values, column.unit, column.formula


def _sources_needed(table: Table) -> str:
    def roles(name: str) -> list[str]:
        if name.startswith("sources/"):
            return [name.removeprefix("sources/")]
        needs = [need for stage in STAGES.values() if name in stage.makes for need in stage.needs]
        return [role for need in needs for role in roles(need)]

    needed = ", ".join(f"`{role}`" for role in dict.fromkeys(roles(table.name)))
    return f" Needs {needed}." if needed else ""


def _in_order_of_use(name: str, models: dict[str, Schema]) -> list[str]:
    text = json.dumps(models[name])
    places = {other: text.find(f'"#/$defs/{other}"') for other in models if "properties" in models[other]}
    used = sorted((other for other in places if places[other] >= 0), key=places.__getitem__)
    return list(dict.fromkeys([name, *(each for other in used for each in _in_order_of_use(other, models))]))


def _kind(field: Schema, models: dict[str, Schema]) -> str:
    if "$ref" in field:
        name = field["$ref"].rpartition("/")[2]
        return f"[{name}](#{name.lower()})" if "properties" in models[name] else _kind(models[name], models)
    if "anyOf" in field:
        kinds = (_kind(each, models) for each in field["anyOf"] if each.get("type") != "null")
        return ", or ".join(dict.fromkeys(kinds))
    if "enum" in field or "const" in field:
        return ", ".join(f"`{value}`" for value in field.get("enum") or [field["const"]])
    if "prefixItems" in field:
        return f"list of {len(field['prefixItems'])} ({_kind(field['prefixItems'][0], models)})"
    if field.get("type") == "array":
        return f"list of ({_kind(field['items'], models)})"
    if field.get("type") == "object":
        values = field.get("additionalProperties")
        return (
            f"names, each with ({_kind(values, models)})" if isinstance(values, dict) else "keys and values"
        )
    limits = [f"{word} {field[key]:g}" for key, word in _LIMITS.items() if key in field]
    return " ".join([_TYPES.get(field.get("type", ""), "any value"), *limits])


def _default(key: str, field: Schema, model: Schema) -> str:
    if key in model.get("required", ()):
        return "required"
    default = field.get("default")
    return "" if default in (None, [], "") or isinstance(default, dict) else f"`{json.dumps(default)}`"


def _table(header: tuple[str, ...], rows: list[Any]) -> str:
    lines = [header, ("---",) * len(header), *rows]
    return "\n".join(f"| {' | '.join(cell.replace('|', '&#124;') for cell in line)} |" for line in lines)


PAGES = {"config.md": config_reference, "tables.md": data_dictionary}

if __name__ == "__main__":
    for page, write in PAGES.items():
        (DOCS / page).write_text(write(), encoding="utf-8")
