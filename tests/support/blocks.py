"""Pasting what `inspect --blocks` prints into an entry."""

import pandas as pd
import yaml
from support.files import read

from popmomentum.cli import main


def check_pasted_blocks(capsys, folder, name, role, **options):
    """Assert that a file's printed blocks give the rows of its guess, and return them."""
    words = [word for key, value in options.items() for word in ("--option", f"{key}={value}")]
    assert main(["inspect", str(folder / name), "--role", role, "--blocks", *words]) == 0
    printed = capsys.readouterr()
    assert printed.err == ""
    pasted = yaml.safe_load(printed.out)
    guessed, stated = (read(folder, None, role, name, **options, **more)[0] for more in ({}, pasted))
    assert len(guessed)
    pd.testing.assert_frame_equal(arrange(guessed), arrange(stated))
    return pasted["blocks"]


def arrange(rows):
    rows = rows.drop(columns="traits")
    rows = rows.astype(dict.fromkeys(rows.select_dtypes("category").columns, "str"))
    return rows.sort_values(list(rows.columns), ignore_index=True)
