"""Compile or load every kernel, so that no job waits for that."""

import numpy as np

from worker.solver import Cover, Effort, Question, solve, solve_small
from worker.solver.auto.space import Space
from worker.solver.auto.strategies.group_swaps import group_swaps
from worker.solver.auto.strategies.over_bits import repairs_over_bits, whole_over_bits
from worker.solver.auto.strategies.proving import branch_and_bound
from worker.solver.auto.strategies.trial import Trial
from worker.solver.compiled.cache import mark_compiled
from worker.solver.construct.merge import merge
from worker.solver.construct.prune import trim
from worker.solver.local_search.episode import EpisodeParams
from worker.solver.model.regions import outside_region
from worker.solver.presolve.promising_sets import core_sets
from worker.solver.questions.setup import Setup
from worker.solver.run import workload
from worker.solver.run.goals import Cheapest
from worker.solver.run.run import Run
from worker.solver.run.stop import Stop


def _ring(elements: int = 20) -> Question:
    """Make a question that no reduction or bound settles."""
    members = ((np.arange(elements)[:, None] + [0, 1, 3]) % elements).ravel().astype(np.uint32)
    start = np.arange(elements + 1, dtype=np.uint32) * 3
    return Question(start, members, np.ones(elements), least=np.ones(elements), most=np.full(elements, np.inf))


def _warm_up_group_swaps(plain: Question) -> None:
    problem = Setup(plain._replace(least=2 * plain.least, most=2 * plain.least)).part.problem
    next(group_swaps(Space(Run(Cheapest(problem), Stop(), np.random.default_rng(0)))))


def warm_up() -> None:
    plain = _ring()
    solve_small(plain._replace(max_sets=1, initial=Cover.of(np.arange(3, dtype=np.uint32))))
    solve(plain, Effort("big-greedy"))
    solve(plain, Effort("wfc-hc-tabu", iterations=1))
    for question in (plain, plain._replace(most=plain.least)):
        problem = Setup(question).part.problem
        run = Run(Cheapest(problem), Stop(), np.random.default_rng(0))
        space = Space(run)
        start = space.complete(space.part)
        run.offer(start, "warm-up")
        space.reduce(workload.SLICE)
        space.relax(workload.CALL)
        merge(problem, start, trim(problem, start, 3))
        core_sets(problem, problem.cost, 1)
        outside_region(problem, start, 1, run.random)
        for params in (EpisodeParams(0, 1), EpisodeParams(1, 1)):
            Trial(space, params, start).step(run, workload.CALL)
        next(whole_over_bits(space), None)
        next(repairs_over_bits(space), None)
        next(branch_and_bound(space), None)
    _warm_up_group_swaps(plain)
    mark_compiled()
