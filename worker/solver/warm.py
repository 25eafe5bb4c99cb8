"""Compile or load every kernel, so that no job waits for that."""

import numpy as np

from worker.solver import effort
from worker.solver.auto.proving import branch_and_bound
from worker.solver.auto.space import Space
from worker.solver.auto.trial import Trial
from worker.solver.compiled.cache import mark_compiled
from worker.solver.config import Config
from worker.solver.construct.merge import merge
from worker.solver.construct.prune import trim
from worker.solver.model.formulation import Formulation, Terms, formulate
from worker.solver.model.regions import outside_region
from worker.solver.presolve.promising_sets import core_sets
from worker.solver.search.episode import Settings
from worker.solver.solve import Solver


def _ring(terms: Terms, elements: int = 20) -> Formulation:
    """No reduction or bound settles it."""
    members = (np.arange(elements)[:, None] + [0, 1, 3]) % elements
    start = np.arange(elements + 1, dtype=np.uint32) * 3
    return formulate(start, members.ravel().astype(np.uint32), np.ones(elements), elements, terms)


def warm_up() -> None:
    plain = _ring(Terms())
    Solver(plain, Config("big-greedy")).solve()
    Solver(plain, Config("wfc-hc-tabu", iterations=1)).solve()
    for formulation in (plain, _ring(Terms(most=np.ones(20)))):
        solver = Solver(formulation, Config("greedy"))
        run, problem = solver.run, solver.run.problem
        space = Space(run)
        run.offer(start := space.complete(space.part), "warm-up")
        space.reduce(effort.SLICE)
        space.price(effort.CALL)
        merge(problem, start, trim(problem, start, 3))
        core_sets(problem, problem.cost, 1)
        outside_region(problem, start, 1, run.random)
        for settings in (Settings(0, 1), Settings(1, 1)):
            Trial(space, settings, start).step(run, effort.CALL)
        next(branch_and_bound(space), None)
    mark_compiled()
