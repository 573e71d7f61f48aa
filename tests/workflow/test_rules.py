"""The rules in workflow/rules/ say what the catalog says."""

import re

import pytest
from support.paths import CHECKOUT

from popmomentum.catalog import STAGES, TOPIC_OF, TOPICS, is_sharded

RULES = CHECKOUT / "workflow" / "rules"


def rules_in(path):
    return dict(re.findall(r"^rule (\w+):\n((?:    .*\n)+)", path.read_text(), re.MULTILINE))


def entries(rule, section):
    found = re.search(rf"^    {section}:\n((?:        .*\n)+)", rule, re.MULTILINE)
    return {line.strip(" ,").split("=", 1)[1] for line in found[1].splitlines()} if found else set()


def written(name):
    word = {"sources": "source", "notes": "notes"}.get(name.partition("/")[0], "table")
    return f'{word}("{name.removeprefix("notes/").removeprefix("sources/")}")'


@pytest.mark.parametrize("name", STAGES)
def test_a_stage_s_rule_names_its_inputs_and_outputs(name):
    stage, rule = STAGES[name], rules_in(RULES / f"{TOPIC_OF[name]}.smk")[name]
    gathered = [each for each in stage.needs if is_sharded(each) and not stage.by_region]
    optional = (each.replace("notes/sources/", "sources/") for each in stage.inputs[len(stage.needs) :])
    assert entries(rule, "input") == {
        *(f"every_shard({written(each)})" if each in gathered else written(each) for each in stage.needs),
        *(f"optional({written(each)})" for each in optional if each not in stage.wants_if),
        *(f'optional({written(each)}, to="{name}")' for each in stage.wants_if),
    }
    assert entries(rule, "output") == {f'made("{each}")' for each in (*stage.makes, f"notes/{name}")}
    assert re.findall(r'(?:log|fingerprint|run_step)\("(\w+)"', rule) == [name] * 3


def test_a_topic_s_rules_are_its_stages_and_every_rule_is_described():
    for path in RULES.glob("*.smk"):
        rules = rules_in(path)
        assert f'include: "workflow/rules/{path.name}"' in (CHECKOUT / "Snakefile").read_text()
        assert [name for name, rule in rules.items() if not rule.startswith('    """')] == []
        if path.stem in TOPICS:
            assert rules.keys() - {"notes"} == {stage.name for stage in TOPICS[path.stem].STAGES}
