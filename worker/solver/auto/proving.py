"""Strategies that raise the bound, and can end a run with a proof."""

import math
from collections.abc import Generator
from contextlib import closing
from itertools import count

import numpy as np

from worker.solver import effort
from worker.solver.auto.space import LOOSE_GAP, Space
from worker.solver.auto.strategy import Strategy
from worker.solver.construct.greedy import greedy
from worker.solver.goals import Cheapest
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import cost_of
from worker.solver.presolve.components import components
from worker.solver.proof.highs.search import search_with_highs
from worker.solver.proof.prices import evaluate
from worker.solver.proof.tree import search_tree
from worker.solver.run import Run

WORTH_RESTARTING = 0.7  # Start a proof again when the space has shrunk to this share of its sets.
PRICING_WORK = 25 * effort.SLICE
MOST_PIECES = 200
FIRST_PIECE_WORK = effort.SECOND // 4


def branch_and_bound(space: Space) -> Strategy:
    while True:
        part = space.part
        for _ in search_tree(space.run, part, space.prices.price):
            yield 0
            if space.part.problem.sets <= WORTH_RESTARTING * part.problem.sets:
                break
        else:
            space.goal.prove()
            return


def pricing(space: Space) -> Strategy:
    """Go on from the best prices until they are those of the LP."""
    for attempt in count():
        if space.prices.settled:
            return
        work = (PRICING_WORK + 300 * space.part.problem.entries) << attempt // 2
        yield work // 2 if space.priced and space.gap > LOOSE_GAP else 0
        space.price(work)


def highs(space: Space) -> Strategy:
    """On each component in turn, with more work in each round; once only one is left, on the whole space."""
    for attempt in count():
        part = space.part
        pieces = [piece for piece, _ in zip(components(part.problem), range(MOST_PIECES + 1), strict=False)]
        if 0 < len(pieces) <= MOST_PIECES:
            yield from _prove_pieces(space, pieces, FIRST_PIECE_WORK << 2 * attempt)
        elif (yield from _prove_whole(space)):
            return
        yield 0


def _prove_whole(space: Space) -> Generator[int, None, bool]:
    """Returns whether HiGHS came to its end. It starts again if the space has shrunk."""
    run, part = space.run, space.part
    advance = effort.of_first_lp(part.problem, space.prices.fractional)
    yield advance
    run.work += advance
    part = space.part
    with closing(search_with_highs(run, part, heuristics=not run.goal.best, patience=space.highs_seconds)) as checks:
        for _ in checks:
            yield 0
            if space.part.problem.sets <= WORTH_RESTARTING**2 * part.problem.sets:
                return False
    return True


def _prove_pieces(space: Space, pieces: list[Part], work: int) -> Strategy:
    """The bound is the sum of theirs. Those that are proven leave the space."""
    run, part, prices = space.run, space.part, space.prices
    sides = [_side_run(space, piece) for piece in pieces]
    spent, solved = cost_of(run.problem, part.taken), []
    for piece, side in zip(pieces, sides, strict=True):
        advance = effort.of_first_lp(piece.problem, prices.within(piece).fractional)
        yield advance
        run.work += advance
        until = work * (1 + 8 * piece.problem.sets / part.problem.sets)
        with closing(search_with_highs(side, Part.whole(piece.problem), patience=space.highs_seconds)) as checks:
            while not side.should_stop() and side.work < until:
                before, ended = side.work, next(checks, True)
                run.work += side.work - before
                run.goal.raise_bound((spent + math.fsum(each.goal.bound or 0 for each in sides)) * (1 - 1e-15))
                if ended:
                    break
                yield 0
        if all(each.goal.best for each in sides):
            sets = np.concatenate([each.lift(other.best_sets) for each, other in zip(pieces, sides, strict=True)])
            space.offer(part.lift(sets), "highs")
        if side.goal.proven:
            solved.append(piece.lift(side.best_sets))
    if solved and space.is_open():
        space.replace(part, prices, cut(part.problem, taken=np.concatenate(solved)))
        if space.is_open():
            space.price(PRICING_WORK)


def _side_run(space: Space, piece: Part) -> Run:
    side = space.run.side_run(Cheapest(piece.problem))
    side.offer(greedy(piece.problem, piece.project(space.part.project(space.run.best_sets))), "greedy")
    side.goal.raise_bound(evaluate(piece.problem, space.prices.price[piece.element_ids], 0.0)[1])
    return side
