import subprocess
import sys

import pytest
from support.paths import CHECKOUT
from support.populations import sources

from popmomentum import InputError, analyze
from popmomentum.config.load import load_config


def load(tmp_path, text):
    path = tmp_path / "config.yaml"
    path.write_bytes(text if isinstance(text, bytes) else f"datasets:\n  a:\n{text}".encode())
    return load_config(path).datasets["a"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "    focus: []\n    mortalty: x.csv\n",
            r'line 4: datasets.a: unknown key "mortalty". Did you mean "mortality"',
        ),
        ("    population: {pth: x.csv}\n", r'line 3: .*unknown key "pth". Did you mean "path"'),
        ("    years: {from: 2011, to: 2001}\n", r"line 3: datasets.a.years: from \(2011\) is after"),
        ("    years: [2001, later]\n", r"line 3: datasets.a.years.1: .*'later'"),
        ("    sex_ratio_at_birth: 105\n", r"line 3: datasets.a.sex_ratio_at_birth: .*less than 2"),
        ("    focus: [A]\n    focus: [B]\n", r'line 4: "focus" is given twice'),
        ("    focus: [A\n", r"config.yaml, line \d: "),
        ("    combine_regions: {N: [A], S: [A]}\n", r'"A" is listed twice'),
        (b"datasets:\n  ../a: {}\n", r"cannot name a folder"),
        (b"datasets:\n  a:\n    focus: [Qu\xe9bec]\n", r"line 3: this is not UTF-8"),
        (b"", r'the key "datasets" is missing'),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, text)


def test_region_codes_stay_text(tmp_path):
    assert load(tmp_path, "    regions: [NO, ON, NA, 010, 35]\n").regions == ["NO", "ON", "NA", "010", "35"]


def test_a_source_is_a_path_a_list_or_a_mapping(tmp_path):
    given = load(tmp_path, "    population: a.csv\n    mortality: [b.csv, {path: c.csv}]\n")
    assert [source.path for source in given.population + given.mortality] == ["a.csv", "b.csv", "c.csv"]


def test_analyze_suggests_the_nearest_setting():
    with pytest.raises(InputError, match='Did you mean "years"'):
        analyze(**sources(), yeras=[2000])


def test_analyze_leaves_its_arguments_as_they_were():
    given = sources()
    analyze(**given)
    assert all(frame.equals(sources()[role]) for role, frame in given.items())


def test_analyze_imports_neither_snakemake_nor_great_expectations():
    program = (
        "import sys; from support.populations import analyze, sources; analyze(**sources());"
        "sys.exit(bool({'snakemake', 'great_expectations'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", program], cwd=CHECKOUT / "tests").returncode == 0


def test_a_dataset_with_nothing_to_compute_is_refused():
    with pytest.raises(InputError, match="nothing to compute"):
        analyze()
