"""Write each topic's Snakemake rules from its stages' declarations in the catalog: `make rules`."""

from pathlib import Path

from popmomentum.catalog import TOPICS, is_sharded
from popmomentum.catalog.spec import Stage

RULES = Path(__file__).resolve().parents[1] / "workflow" / "rules"

_HEADING = "# Written by `make rules` from the stages in src/popmomentum/catalog/{topic}.py. Edit those.\n"
_RULE = '''\
rule {name}:
    """{does}"""
{inputs}    output:
{outputs}    log:
        log("{name}"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("{name}"),
    run:
        run_step("{name}", input, output, wildcards)
'''


def format_topic(topic: str) -> str:
    """Return the text of a topic's file of rules."""
    rules = [_format_rule(stage) for stage in TOPICS[topic].STAGES]
    return "\n\n".join([_HEADING.format(topic=topic), *rules])


def _format_rule(stage: Stage) -> str:
    # A source and its notes lie in one folder, and so are one input.
    inputs = dict(_format_input(stage, name) for name in stage.inputs)
    outputs = {table: f'made("{table}")' for table in stage.makes}
    outputs["notes"] = f'made("notes/{stage.name}")'
    return _RULE.format(
        name=stage.name,
        does=stage.does,
        inputs=f"    input:\n{_format_entries(inputs)}" if inputs else "",
        outputs=_format_entries(outputs),
    )


def _format_input(stage: Stage, name: str) -> tuple[str, str]:
    """Return an input's name in the rule, and the expression for its files."""
    folder, _, last = name.rpartition("/")
    if folder.endswith("sources"):
        label, files = f"{last}_source", f'source("{last}")'
    elif folder == "notes":
        label, files = f"{last}_notes", f'notes("{last}")'
    else:
        label, files = name, f'table("{name}")'
    if name in stage.wants_if:
        return label, f'optional({files}, to="{stage.name}")'
    if name not in stage.needs:
        return label, f"optional({files})"
    if is_sharded(name) and not stage.by_region:
        return label, f"every_shard({files})"
    return label, files


def _format_entries(entries: dict[str, str]) -> str:
    return "".join(f"        {label}={files},\n" for label, files in entries.items())


if __name__ == "__main__":
    for topic in TOPICS:
        (RULES / f"{topic}.smk").write_text(format_topic(topic), encoding="utf-8")
