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


def span_name(start: Position, end: Position) -> str:
    return f"{start[0]}.{start[1]}-{end[0]}.{end[1]}"


def hits_by_test(files: dict[str, dict[str, FileRun]]) -> dict[str, list[str]]:
    """Return the pieces that each test ran, where lines and functions would not show it. `files` is by source file."""
    hits = defaultdict(list)
    for path, runs in files.items():
        for test, (start, end) in _pieces(runs):
            hits[test].append(f"{path}:{span_name(start, end)} block")
    return hits


def _pieces(runs: dict[str, FileRun]) -> Iterator[tuple[str, tuple[Position, Position]]]:
    """Yield each test with each piece that it ran, and that some other did not."""
    every = {block for run in runs.values() for block in run.blocks}
    cuts = sorted({position for block in every for position in (block.start, block.end)})
    pieces = list(pairwise(cuts))
    piece_at = {position: piece for piece, position in enumerate(cuts)}
    maybe_functions = _maybe_functions(every)

    has_run = np.zeros((len(runs), len(pieces)), bool)
    is_optional = np.zeros(len(pieces), bool)
    for own, run in zip(has_run, runs.values(), strict=True):
        blocks = run.blocks + _uncalled(maybe_functions, run)
        for block in sorted(blocks, key=lambda block: (block.start, -piece_at[block.end])):  # The innermost decides.
            span = slice(piece_at[block.start], piece_at[block.end])
            own[span] = block.has_run
            is_optional[span] |= not (block.has_run or block.is_function)
    for test, own in zip(runs, has_run, strict=True):
        yield from ((test, pieces[piece]) for piece in np.flatnonzero(own & is_optional))


def _maybe_functions(blocks: set[Block]) -> list[Block]:
    """Return the blocks that may be nameless functions, as no named function or skipped branch explains their start."""
    explained = set()
    for block in blocks:
        if block.is_function:
            explained.add(block.start)
        elif not block.has_run:
            explained.update((block.start, block.end))
    return [block for block in blocks if block.start not in explained]


def _uncalled(blocks: list[Block], run: FileRun) -> list[Block]:
    """Return the nameless functions that a run did not call. It does not report them, but any own lines are idle."""
    reported = {block.start for block in run.blocks}
    uncalled = []
    for block in blocks:
        first_inner_line = block.start[0] + 1
        has_inner_line = first_inner_line < block.end[0]
        if block.start not in reported and (not has_inner_line or first_inner_line in run.idle_lines):
            uncalled.append(block._replace(has_run=False))
    return uncalled
