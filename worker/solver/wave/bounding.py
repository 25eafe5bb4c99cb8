"""The relaxation of one node, from that of the node before: a bound, and how much each set is used."""

import numpy as np

from worker.solver.compiled.jit import EPSILON, Flag, helper, signed
from worker.solver.model.problem import amount, entries_of
from worker.solver.relaxation.pdhg import run_round
from worker.solver.wave.state import Node, Wave, close

FIRST_STEPS = 8  # In a round. Most nodes that can be cut off are after these few...
MOST_STEPS = 64  # ...and the rounds double up to this, as each begins with the work of three steps.


@helper
def load_relaxation(wave: Wave, node: Node, sets: int, elements: int) -> None:
    relaxed = node.relaxed
    for place in range(sets):
        relaxed.primal.result[place] = wave.usage[node.set_ids[place]]
    for place in range(elements):
        e = node.element_ids[place]
        has_limit = node.problem.most[place] < np.inf
        relaxed.dual.result[place] = wave.dual[e] if has_limit else max(0.0, wave.dual[e])
        relaxed.primal.result[sets + place] = wave.left_out[e]
        relaxed.usual[place] = wave.usual_dual[e]
    relaxed.dual.result[elements] = wave.dual[-1]


@helper
def keep_relaxation(wave: Wave, node: Node, sets: int, elements: int) -> None:
    relaxed = node.relaxed
    for place in range(sets):
        wave.usage[node.set_ids[place]] = relaxed.primal.result[place]
    for place in range(elements):
        wave.dual[node.element_ids[place]] = relaxed.dual.result[place]
        wave.left_out[node.element_ids[place]] = relaxed.primal.result[sets + place]
    wave.dual[-1] = relaxed.dual.result[elements]


@helper
def _reduced_cost(node: Node, place: int) -> float:
    small, dual = node.problem, node.relaxed.dual.result
    cost = small.cost[place]
    for i in entries_of(small, place):
        cost -= dual[small.set_elements[i]] * amount(small.set_amounts, i)
    return float(cost)


@helper
def _bound(node: Node, sets: int, elements: int, spare: float) -> float:
    """See relaxation/duals.py. It is less by all that rounding could add to it and to one reduced cost."""
    small, dual = node.problem, node.relaxed.dual.result
    rate = dual[elements]
    bound, moved = -rate * spare, rate * spare
    for e in range(elements):
        earned = dual[e] * (small.most[e] if dual[e] < 0 else small.least[e])
        bound += min(earned, rate * small.weight[e]) if small.weight[e] < np.inf else earned
        moved += abs(earned) + 2 * abs(dual[e]) * node.supply[e]
    for place in range(sets):
        bound += min(0.0, _reduced_cost(node, place))
    return float(bound - 2 * moved * (small.set_start[sets] + 8) * EPSILON)


@helper
def raise_bound(
    wave: Wave, node: Node, sets: int, elements: int, spare: float, room: float, steps: int, gives_up: bool, stop: Flag
) -> float:
    """Until it passes `room`, or `steps` are taken. If it `gives_up`, also once it rises too slowly to pass."""
    entries, needed = signed(node.problem.set_start[sets]), 0.0
    for e in range(elements):
        needed += node.problem.least[e] / wave.usual_amount[node.element_ids[e]]
    bound, round_steps = _bound(node, sets, elements, spare), FIRST_STEPS
    while steps > 0 and not bound > room:
        run_round(node.problem, sets, elements, node.relaxed, needed / max(1, entries), spare, round_steps, stop)
        wave.counters.work += (round_steps + 3) * (entries + 5 * sets + 6 * elements)
        before, bound = bound, _bound(node, sets, elements, spare)
        steps -= round_steps
        if gives_up and round_steps > FIRST_STEPS and room - bound > 4 * abs(bound - before):
            break
        round_steps = min(MOST_STEPS, 2 * round_steps)
    return bound


@helper
def close_dear_sets(wave: Wave, node: Node, sets: int, slack: float) -> None:
    """Those whose reduced cost alone would use up the slack."""
    small = node.problem
    for place in range(sets):
        rounding = 4 * EPSILON * len(entries_of(small, place)) * small.cost[place]
        if _reduced_cost(node, place) - rounding > slack:
            close(wave, signed(node.set_ids[place]))
