"""Write docs/validation.md: `python scripts/write_validation.py DATA`, with the publishers' files in DATA."""

import sys
from pathlib import Path

from published import core, fertility, income, migration

PAGE = Path(__file__).resolve().parents[1] / "docs" / "validation.md"

_INTRODUCTION = """\
# Published figures beside ours

<!-- Written by scripts/write_validation.py. -->

Every figure under "Ours" comes from the pipeline, run on files as their publishers wrote them or on the
inputs that a paper prints. The printed figures are model-transcribed. A remark says why a figure does not
reproduce. To write this page again, run `.venv/bin/python scripts/write_validation.py ../shared/data`; the
publishers' files in that folder are not part of the project, and [Sources](sources.md) names them.
"""


def validation_page(data: Path) -> str:
    sections = [each for family in (core, migration, fertility, income) for each in family.sections(data)]
    return "\n".join([_INTRODUCTION, *(section.markdown() for section in sections)])


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(__doc__)
    PAGE.write_text(validation_page(Path(sys.argv[1]).resolve()), encoding="utf-8")
