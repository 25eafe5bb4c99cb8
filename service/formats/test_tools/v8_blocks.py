"""The branches in c8's reports, which are V8's ranges of source.

A run reports only the ranges that ran more or less often than what lies around them, so two runs cut a file up in
different ways. They can be compared once the file is cut wherever any of them has cut it.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

Position = tuple[int, int]  # A line and a column.


class Block(NamedTuple):
    start: Position
    end: Position
    has_run: bool
    is_function: bool  # Only one with a name is known to be.


class FileRun(NamedTuple):
    """One source file in one test."""

    blocks: list[Block]
    idle_lines: set[int]


def hits_by_test(files: dict[str, dict[str, FileRun]]) -> dict[str, list[str]]:
    """From each source file's run in each test, the pieces that lines and functions alone would not tell apart."""
    hits = defaultdict(list)
    for path, runs in files.items():
        for test, (start, end) in _pieces(runs):
            hits[test].append(f"{path}:{start[0]}.{start[1]}-{end[0]}.{end[1]} block")
    return hits


def _pieces(runs: dict[str, FileRun]) -> Iterator[tuple[str, tuple[Position, Position]]]:
    """Each test with each piece that it ran, and that some other did not."""
    every = {block for run in runs.values() for block in run.blocks}
    cuts = sorted({position for block in every for position in (block.start, block.end)})
    pieces, place = list(pairwise(cuts)), {position: place for place, position in enumerate(cuts)}
    explained = {block.start for block in every if block.is_function or not block.has_run}
    explained |= {block.end for block in every if not (block.has_run or block.is_function)}
    unexplained = [block for block in every if block.start not in explained]

    has_run, is_optional = np.zeros((len(runs), len(pieces)), bool), np.zeros(len(pieces), bool)
    for own, run in zip(has_run, runs.values(), strict=True):
        blocks = run.blocks + _uncalled(unexplained, run)
        for block in sorted(blocks, key=lambda block: (block.start, -place[block.end])):  # The innermost decides.
            span = slice(place[block.start], place[block.end])
            own[span] = block.has_run
            is_optional[span] |= not (block.has_run or block.is_function)
    for test, own in zip(runs, has_run, strict=True):
        yield from ((test, pieces[piece]) for piece in np.flatnonzero(own & is_optional))


def _uncalled(blocks: list[Block], run: FileRun) -> list[Block]:
    """A nameless function is reported only by the runs that call it. Its lines show that, if it has any of its own."""
    reported = {block.start for block in run.blocks}
    return [
        block._replace(has_run=False)
        for block in blocks
        if block.start not in reported and (block.end[0] - block.start[0] < 2 or block.start[0] + 1 in run.idle_lines)
    ]
