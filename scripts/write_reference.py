"""Write the reference pages and the rule graph from their declarations: `make docs`."""

import json
import re
from pathlib import Path
from typing import Any

from popmomentum.catalog import MAKERS, STAGES, TABLES
from popmomentum.catalog.figures import FIGURES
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
only where its meaning says so. A value outside its range stops the table, and an unusual one gets a warning
in `notes`. In CSV, text that starts with `=`, `+`, `-` or `@` gets an apostrophe in
front, so that a spreadsheet cannot take it for a formula; Parquet has it unchanged.
"""
_FIGURES_INTRODUCTION = """\
`results/<dataset>/report.html` is one file that works offline and can be e-mailed. It opens with headline
figures for the first regions in `focus`. Four sections follow, each finding beside its figure: Where is it
heading? Why? What does migration add? How good are the data? The last holds the assumptions and corrections,
each expectation with its flagged rows, and the sources with their checksums. A table of all regions, to
search and sort, links each to the [explorer](explorer.md). The heading is the dataset's `title`.

`results/index.html` links the pages, and `summary.xlsx` holds a dataset's main tables. After a run,
`popmomentum run --report FILE.html` makes Snakemake's own report.

A number is **flagged** when the table `notes` has a warning for its region and year, from a source, stage or
validation behind its table. So a warning about a life table flags momentum, and one about intervals does not.
A projection has the warnings of its base year, except those about other scenarios, and one that names
any other years with warnings on which its scenario draws. A change between two years has those of both.
A sum of regions has its own, and those about its members' data.

- A finding has the warnings under it, each text once in a passage. After two, the rest fold.
- A finding about all regions has those of the regions that it names, and says how many of the regions that it
  counts have any.
- A headline, or a row of the table of regions, has a mark, "flagged", which opens to the warnings.
- A figure's caption says "shows flagged figures", which opens to the warnings and their places. Its own PNG,
  SVG and CSV files have no flags.
- In `summary.xlsx`, each table's sheet ends in a column `warnings`, which is empty where a row has none.

Each figure is in `results/<dataset>/figures/`, as PNG and SVG, beside a CSV of the numbers that it plots. The
colours are safe for colour-blind readers, and projected years are dashed. A figure that the dataset's tables
cannot fill is not drawn. Projected and modelled rates have no intervals, and sums of regions are left out
of the figures that compare regions. Letters that Matplotlib's font lacks, such as Chinese, Japanese and
Korean, are taken from a font of the system.

`swirls`, `women` and `replacement_grr` follow Blue and Espenshade's Figures 8 to 10 and Table 1, and
`stable_ages` follows Figure 7 of Edmonston's "Two centuries of demographic change in Canada". `swirls` has
one frame for two to six regions in `focus`, and otherwise one for each stage of the transition.

The regions under `focus` get the regional figures; with no `focus`, the largest does, in `largest-region/`.
Any other region's figure is a [target](audit.md#reruns), such as `results/world/figures/japan/pyramid.png`.
A region's folder is its name in lower case, with hyphens for spaces. Names with other characters lose them
and gain a short checksum, which a target may leave out.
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
        parts += [f"## {table.name}", f"{table.meaning}.{_sources_needed(table)}{_others_read(table)}"]
        parts.append(_table(("Column", "Meaning", "Unit", "Worked out as", "Range"), rows))
    return "\n\n".join(parts) + "\n"


def figure_reference() -> str:
    rows = [
        (f"`{'<region>/' * kind.of_region}{kind.name}`", f"{kind.title}. {kind.caption}")
        for kind in FIGURES.values()
    ]
    parts = ["# Figures and the report", _GENERATED.format("catalog"), _FIGURES_INTRODUCTION.rstrip()]
    return "\n\n".join([*parts, _table(("Figure", "Shows"), rows)]) + "\n"


def with_rule_graph() -> str:
    makers = {table: stage.name for stage in STAGES.values() for table in stage.makes}
    earlier: dict[str, set[str]] = {"ingest": set()}
    arrows = []
    for name, stage in STAGES.items():
        inputs = (each for each in (*stage.needs, *stage.wants, *stage.wants_if) if "notes/" not in each)
        parents = {makers.get(each, "ingest") for each in inputs}
        implied = {each for parent in parents for each in earlier[parent]}
        earlier[name] = parents | implied
        arrows += [f"  {parent} --> {name}\n" for parent in sorted(parents - implied)]
    page = (DOCS / "architecture.md").read_text(encoding="utf-8")
    return re.sub(r"(?<=```mermaid\n)[^`]*", f"flowchart TD\n{''.join(arrows)}", page)


def _described(column: Column) -> tuple[str, str, str, str]:
    values = f" ({', '.join(f'`{value}`' for value in column.values)})" if column.values else ""
    return column.meaning + values, column.unit, column.formula, _limits(column)


def _limits(column: Column) -> str:
    """Bounds that only stop a runaway figure are not shown."""
    ends = {"from": column.low, "up to": column.high}
    parts = [" ".join(f"{word} {end:g}" for word, end in ends.items() if end is not None and abs(end) < 1e4)]
    if column.usual and column.usual.high < 1e4:
        per = f" of `{column.usual.per}`" if column.usual.per else ""
        parts.append(f"usually {column.usual.low:g} to {column.usual.high:g}{per}")
    return "; ".join(filter(None, parts))


def _sources_needed(table: Table) -> str:
    def roles(name: str) -> list[str]:
        if name.startswith("sources/"):
            return [name.removeprefix("sources/")]
        needs = [
            need
            for stage in STAGES.values()
            if name in stage.makes
            for need in (*stage.needs, *stage.needs_unless)
        ]
        return [role for need in needs for role in roles(need)]

    needed = ", ".join(f"`{role}`" for role in dict.fromkeys(roles(table.name)))
    return f" Needs {needed}." if needed else ""


def _others_read(table: Table) -> str:
    stage, text = MAKERS.get(table.name), ""
    if stage and stage.other_years:
        text += f" Other years that it reads: {stage.other_years}."
    if stage and stage.other_regions:
        text += f" Other regions: {stage.other_regions}."
    return text


def _in_order_of_use(name: str, models: dict[str, Schema]) -> list[str]:
    text = json.dumps(models[name])
    places = {other: text.find(f'"#/$defs/{other}"') for other in models if "properties" in models[other]}
    used = sorted((other for other in places if places[other] >= 0), key=places.__getitem__)
    return list(dict.fromkeys([name, *(each for other in used for each in _in_order_of_use(other, models))]))


def _kind(field: Schema, models: dict[str, Schema]) -> str:
    if "$ref" in field:
        name = field["$ref"].rpartition("/")[2]
        return f"[{name}](#{name.lower()})" if "properties" in models[name] else _kind(models[name], models)
    if forms := field.get("anyOf") or field.get("oneOf"):
        kinds = (_kind(each, models) for each in forms if each.get("type") != "null")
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


PAGES = {
    "config.md": config_reference,
    "tables.md": data_dictionary,
    "figures.md": figure_reference,
    "architecture.md": with_rule_graph,
}

if __name__ == "__main__":
    for page, write in PAGES.items():
        (DOCS / page).write_text(write(), encoding="utf-8")
