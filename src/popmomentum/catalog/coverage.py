"""Tables about the analysis itself: what it covers, and what it assumed."""

from popmomentum.catalog.spec import PROJECTED, REGION, YEAR, Column, Stage, Table
from popmomentum.config.sources import ROLES

_KINDS = ("invalid", "incomplete", "warning", "correction", "assumption", "note")

# No stage makes this table: it gathers every stage's notes.
NOTES = Table(
    "notes",
    "Every assumption, correction and warning, and every reason for leaving something out",
    (
        Column("region", "The region; null for all", dtype="text", nullable=True),
        Column("year", "The year; null for all", dtype="int", low=0, high=11_000, nullable=True),
        Column("stage", "The stage or source that made the note", dtype="text"),
        Column("kind", "The kind of note", dtype="text", values=_KINDS),
        Column("text", "The note", dtype="text"),
    ),
    (),
)

TABLES = (
    Table(
        "coverage",
        "Every region-year that a source mentions, and whether its results are complete",
        (REGION, YEAR),
        (
            Column("status", "The outcome", dtype="text", values=("complete", "incomplete", "invalid")),
            Column("reason", "What is missing or wrong; null if complete", dtype="text", nullable=True),
            Column(
                "aggregate",
                "Whether the region is a sum of others, by the word of its publisher or of the config",
                dtype="flag",
            ),
            PROJECTED,
        ),
    ),
    NOTES,
)

STAGES = (
    Stage(
        "coverage",
        "List every region-year that a source mentions, and why it lacks results if it does.",
        wants=(
            *(f"sources/{role}" for role in ("population", "mortality", "fertility")),
            *(f"notes/sources/{role}" for role in ROLES),
            *(f"notes/{stage}" for stage in ("adjust", "life_tables", "fertility", "align")),
            "population",
            "life_tables",
            "fertility",
            "pearson",
            "schedule_constants",
            "region_members",
        ),
        settings=("years", "fertility_projection"),
    ),
)
