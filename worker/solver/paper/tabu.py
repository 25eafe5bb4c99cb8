"""Tabu search (Algorithm 3): add or remove one set at a time, always staying cheaper than the best cover.

The paper's fitness is uncovered elements plus sets. With costs, an uncovered element counts as much as
the cheapest set that holds it.
"""

import numpy as np

from worker.solver.compiled.jit import helper, kernel
from worker.solver.compiled.rng import below, new_rng
from worker.solver.local_search.scores import LARGEST_FIRST_SCORE, Scores, add, new_scores, remove
from worker.solver.local_search.search_state import (
    new_search_state,
    save,
)
from worker.solver.model.problem import Problem
from worker.solver.model.sums import cheapest_holder_cost
from worker.solver.run import workload
from worker.solver.run.run import Run

ITERATIONS = 20_000  # The paper gives neither number. With these two it beats the paper's table.
TABU_LENGTH = 6


def tabu(run: Run, iterations: int | None, tabu_length: int | None) -> None:
    """Run tabu search from the run's best cover."""
    if iterations is None:
        iterations = ITERATIONS
    if tabu_length is None:
        tabu_length = TABU_LENGTH
    problem = run.problem
    penalty = cheapest_holder_cost(problem)
    # Scores are whole numbers, so penalties are counted in steps: exact when the costs allow it.
    cost_per_weight = max(run.goal.unit, float(penalty.max()) * int(problem.sizes.max()) / LARGEST_FIRST_SCORE)
    weight = np.rint(penalty / cost_per_weight)
    search = new_search_state(problem, new_rng(run.random), spare=0, unit=run.goal.unit, budget=np.inf)
    state = new_scores(problem, search, run.best_sets, weight, weight)
    saves = 0
    while iterations > 0 and not run.should_stop():
        steps = min(iterations, 1 + workload.SLICE // problem.sets)
        _walk(problem, state, cost_per_weight, tabu_length, steps)
        iterations -= steps
        if search.counters.saves > saves:
            saves = search.counters.saves
            run.offer(search.best(), "tabu")


@helper
def _best_move(problem: Problem, state: Scores, cost_per_weight: float, tabu_length: int) -> int:
    """The set whose move gives the best fitness, at random on a tie; -1 when every move is barred."""
    search = state.search
    cost_left = search.totals.limit - search.totals.cost
    move = -1
    best_change = np.inf
    ties = 0
    for s in range(len(problem.cost)):
        change = problem.cost[s] - state.score[s] * cost_per_weight
        if search.chosen.place[s] >= 0:
            change = -change
        elif problem.cost[s] > cost_left:
            continue
        if change <= best_change and search.moved_at[s] < search.counters.step - tabu_length:
            if change == best_change:
                ties += 1
            else:
                ties = 1
            best_change = change
            if below(search.rng, ties) == 0:
                move = s
    return move


@kernel
def _walk(problem: Problem, state: Scores, cost_per_weight: float, tabu_length: int, steps: int) -> None:
    search = state.search
    if search.counters.step == 0:
        save(search)
        search.counters.step = tabu_length  # The sets of the first cover were not moves.
    for _ in range(steps):
        search.counters.step += 1
        s = _best_move(problem, state, cost_per_weight, tabu_length)
        if s >= 0 and search.chosen.place[s] >= 0:
            remove(problem, state, s)
        elif s >= 0:
            add(problem, state, s)
        if state.uncovered.size[0] == 0 and search.totals.cost <= search.totals.limit:
            save(search)
