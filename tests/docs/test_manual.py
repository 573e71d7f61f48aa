import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import pandas as pd
import pytest
from published.datasets import cell, default
from support.paths import CHECKOUT
from support.populations import sources
from write_reference import PAGES

from popmomentum import analyze
from popmomentum.catalog import STAGES, TABLES, TOPIC_OF, spec
from popmomentum.cli import build_parser
from popmomentum.config.load import load_config

MANUAL = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (CHECKOUT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", PAGES)
def test_generated_pages_are_current(page):
    assert (CHECKOUT / "docs" / page).read_text(encoding="utf-8") == PAGES[page](), "run `make docs`"


def test_the_walk_through_runs_as_it_is_written(tmp_path):
    script = "".join(blocks("your-data.md", "sh") + blocks("audit.md", "sh"))
    for code in blocks("interface.md", "python"):
        script += f"python -c {shlex.quote(code)}\n"
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", script], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "raw/fecondite.csv, lines 4-10" in done.stdout
    assert "mine: every result is intact and current." in done.stdout
    assert "source changed: raw/fecondite.csv" in done.stdout
    rates = pd.read_csv(tmp_path / "my-project/results/mine/tables/intrinsic_rates.csv")
    assert cell(rates, "tfr") == pytest.approx(5 * (25.4 + 80.1 + 118.0 + 84.0 + 27.7 + 3.9 + 0.1) / 1000)


@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.name)
def test_configs_commands_and_links_are_sound(page, tmp_path):
    for text in blocks(page, "yaml"):
        if text.startswith("datasets:"):
            (tmp_path / "config.yaml").write_text(text, encoding="utf-8")
            assert load_config(tmp_path / "config.yaml").datasets
    for line in "".join(blocks(page, "console")).splitlines():
        program, *words = shlex.split(line, comments=True)
        if program == "popmomentum":
            build_parser().parse_known_args(words)
        elif program == "make":
            subprocess.run(["make", "--dry-run", *words], cwd=CHECKOUT, check=True, capture_output=True)
    for file, _, anchor in re.findall(r"\]\(([^)#]*)(#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_the_readme_s_rows_are_the_default_run_s():
    world = default("world")
    rows = re.findall(
        r"^\| (\w+) \| (\d{4}) \| (.*) \|$", MANUAL[0].read_text(encoding="utf-8"), re.MULTILINE
    )
    assert len(rows) == 4
    both = world["intrinsic_rates"].merge(world["spe"]).set_index(["region", "year"])
    for region, year, shown in rows:
        row = both.loc[region, int(year)]
        assert shown == (
            f"{row.tfr:.2f} | {row.nrr:.3f} | {1000 * row.intrinsic_growth_rate:.1f} | {row.ratio:.3f} | "
            f"{row.spe / 1e6:.1f}"
        )


def test_the_example_of_a_new_stage_gives_a_sound_table(monkeypatch):
    table_text, stage_text, module_text, _ = blocks("adding-a-stage.md", "python")
    table, stage, module = eval(table_text, vars(spec)), eval(stage_text, vars(spec)), ModuleType("example")
    exec(module_text, vars(module))
    monkeypatch.setitem(sys.modules, f"popmomentum.stages.population.{stage.name}", module)
    monkeypatch.setitem(TABLES, table.name, table)
    monkeypatch.setitem(STAGES, stage.name, stage)
    monkeypatch.setitem(TOPIC_OF, stage.name, "population")
    counts = sources()["population"]
    persons = counts.groupby("sex")["population"].sum()
    assert cell(analyze(population=counts)[table.name], "ratio") == pytest.approx(
        persons["male"] / persons["female"]
    )
