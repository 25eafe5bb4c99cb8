"""Strategies that raise the bound, and can end a run with a proof."""

from itertools import count

from worker.solver.auto.space import Space
from worker.solver.auto.strategy import SLICE_WORK, Strategy
from worker.solver.model.part import Part
from worker.solver.proof.branch_bound import EXHAUSTED, FOUND, BranchAndBound
from worker.solver.proof.highs.parent import run_highs, work_per_check

WORTH_RESTARTING = 0.7  # Start a new tree when the space has shrunk to this share of the old one's sets.
FIRST_PRICING_WORK = 50_000_000
WORTHWHILE_GAIN = 2e-4
FIRST_HIGHS_CHECKS = 15


def branch_and_bound(space: Space) -> Strategy:
    run = space.run
    while True:
        part = space.part
        tree = BranchAndBound(part.problem, space.prices.price)
        while space.part.problem.sets > WORTH_RESTARTING * part.problem.sets:
            outcome, work = tree.explore(space.limit(part), run.spare - part.lost, SLICE_WORK)
            run.work += work + 20_000
            if outcome == FOUND:
                improvements = len(run.history)
                run.offer(part.lift(tree.selection()), "branch-and-bound")
                run.work += 100_000
                if len(run.history) == improvements and not tree.skip():  # It met the limit only by rounding.
                    outcome = EXHAUSTED
            if outcome == EXHAUSTED:
                run.prove()
            yield 0


def pricing(space: Space) -> Strategy:
    """Start the ascent again from the best prices, for as long as the bound gains by it."""
    for attempt in count():
        bound, advance = space.prices.bound, (FIRST_PRICING_WORK + 1000 * space.part.problem.entries) << attempt // 3
        yield advance
        space.price(advance)
        if space.prices.bound < bound * (1 + WORTHWHILE_GAIN):
            return
        yield -advance


def highs(space: Space) -> Strategy:
    """HiGHS cannot pause, so each attempt is paid for in advance and allowed twice the work of the last.

    It gets the whole space when that is cheap enough, and a core in turn with it or otherwise.
    """
    for attempt in count():
        checks = FIRST_HIGHS_CHECKS << attempt
        core = space.part.narrow(space.core(2))
        proves = attempt % 2 == 0 and _first_lp_work(space.part) < checks * 20_000_000
        proves = proves or core.problem.sets > 0.8 * space.part.problem.sets
        part = space.part if proves else core
        advance = _first_lp_work(part) + checks * work_per_check(part)
        yield advance
        run_highs(space.run, space.part if proves else core, proves=proves, work=checks * work_per_check(part))
        space.run.work += _first_lp_work(part)
        yield -advance


def _first_lp_work(part: Part) -> int:
    """HiGHS cannot be interrupted before it has solved its first LP."""
    return 30 * part.problem.elements * part.problem.entries
