"""The figures of the topic multiregional."""

from popmomentum.catalog.spec import FigureKind

KINDS: tuple[FigureKind, ...] = ()
