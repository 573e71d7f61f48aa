"""The blocks that come nearest to reading a file: those of the failed guess, or those of a sketch."""

from dataclasses import dataclass

from popmomentum.commands.inspection.inspected import InspectedFile
from popmomentum.config.blocks import OPEN_CHOICE, parse_rectangle
from popmomentum.errors import InputError
from popmomentum.sources.attempt import Attempt
from popmomentum.sources.entry import Options, Suggestion, add_options
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.proposal.blocks import Block, propose_blocks
from popmomentum.sources.proposal.sketch import sketch_blocks

_MOST_BLOCKS = 12  # more are a guess in pieces
_KEPT = ("dash", "missing", "labels", "per", "measure", "decimal")  # guesses that do not rest on a layout
_STAND_INS = {"region": "NAME", "year": "2000", "direction": "net"}


@dataclass(frozen=True)
class TriedBlocks:
    blocks: list[Block]
    attempts: list[Attempt]
    error: InputError | None
    options: Options  # the guesses with which they were run

    @property
    def has_failed_check(self) -> bool:
        return any(attempt.reading.scrutiny.verdict.objections for attempt in self.attempts)


def find_nearest_blocks(
    file: InspectedFile, sheets: list[Sheet], suggestion: Suggestion
) -> TriedBlocks | None:
    """Run both sets of blocks. Return the better, or None if there is neither."""
    guessed = propose_blocks(sheets, [table for attempt in suggestion.attempts for table in attempt.tables])
    # Where a stand-in served for an option, the choice is still open.
    for name in _STAND_INS.keys() & suggestion.guesses.keys():
        for block in guessed:
            if block.get(name) == str(suggestion.guesses[name]):
                block[name] = OPEN_CHOICE
    sketched = sketch_blocks(sheets, file.source, next(iter(file.roles), "population"))
    tried = [
        _try(file, blocks, suggestion) for blocks in (guessed, sketched) if 0 < len(blocks) <= _MOST_BLOCKS
    ]
    return max(tried, key=_rank, default=None)


def _rank(tried: TriedBlocks) -> tuple[int, int]:
    """Prefer the blocks that read most values or, if none read, that span most columns."""
    values = 0 if tried.error else sum(len(attempt.rows) for attempt in tried.attempts)
    return values, max(len(parse_rectangle(block["values"]).columns) for block in tried.blocks)


def _try(file: InspectedFile, blocks: list[Block], suggestion: Suggestion) -> TriedBlocks:
    """Run some blocks beside the options that were guessed, with a stand-in for each open choice."""
    filled = [
        block | {key: text for key, text in _STAND_INS.items() if block.get(key) == OPEN_CHOICE}
        for block in blocks
    ]
    options = {name: guess for name, guess in suggestion.guesses.items() if name in _KEPT}
    attempts, error = file.try_reading(add_options(file.source, {**options, "blocks": filled}))
    return TriedBlocks(blocks, attempts, error, options)
