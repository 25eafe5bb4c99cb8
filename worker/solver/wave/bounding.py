"""The relaxation of one node, from that of the node before: a bound, and how much each set is used."""

import numpy as np

from worker.solver.compiled.jit import EPSILON, Flag, helper, signed
from worker.solver.model.problem import amount, entries_of
from worker.solver.relaxation.pdhg import run_round
from worker.solver.wave.state import Node, Wave, close

FIRST_STEPS = 8  # In a round. Most nodes that can be cut off are after these few...
MOST_STEPS = 64  # ...and the rounds double up to this, as each begins with the work of three steps.
HOPELESS_ROUNDS = 4  # Rounds gain less and less, so a bound that would need more of them at its pace will not pass.


@helper
def load_relaxation(wave: Wave, node: Node, sets: int, elements: int) -> None:
    """Start the node's relaxation from the values that the wave has kept."""
    relaxed = node.relaxed
    for place in range(sets):
        relaxed.primal.result[place] = wave.usage[node.set_ids[place]]
    for place in range(elements):
        e = node.element_ids[place]
        has_limit = node.problem.most[place] < np.inf
        if has_limit:
            relaxed.dual.result[place] = wave.dual[e]
        else:
            relaxed.dual.result[place] = max(0.0, wave.dual[e])
        relaxed.primal.result[sets + place] = wave.left_out[e]
        relaxed.usual[place] = wave.usual_dual[e]
    relaxed.dual.result[elements] = wave.dual[-1]


@helper
def keep_relaxation(wave: Wave, node: Node, sets: int, elements: int) -> None:
    """Keep the node's values in the wave, for the next node."""
    relaxed = node.relaxed
    for place in range(sets):
        wave.usage[node.set_ids[place]] = relaxed.primal.result[place]
    for place in range(elements):
        wave.dual[node.element_ids[place]] = relaxed.dual.result[place]
        wave.left_out[node.element_ids[place]] = relaxed.primal.result[sets + place]
    wave.dual[-1] = relaxed.dual.result[elements]


@helper
def _reduced_cost(node: Node, place: int) -> float:
    subproblem = node.problem
    dual = node.relaxed.dual.result
    cost = subproblem.cost[place]
    for i in entries_of(subproblem, place):
        cost -= dual[subproblem.set_elements[i]] * amount(subproblem.set_amounts, i)
    return float(cost)


@helper
def _bound(node: Node, sets: int, elements: int, spare: float) -> float:
    """Work out the bound as relaxation/duals.py does, less what rounding could add to it and one reduced cost."""
    subproblem = node.problem
    dual = node.relaxed.dual.result
    rate = dual[elements]
    bound = -rate * spare
    moved = rate * spare
    for e in range(elements):
        if dual[e] < 0:
            earned = dual[e] * subproblem.most[e]
        else:
            earned = dual[e] * subproblem.least[e]
        if subproblem.weight[e] < np.inf:
            bound += min(earned, rate * subproblem.weight[e])
        else:
            bound += earned
        moved += abs(earned) + 2 * abs(dual[e]) * node.supply[e]
    for place in range(sets):
        bound += min(0.0, _reduced_cost(node, place))
    return float(bound - 2 * moved * (subproblem.set_start[sets] + 8) * EPSILON)


@helper
def raise_bound(
    wave: Wave,
    node: Node,
    sets: int,
    elements: int,
    spare: float,
    cost_left: float,
    steps: int,
    gives_up: bool,
    stop: Flag,
) -> float:
    """Raise the node's bound until it passes `cost_left`, or `steps` are taken, and return it.

    If it `gives_up`, it also ends once the bound rises too slowly to pass.
    """
    entries = signed(node.problem.set_start[sets])
    needed = 0.0
    for e in range(elements):
        needed += node.problem.least[e] / wave.usual_amount[node.element_ids[e]]
    bound = _bound(node, sets, elements, spare)
    round_steps = FIRST_STEPS
    while steps > 0 and not bound > cost_left:
        run_round(node.problem, sets, elements, node.relaxed, needed / max(1, entries), spare, round_steps, stop)
        wave.counters.work += (round_steps + 3) * (entries + 5 * sets + 6 * elements)
        before = bound
        bound = _bound(node, sets, elements, spare)
        steps -= round_steps
        if gives_up and round_steps > FIRST_STEPS and cost_left - bound > HOPELESS_ROUNDS * abs(bound - before):
            break
        round_steps = min(MOST_STEPS, 2 * round_steps)
    return bound


@helper
def close_expensive_sets(wave: Wave, node: Node, sets: int, slack: float) -> None:
    """Close the sets whose reduced cost alone would use up the slack."""
    subproblem = node.problem
    for place in range(sets):
        rounding = 4 * EPSILON * len(entries_of(subproblem, place)) * subproblem.cost[place]
        if _reduced_cost(node, place) - rounding > slack:
            close(wave, signed(node.set_ids[place]))
