"""Strategies that raise the bound, and can end a run with a proof."""

import math
from collections.abc import Generator
from contextlib import closing
from itertools import count, islice

import numpy as np

from worker.solver import effort
from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import LOOSE_GAP, Space
from worker.solver.construct.greedy import greedy
from worker.solver.goals import Cheapest
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import cost_of
from worker.solver.presolve.components import components
from worker.solver.proof.highs.search import HighsSearch
from worker.solver.proof.prices import Prices, evaluate
from worker.solver.run import Run
from worker.solver.wave.search import PROOF, Search

WORTH_RESTARTING = 0.7  # Start a proof again when the space has shrunk to this share of its sets.
GAIN_OF_SETTLING = 10  # If every set were settled. The later ones take far less work than the first.
PRICING_WORK = 25 * effort.SLICE
MOST_PIECES = 200
FIRST_PIECE_WORK = effort.SECOND // 4


def branch_and_bound(space: Space) -> Strategy:
    if (first_node := PROOF.steps * space.part.problem.entries) > effort.SLICE:
        yield Slice(next_work=first_node)
    while True:
        search, settled = Search(space.run, space.part, space.prices, PROOF, "branch-and-bound"), 0
        for _ in search.slices():
            yield Slice(gain=GAIN_OF_SETTLING * (search.settled - settled) / search.part.problem.sets)
            settled = search.settled
            if space.part.problem.sets <= WORTH_RESTARTING * search.part.problem.sets:
                break
        if search.is_exhausted:
            space.goal.prove()
            return


def pricing(space: Space) -> Strategy:
    """Go on from the best prices until they are those of the LP."""
    for attempt in count():
        if space.prices.settled:
            return
        work = (PRICING_WORK + 300 * space.part.problem.entries) << attempt // 2
        yield Slice(next_work=work // 2 if space.priced and space.gap > LOOSE_GAP else 0)
        space.price(work)


def highs(space: Space) -> Strategy:
    """On each component in turn, with more work in each round; once only one is left, on the whole space."""
    for attempt in count():
        pieces = list(islice(components(space.part.problem), MOST_PIECES + 1))
        if 0 < len(pieces) <= MOST_PIECES:
            yield from _prove_pieces(space, pieces, FIRST_PIECE_WORK << 2 * attempt)
        elif (yield from _prove_whole(space)):
            return
        yield Slice()


def first_lp(run: Run, part: Part, prices: Prices) -> Strategy:
    """HiGHS cannot pause before it has solved this. So wait for a turn that is long enough, and count the work."""
    work = effort.of_first_lp(part.problem, prices.fractional)
    yield Slice(next_work=work)
    run.work += work


def _prove_whole(space: Space) -> Generator[Slice, None, bool]:
    """Returns whether HiGHS came to its end. It starts again if the space has shrunk."""
    yield from first_lp(space.run, space.part, space.prices)
    search = HighsSearch(space.run, space.part, patience=space.highs_seconds)
    with closing(search.slices()) as checks:
        for _ in checks:
            yield Slice()
            if space.part.problem.sets <= WORTH_RESTARTING**2 * search.part.problem.sets:
                return False
    return True


def _prove_pieces(space: Space, pieces: list[Part], work: int) -> Strategy:
    """The bound is the sum of theirs. Those that are proven leave the space."""
    run, part, prices = space.run, space.part, space.prices
    sides = [_side_run(space, piece) for piece in pieces]
    spent, solved = cost_of(run.problem, part.taken), []
    for piece, side in zip(pieces, sides, strict=True):
        yield Slice(next_work=effort.of_first_lp(piece.problem, prices.within(piece).fractional))
        until = work * (1 + 8 * piece.problem.sets / part.problem.sets)
        search = HighsSearch(side, Part.whole(piece.problem), patience=space.highs_seconds)
        with closing(search.slices()) as checks:
            while not side.should_stop() and side.work < until:
                before, has_ended = side.work, next(checks, True)
                run.work += side.work - before
                run.goal.raise_bound((spent + math.fsum(each.goal.bound or 0 for each in sides)) * (1 - 1e-15))
                if has_ended:
                    break
                yield Slice()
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
