"""Project folders for tests, run through the real command line."""

import os
import re
import shutil
import subprocess
import sys
import time

import pandas as pd
import yaml
from support.forked import said_by
from support.paths import CHECKOUT
from support.populations import sources, together

AWKWARD = ["<b>Nord</b>", "=1+1", "$x$", "a/../b", "Île-du-Prince-Édouard; $(touch run)"]
COMMAND = [sys.executable, "-m", "popmomentum"]


def popmomentum(*words, **how):
    """Return what a command prints. A run that names no cores gets one, and does without workers."""
    if words[0] == "run" and "--cores" not in words:
        return said_by("popmomentum", *words, "--cores", 1, in_process=True, **how)
    return said_by("popmomentum", *words, **how)


def snakemake(project, *words, snakefile=CHECKOUT / "Snakefile", **how):
    return said_by("snakemake", "-s", snakefile, "-c1", *words, cwd=project, in_process=True, **how)


def under_way(project, cores, **streams):
    """A run in a session of its own, once it has read the changed source of `births`."""
    log = project / "results/.work/births/logs/ingest/fertility.json"
    log.unlink()
    command = [*COMMAND, "run", "-C", project, "--cores", str(cores)]
    run = subprocess.Popen(command, start_new_session=True, **streams)
    while not log.exists() and run.poll() is None:
        time.sleep(0.02)
    return run


def write_project(folder):
    """Constructed datasets: `areas`, with odd names and an incomplete year, and `births`, fertility alone."""
    (folder / "raw").mkdir(parents=True)
    given = together(
        *(
            sources(tfr=1.5 + number / 2, seed=year + number, region=region, year=year)
            for number, region in enumerate(AWKWARD)
            for year in (2000, 2005)
        )
    )
    given["fertility"] = pd.concat([given["fertility"], sources(region="$x$", year=2010)["fertility"]])
    for role, frame in given.items():
        frame.to_csv(folder / "raw" / f"{role}.csv", index=False)
    sources()["fertility"].to_csv(folder / "raw" / "other.csv", index=False)
    datasets = {
        "areas": {**{role: f"raw/{role}.csv" for role in given}, "constructed": True, "focus": AWKWARD[:1]},
        "births": {"fertility": "raw/other.csv", "constructed": True},
    }
    (folder / "config.yaml").write_text(yaml.safe_dump({"datasets": datasets}))
    return folder


def configure(project, dataset="areas", **settings):
    config = yaml.safe_load((project / "config.yaml").read_text())
    config["datasets"][dataset] |= settings
    (project / "config.yaml").write_text(yaml.safe_dump(config))


def scale(path, column, factor, region):
    """Change one region's values in a source, and leave its date as it was."""
    before, rows = path.stat(), pd.read_csv(path, dtype=str)
    chosen = rows["region"] == region
    rows.loc[chosen, column] = (rows.loc[chosen, column].astype(float) * factor).astype(str)
    rows.to_csv(path, index=False)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def table(project, name, dataset="areas"):
    return pd.read_parquet(project / "results" / dataset / "tables" / f"{name}.parquet")


def contents(folder):
    """The bytes of every file that is not hidden."""
    files = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path.as_posix(): (folder / path).read_bytes() for path in files if path.parts[0][0] != "."}


def jobs_done(project):
    """The dataset and step of each job that the last run did, with its shard if it has one."""
    log = max((project / ".snakemake" / "log").iterdir()).read_text()
    found = re.findall(
        r"^    log: results/\.work/(\w+)/(?:shards/(\d+)/)?logs/(.*)\.json$", log, re.MULTILINE
    )
    return {(dataset, step, shard) for dataset, shard, step in found}


def steps_done(project):
    return {step for _, step, _ in jobs_done(project)}


def edited_code(folder, module, old, new):
    """The path of a copy of the package with one edit."""
    for name in ("src", "workflow", "profiles"):
        shutil.copytree(CHECKOUT / name, folder / name)
    shutil.copy(CHECKOUT / "Snakefile", folder)
    path = folder / "src" / "popmomentum" / module
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    return str(folder / "src")
