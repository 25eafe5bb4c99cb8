"""Tabu search (Algorithm 3): add or remove one set at a time, always staying cheaper than the best cover.

The paper's fitness is uncovered elements plus sets. With costs, an uncovered element counts as much as
the cheapest set that holds it.
"""

import numpy as np

from worker.solver.compiled.jit import helper, kernel
from worker.solver.compiled.rng import below, new_rng
from worker.solver.model.problem import Problem, cheapest_holder_cost
from worker.solver.run import Run
from worker.solver.search.state import (
    CURRENT,
    LARGEST_SCORE,
    LIMIT,
    SAVES,
    STEP,
    State,
    add,
    new_state,
    remove,
    save,
    saved_selection,
)

ITERATIONS = 20_000
TABU_LENGTH = 6
SLICE_WORK = 5_000_000


def tabu(run: Run, iterations: int, tabu_length: int) -> None:
    """Start from the run's best cover."""
    problem = run.problem
    penalty = cheapest_holder_cost(problem)
    # Scores are whole numbers, so penalties are counted in steps: exact when the costs allow it.
    cost_per_weight = max(run.unit, float(penalty.max()) * 4 * int(problem.sizes.max()) / LARGEST_SCORE)
    weight = np.rint(penalty / cost_per_weight)
    state = new_state(problem, run.incumbent.sets, weight, new_rng(run.random), spare=0, unit=run.unit, budget=np.inf)
    saves = 0
    while iterations > 0 and not run.should_stop():
        steps = min(iterations, 1 + SLICE_WORK // problem.sets)
        _walk(problem, state, cost_per_weight, tabu_length, steps)
        iterations -= steps
        if state.counters[SAVES] > saves:
            saves = state.counters[SAVES]
            run.offer(saved_selection(state), "tabu")


@helper
def _best_move(problem: Problem, state: State, cost_per_weight: float, tabu_length: int) -> int:
    """The set whose move gives the best fitness, at random on a tie; -1 when every move is barred."""
    room = state.costs[LIMIT] - state.costs[CURRENT]
    move, best_change, ties = -1, np.inf, 0
    for s in range(len(problem.cost)):
        change = problem.cost[s] - state.score[s] * cost_per_weight
        if state.chosen.place[s] >= 0:
            change = -change
        elif problem.cost[s] > room:
            continue
        if change <= best_change and state.moved_at[s] < state.counters[STEP] - tabu_length:
            ties = ties + 1 if change == best_change else 1
            best_change = change
            if below(state.rng, ties) == 0:
                move = s
    return move


@kernel
def _walk(problem: Problem, state: State, cost_per_weight: float, tabu_length: int, steps: int) -> None:
    if state.counters[STEP] == 0:
        save(state)
        state.counters[STEP] = tabu_length  # The sets of the first cover were not moves.
    for _ in range(steps):
        state.counters[STEP] += 1
        s = _best_move(problem, state, cost_per_weight, tabu_length)
        if s >= 0 and state.chosen.place[s] >= 0:
            remove(problem, state, s)
        elif s >= 0:
            add(problem, state, s)
        if state.uncovered.size[0] == 0 and state.costs[CURRENT] <= state.costs[LIMIT]:
            save(state)
