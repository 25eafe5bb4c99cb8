"""Strategies that raise the bound, and can end a run with a proof."""

import math
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from itertools import count, islice

import numpy as np

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.construct.greedy import greedy
from worker.solver.highs.mip import HighsMip
from worker.solver.model.part import Part, cut
from worker.solver.model.problem import cost_of
from worker.solver.model.units import rounded_down
from worker.solver.presolve.components import components
from worker.solver.relaxation.duals import Duals, evaluate
from worker.solver.run import workload
from worker.solver.run.goals import Cheapest
from worker.solver.run.run import Run
from worker.solver.wave.tree import PROOF, Tree


@dataclass(frozen=True)
class ProofParams:
    worth_restarting: float = 0.7  # A proof starts again when the space has shrunk to this share of its sets.
    gain_of_settling: float = 10  # If every set were settled. The later ones take far less work than the first.
    relaxation_work: int = 25 * workload.SLICE  # For a round. The first-order method gains most in long ones.
    relaxation_work_per_entry: int = 300
    most_components: int = 200  # Each costs a start of HiGHS. With more, it gets them all at once.
    first_component_work: int = workload.SECOND // 4  # Enough for the root of most, where HiGHS proves most.
    component_growth: int = 4  # Of that work in each round. HiGHS starts afresh each time, so rounds should be few.
    size_bonus: int = 8  # A component with all of the sets would get this many times that work on top.


PARAMS = ProofParams()


def branch_and_bound(space: Space) -> Strategy:
    """Search the whole tree for a proof, and start again when the space has shrunk."""
    first_node = PROOF.steps * space.part.problem.entries
    if first_node > workload.SLICE:
        yield Slice(next_work=first_node)
    while True:
        tree = Tree(space.run, space.part, space.duals, PROOF, "branch-and-bound")
        settled = 0
        for _ in tree.slices():
            yield Slice(gain=PARAMS.gain_of_settling * (tree.settled - settled) / tree.part.problem.sets)
            settled = tree.settled
            if space.part.problem.sets <= PARAMS.worth_restarting * tree.part.problem.sets:
                break
        if tree.is_exhausted:
            space.goal.prove()
            return


def raising_the_bound(space: Space) -> Strategy:
    """Go on from the best duals until they are those of the LP. The work doubles after every second round."""
    for attempt in count():
        if space.duals.settled:
            return
        first_work = PARAMS.relaxation_work + PARAMS.relaxation_work_per_entry * space.part.problem.entries
        work = first_work * 2 ** (attempt // 2)
        if space.is_relaxed and space.is_loose:  # Better duals would help little, so they wait for their share.
            yield Slice(next_work=work // 2)
        else:
            yield Slice()
        space.relax(work)


def highs(space: Space) -> Strategy:
    """Run HiGHS on each component in turn, with more work in each round, and on the whole space once it is all one.

    Where HiGHS ends without a proof, its numbers were unsafe. The branch and bound then gets this strategy's turns.
    """
    for attempt in count():
        parts = list(islice(components(space.part.problem), PARAMS.most_components + 1))
        if 0 < len(parts) <= PARAMS.most_components:
            yield from _prove_parts(space, parts, PARAMS.first_component_work * PARAMS.component_growth**attempt)
        elif (yield from _prove_whole(space)):
            yield Slice()
            yield from branch_and_bound(space)
            return
        yield Slice()


def _wait_for_first_lp(run: Run, part: Part, duals: Duals) -> Strategy:
    """Wait for a turn that is long enough for HiGHS's first LP, in which it cannot pause, and count that work."""
    work = workload.of_first_lp(part.problem, duals.fractional)
    yield Slice(next_work=work)
    run.work += work


def _prove_whole(space: Space) -> Generator[Slice, None, bool]:
    """Run HiGHS on the whole space. Returns whether it came to its end before the space had shrunk."""
    yield from _wait_for_first_lp(space.run, space.part, space.duals)
    mip = HighsMip(space.run, space.part, step_seconds=space.highs_seconds)
    with closing(mip.slices()) as checks:
        for _ in checks:
            yield Slice()
            if space.part.problem.sets <= PARAMS.worth_restarting**2 * mip.part.problem.sets:
                return False
    return True


def _prove_parts(space: Space, parts: list[Part], work: int) -> Strategy:
    """Give each component about this much work. Those that are proven leave the space."""
    run = space.run
    part = space.part
    duals = space.duals
    sides = [_side_run(space, component) for component in parts]
    spent = cost_of(run.problem, part.taken)
    solved = []
    for component, side in zip(parts, sides, strict=True):
        own_duals = duals.within(component)
        yield Slice(next_work=workload.of_first_lp(component.problem, own_duals.fractional))
        until = work * (1 + PARAMS.size_bonus * component.problem.sets / part.problem.sets)
        with closing(_prove_component(side, own_duals, space.highs_seconds)) as checks:
            while not side.should_stop() and side.work < until:
                before = side.work
                has_ended = next(checks, True)
                run.work += side.work - before
                run.goal.raise_bound(rounded_down(spent + _total_bound(sides)))
                if has_ended:
                    break
                yield Slice()
        _offer_together(space, part, parts, sides)
        if side.goal.proven:
            solved.append(component.lift(side.best_sets))

    if solved and not run.should_stop():
        space.replace(part, duals, cut(part.problem, taken=np.concatenate(solved)))
        if not run.should_stop():
            space.relax(PARAMS.relaxation_work)


def _total_bound(sides: list[Run]) -> float:
    return math.fsum(side.goal.bound or 0 for side in sides)


def _offer_together(space: Space, part: Part, parts: list[Part], sides: list[Run]) -> None:
    """Offer the best selections of all components as one, if each has one."""
    if all(side.goal.best for side in sides):
        sets = [component.lift(side.best_sets) for component, side in zip(parts, sides, strict=True)]
        space.offer(part.lift(np.concatenate(sets)), "highs")


def _prove_component(side: Run, duals: Duals, highs_seconds: float) -> Generator[None, None, None]:
    """Run HiGHS, and the tree if that ends without a proof."""
    part = Part.whole(side.problem)
    yield from HighsMip(side, part, step_seconds=highs_seconds).slices()
    if side.should_stop():
        return
    tree = Tree(side, part, duals, PROOF, "branch-and-bound")
    yield from tree.slices()
    side.goal.prove()


def _side_run(space: Space, component: Part) -> Run:
    """Set up a run for one component, with the best selection and the bound that are known for it."""
    side = space.run.side_run(Cheapest(component.problem))
    side.offer(greedy(component.problem, component.project(space.part.project(space.run.best_sets))), "greedy")
    side.goal.raise_bound(evaluate(component.problem, space.duals.by_element[component.element_ids], 0.0)[1])
    return side
