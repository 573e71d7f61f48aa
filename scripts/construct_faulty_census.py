"""Write examples/faulty-census/raw: two censuses with known faults, made from Tanzania in raw/world."""

import hashlib

import numpy as np
import pandas as pd
import yaml
from published.section import CHECKOUT
from spoil_world import YEARS, with_all_three
from world_counts import as_sources, on_groups, world_counts

from popmomentum.demography.ages import AgeGrid, regroup

BIRTHS_REPORTED = 0.8
RECORD = {
    "title": "Two constructed censuses with known faults",
    "publisher": "Constructed from United Nations figures",
    "constructed": True,
    "citation": "Derived from United Nations, Population Division, World Population Prospects 2024 and 2022.",
    "licence": "CC BY 3.0 IGO",
    "notes": "No such censuses were taken. scripts/construct_faulty_census.py spoils the UN's Tanzania.",
}


def true_counts() -> pd.DataFrame:
    counts = world_counts(YEARS)
    own = counts[counts["region"].str.contains("Tanzania")].assign(region="Faultland")
    return on_groups(own, [0, 1, *range(5, 86, 5)])


def children_ever_born(true: pd.DataFrame) -> np.ndarray:
    """Each group's mean, had the census year's fertility always held."""
    women = true[(true["sex"] == "female") & true["age"].between(10, 54)]
    born = (5 * women["births"] / women["population"]).to_numpy().reshape(len(YEARS), -1)
    born = regroup(born, AgeGrid.of(range(10, 55, 5), 55), AgeGrid.of(range(10, 55), 55))
    return (born.cumsum(axis=-1) - born / 2).reshape(-1, 5).mean(axis=-1)


def main() -> None:
    true, folder = true_counts(), CHECKOUT / "examples" / "faulty-census" / "raw"
    given = as_sources(with_all_three(true).assign(births=BIRTHS_REPORTED * true["births"]))
    tables = {
        name: given[role].round().astype({given[role].columns[-1]: int})
        for name, role in (("census", "population"), ("deaths", "mortality"), ("births", "fertility"))
    }
    tables["births"]["children_ever_born"] = children_ever_born(true).round(3)
    digests = {}
    for name, table in tables.items():
        labels = {0: "0", 1: "1-4", 85: "85+"}
        table["age"] = [labels.get(age, f"{age}-{age + 4}") for age in table["age"]]
        text = table.to_csv(index=False, lineterminator="\n").encode()
        (folder / f"{name}.csv").write_bytes(text)
        digests[f"{name}.csv"] = hashlib.sha256(text).hexdigest()
    (folder / "SOURCE.yaml").write_text(
        yaml.safe_dump([RECORD | {"files": digests}], sort_keys=False, width=110), encoding="utf-8"
    )


if __name__ == "__main__":
    main()
