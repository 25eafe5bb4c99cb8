"""Algorithms 4 to 8 as printed, compiled with no cleverness: the oracle and the yardstick for the tuned pass.

Conflicts follow the paper's definition. The last ties go to the first set.
"""

import numpy as np
from numba import njit


@njit(cache=True)
def _collapse(problem, s, active, covered, holders, conflicts, entropy, chosen):
    chosen[s] = True
    for i in range(problem.set_start[s], problem.set_start[s + 1]):
        x = problem.set_elements[i]
        if not covered[x]:
            covered[x] = True
            for j in range(problem.element_start[x], problem.element_start[x + 1]):
                t = problem.element_sets[j]
                if active[t]:
                    conflicts[t] -= holders[x] - 1
                    entropy[t] -= 1
                    active[t] = entropy[t] > 0


@njit(cache=True)
def _only_holder(problem, x, active):
    for j in range(problem.element_start[x], problem.element_start[x + 1]):
        if active[problem.element_sets[j]]:
            return np.int64(problem.element_sets[j])
    return -1


@njit(cache=True, error_model="numpy")
def _observe(problem, active, conflicts, entropy, c, exp):
    worst, worst_score = -1, -1.0
    for s in range(len(active)):
        if active[s]:
            if c == 1 and exp == 1:
                score = problem.cost[s] * conflicts[s] / entropy[s]
            else:
                score = problem.cost[s] * conflicts[s] ** c / entropy[s] ** exp
            if score > worst_score * (1 + 1e-12) or (score > worst_score * (1 - 1e-12) and entropy[s] < entropy[worst]):
                worst, worst_score = s, score
    return worst


@njit(cache=True)
def plain_wfc(problem, c, exp):
    sets, elements = len(problem.cost), len(problem.element_start) - 1
    holders = np.diff(problem.element_start).astype(np.int64)
    entropy = np.diff(problem.set_start).astype(np.int64)
    conflicts = np.zeros(sets, np.int64)
    for s in range(sets):
        for i in range(problem.set_start[s], problem.set_start[s + 1]):
            conflicts[s] += holders[problem.set_elements[i]] - 1
    active, covered, chosen = entropy > 0, np.zeros(elements, np.bool_), np.zeros(sets, np.bool_)
    for x in range(elements):
        if not covered[x] and holders[x] == 1:
            _collapse(problem, _only_holder(problem, x, active), active, covered, holders, conflicts, entropy, chosen)
    while True:
        s = _observe(problem, active, conflicts, entropy, c, exp)
        if s < 0:
            break
        active[s] = False
        for i in range(problem.set_start[s], problem.set_start[s + 1]):
            x = problem.set_elements[i]
            if not covered[x]:
                holders[x] -= 1
                for j in range(problem.element_start[x], problem.element_start[x + 1]):
                    if active[problem.element_sets[j]]:
                        conflicts[problem.element_sets[j]] -= 1
        for i in range(problem.set_start[s], problem.set_start[s + 1]):
            x = problem.set_elements[i]
            if not covered[x] and holders[x] == 1:
                last = _only_holder(problem, x, active)
                _collapse(problem, last, active, covered, holders, conflicts, entropy, chosen)
    return np.flatnonzero(chosen)
