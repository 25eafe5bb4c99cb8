"""Compile or load every kernel, so that no job waits for that."""

import numpy as np

from worker.solver.auto.dive import outside_region
from worker.solver.auto.local import Recipe, local_search
from worker.solver.auto.proving import branch_and_bound
from worker.solver.auto.space import Space
from worker.solver.compiled.cache import mark_compiled
from worker.solver.config import Config
from worker.solver.construct.merge import merge
from worker.solver.model.part import cut
from worker.solver.model.problem import Problem, build
from worker.solver.proof.branch_bound import BranchAndBound
from worker.solver.solve import Solver


def _triples(elements: int) -> Problem:
    """A ring that no reduction or bound settles."""
    members = (np.arange(elements)[:, None] + [0, 1, 3]) % elements
    return build(
        np.arange(elements + 1, dtype=np.uint32) * 3, members.ravel().astype(np.uint32), np.ones(elements), elements
    )


def warm_up() -> None:
    problem = _triples(20)
    Solver(problem, Config("big-greedy")).solve()
    solver = Solver(problem, Config("wfc-hc-tabu", iterations=1))
    solver.solve()
    space = Space(Solver(problem, Config("greedy")).run)
    space.run.offer(solver.run.incumbent.sets, "warm-up")
    space.reduce(10**6)
    space.price(10**6)
    cut(problem, taken=outside_region(problem, solver.run.incumbent.sets, 0, 1))
    merge(problem, solver.run.incumbent.sets, space.complete(space.part))
    for strategy in (local_search(space, [Recipe(core=2)]), local_search(space, [Recipe(1)]), branch_and_bound(space)):
        next(strategy)
    BranchAndBound(problem, space.prices.price).skip()
    mark_compiled()
