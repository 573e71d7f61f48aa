"""Write docs/validation.md: `python scripts/write_validation.py DATA`, with the publishers' files in DATA."""

import sys
from pathlib import Path

from published import core, fertility, income, migration
from published.section import CHECKOUT, Section

_INTRODUCTION = """\
# Published figures beside ours

<!-- Written by scripts/write_validation.py. -->

Every figure under "Ours" comes from the pipeline, run on files as their publishers wrote them or on the
inputs that a paper prints. "Within" is the tolerance that a figure meets; where it says no, the remark says
why. The printed figures are model-transcribed.

To write this page again, run `.venv/bin/python scripts/write_validation.py ../shared/data`. The publishers'
files in that folder are not part of the project; `scripts/published/datasets.py` names them.
"""


def all_sections(data: Path) -> list[Section]:
    return [each for family in (core, migration, fertility, income) for each in family.sections(data)]


def validation_page(data: Path) -> str:
    return "\n".join([_INTRODUCTION, *(section.markdown() for section in all_sections(data))])


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(__doc__)
    page = validation_page(Path(sys.argv[1]).resolve())
    (CHECKOUT / "docs" / "validation.md").write_text(page, encoding="utf-8")
