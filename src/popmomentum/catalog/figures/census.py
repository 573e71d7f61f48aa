"""The figures of the topic census."""

from popmomentum.catalog.spec import FigureKind

KINDS: tuple[FigureKind, ...] = ()
