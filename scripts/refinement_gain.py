"""Print the table of docs/fertility.md: `python scripts/refinement_gain.py DATA`."""

import sys
from pathlib import Path

from published.datasets import real

if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
    sys.exit(__doc__)
data = Path(sys.argv[1]).resolve()
fits = {f"{region} (HFD)": rows for region, rows in real(data, "hfd_refined")["pearson"].groupby("region")}
eurostat = real(data, "eurostat")["pearson"]
fits[f"Eurostat's {eurostat['region'].nunique()} areas"] = eurostat

print("| Rates | Region-years | Type I | Type II | Type III | Normal |\n|---|---|---|---|---|---|")
for name, rows in fits.items():
    means = rows.groupby("curve")[["unrefined_dissimilarity", "dissimilarity"]].mean()
    gains = " | ".join(f"{before:.2f} to {after:.2f}" for before, after in means.to_numpy())
    print(f"| {name} | {len(rows) // len(means):,} | {gains} |")
