"""The jobs that present a dataset's tables: its figures, its workbook and its report."""

import re
from collections.abc import Iterator
from pathlib import Path

from popmomentum.catalog import TABLES
from popmomentum.catalog.figures import FIGURES, LARGEST_REGION, SUFFIXES, folder_name
from popmomentum.catalog.spec import FigureKind
from popmomentum.config.sources import ROLES
from popmomentum.pipeline.jobs import WHOLE, Job, Piece, Product
from popmomentum.pipeline.plan import Plan, table_product

REPORT, WORKBOOK, INDEX = "report.html", "summary.xlsx", "index.html"
_SUMMARY_TABLES = (
    "intrinsic_rates",
    "momentum",
    "spe",
    "spe_flows",
    "fertility_projection",
    "income",
    "coverage",
)
_SHOWN = ("constructed", "interval_level")


def plan_presentation(plan: Plan) -> None:
    focus = {folder_name(region): region for region in plan.settings.focus}
    if not focus and "coverage" in plan.tables:
        sized = [name for name in ("spe", "fertility_moments") if name in plan.tables]
        plan.add("largest", WHOLE, "largest", needs={name: plan.pieces(name) for name in sized})
    for folder in focus or [LARGEST_REGION]:
        for kind in _possible(plan, of_region=True):
            _plan_figure(plan, kind, folder, focus.get(folder))
    for kind in _possible(plan, of_region=False):
        _plan_figure(plan, kind, "", None)

    sheets = [name for name in _SUMMARY_TABLES if name in plan.tables]
    sheets += ["fertility_moments"] if "fertility_moments" in plan.tables and "spe" not in sheets else []
    plan.add(
        "workbook",
        WHOLE,
        "workbook",
        needs={name: [Piece(plan.jobs["export", name], table_product(name).files[0])] for name in sheets},
        settings=plan.given(["description", "constructed"]),
        packages=("pyarrow", "xlsxwriter"),
        product=Product("summary", "workbook", (WORKBOOK,)),
    )
    products = [(job, job.product) for job in plan.jobs.values() if job.product]
    plan.add(
        "page",
        WHOLE,
        "page",
        needs={product.name: [Piece(job, file) for file in product.files] for job, product in products},
        settings=plan.given(),
        code=("report.templates",),
        packages=("jinja2",),
        product=Product("report", "report", (REPORT,)),
    )


def job_for(plan: Plan, name: str) -> Job | None:
    """The job that makes a file or an artefact. A figure of a region outside the focus is planned now."""
    for job in plan.jobs.values():
        if job.product and name in (job.product.name, *job.product.files):
            return job
    named = re.fullmatch(r"figures/([a-z0-9-]+)/(\w+)(\.png|\.svg|\.csv)?", name)
    kind = FIGURES.get(named[2]) if named else None
    if named and kind and kind in _possible(plan, of_region=True) and named[1] != LARGEST_REGION:
        return _plan_figure(plan, kind, named[1], None)
    return None


def result_files(folder: Path) -> Iterator[str]:
    """The files in a dataset's folder that are named as results are."""
    tables = (file for name in TABLES for file in table_product(name).files)
    fixed = (*tables, *(f"sources/{role}.parquet" for role in ROLES), REPORT, WORKBOOK)
    yield from (name for name in fixed if (folder / name).is_file())
    for path in sorted((folder / "figures").rglob("*")):
        if path.stem in FIGURES and path.suffix in SUFFIXES and path.is_file():
            yield path.relative_to(folder).as_posix()


def _possible(plan: Plan, of_region: bool) -> list[FigureKind]:
    return [
        kind
        for kind in FIGURES.values()
        if kind.of_region == of_region and set(kind.needs) <= set(plan.tables)
    ]


def _plan_figure(plan: Plan, kind: FigureKind, folder: str, region: str | None) -> Job:
    part = f"{folder}/{kind.name}" if folder else kind.name
    tables = [name for name in (*kind.needs, *kind.wants) if name in plan.tables]
    needs = {name: plan.pieces(name, None if region is None else [region]) for name in tables}
    if folder == LARGEST_REGION:
        needs["largest"] = [Piece(plan.jobs["largest", WHOLE], "region.json")]
    files = dict.fromkeys(
        file for each in needs.values() for step in each[0].job.ancestry for file in step.sources
    )
    records = (plan.source_files[file]["record"] for file in files)
    credits = (
        record.get("publisher") if record else Path(file).name
        for file, record in zip(files, records, strict=True)
    )
    return plan.add(
        "figure",
        part,
        "figure",
        needs=needs,
        settings=plan.given([*_SHOWN, *([] if kind.of_region else ["focus"])]),
        arguments={
            "kind": kind.name,
            "folder": folder,
            "region": region,
            "credits": list(dict.fromkeys(map(str, credits))),
        },
        code=(f"report.figures.{kind.module}",),
        packages=("matplotlib",),
        product=Product(f"figures/{part}", "figure", tuple(f"figures/{part}{suffix}" for suffix in SUFFIXES)),
    )
