"""Print the table of docs/performance.md. The exit status is 1 if a target is missed."""

import argparse
import sys
import tempfile
from itertools import chain
from pathlib import Path

from benchmarks import futures, in_memory, mathematics, workflow

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--million", action="store_true", help="measure only a run of a million region-years")
only_million = parser.parse_args().million

missed = False
print("| Work | Measured | Target | Met |\n|---|---|---|---|")
with tempfile.TemporaryDirectory() as folder:
    # Commands go first: a child's peak memory starts from its parent's, which the other parts raise.
    parts = (workflow.results(Path(folder)), mathematics.results(), in_memory.results(), futures.results())
    for result in workflow.million(Path(folder)) if only_million else chain(*parts):
        print(result, flush=True)
        missed |= result.met is False
sys.exit(missed)
