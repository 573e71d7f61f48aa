"""Interrupt runs at seeded random moments, and check that nothing is lost."""

import argparse
import hashlib
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

COMMAND = [sys.executable, "-m", "popmomentum"]
Interruption = Callable[[Path, float], str]


def popmomentum(*words: str | Path) -> None:
    done = subprocess.run([*COMMAND, *words], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, words))} failed:\n{done.stdout}{done.stderr}")


def digests(project: Path) -> dict[Path, str]:
    files = (
        path for path in (project / "results").rglob("*") if path.is_file() and ".work" not in path.parts
    )
    return {path.relative_to(project): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def killer(seconds: float) -> Interruption:
    def kill(project: Path, chance: float) -> str:
        """A third of the kills wait for the first file to be published, an instant that chance would miss."""
        run = subprocess.Popen(
            [*COMMAND, "run", "-C", project], stderr=subprocess.DEVNULL, start_new_session=True
        )
        first = project / "results/example/sources/fertility.parquet"
        before, start = first.stat().st_ino, time.monotonic()
        while run.poll() is None and first.stat().st_ino == before:
            if time.monotonic() - start > 1.5 * chance * seconds:
                break
            time.sleep(0.0002)
        with suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)
        return f"{'killed' if run.wait() else 'ended'} after {time.monotonic() - start:.1f} s"

    return kill


def fill_disk(project: Path, chance: float) -> str:
    filler, left = project.parent / "filler", int(chance * 2e6)
    filler.write_bytes(bytes(shutil.disk_usage(project).free - left))
    done = subprocess.run([*COMMAND, "run", "-C", project], capture_output=True, text=True)
    filler.unlink()
    if done.returncode and ("Traceback" in done.stderr or "disk is full" not in done.stderr):
        sys.exit(f"With {left:,} bytes left, the message is unclear:\n{done.stderr}")
    return f"{'stopped' if done.returncode else 'ended'} with {left:,} bytes left"


def main(scratch: Path, count: int, small_disk: Path | None) -> None:
    start, reference = scratch / "start", scratch / "reference"
    popmomentum("init", start)
    popmomentum("run", "-C", start)
    births = start / "raw/example/births.csv"
    births.write_text(births.read_text().replace("45-49,134", "45-49,150"))
    shutil.copytree(start, reference)
    began = time.monotonic()
    popmomentum("run", "-C", reference)
    interrupt = fill_disk if small_disk else killer(time.monotonic() - began)
    old, new, chances = digests(start), digests(reference), random.Random(0)
    for number in range(1, count + 1):
        project = shutil.copytree(start, (small_disk or scratch) / "interrupted")
        outcome, found = interrupt(project, chances.random()), digests(project)
        if broken := [path for path in new if found.get(path) not in (old[path], new[path])]:
            sys.exit(f"{outcome}: neither the old nor the new file: {broken}")
        popmomentum("run", "-C", project)
        if digests(project) != new:
            sys.exit(f"{outcome}: the next run gave other results.")
        replaced = sum(found[path] != old[path] for path in new)
        print(f"{number}: {outcome}, with {replaced} files replaced; the next run finished it", flush=True)
        shutil.rmtree(project)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=30)
    parser.add_argument(
        "--small-disk", type=Path, metavar="DIR", help="fill this file system, and kill nothing"
    )
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), **vars(parser.parse_args()))
