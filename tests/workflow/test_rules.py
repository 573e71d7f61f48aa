"""The rules in workflow/rules/ say what the catalog says."""

import re

import pytest
from support.paths import CHECKOUT
from write_rules import RULES, format_topic

from popmomentum.catalog import TOPICS


@pytest.mark.parametrize("topic", TOPICS)
def test_a_topic_s_rules_are_current(topic):
    assert (RULES / f"{topic}.smk").read_text() == format_topic(topic), "run `make rules`"


def test_every_file_of_rules_is_included_and_every_rule_is_described():
    for path in RULES.glob("*.smk"):
        assert f'include: "workflow/rules/{path.name}"' in (CHECKOUT / "Snakefile").read_text()
        assert re.findall(r'^rule (\w+):\n(?!    """)', path.read_text(), re.MULTILINE) == []
