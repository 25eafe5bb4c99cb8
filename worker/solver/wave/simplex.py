"""The relaxation of one node by the dual simplex method, for problems with few elements.

From the basis of the node before, it takes a few steps where pdhg.py takes a hundred. The inverse of the basis is
kept whole, so a step takes time with the square of the elements. Nothing here has to be exact: see relaxation/duals.py.

The variables are the sets, and after them one for each element: what it gets, in its usual amounts. A set that is
not open stays at 0, and what the chosen ones give is taken off the elements' bounds.
"""

from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import Flag, Floats, Longs, Mask, helper, is_raised
from worker.solver.model.problem import Problem, amount, entries_of
from worker.solver.wave.state import Wave


class SimplexParams(NamedTuple):
    tolerance: float = 1e-7  # By which a variable may pass its bounds: the usual one of LP solvers.
    smallest_pivot: float = 1e-7  # A smaller one would blow up the inverse's rounding errors.
    tie: float = 1e-10  # Of a cost. Reduced costs this close count as equal, so that the steeper candidate wins.
    least_margin: float = 1e-200  # So that the steeper one wins among free variables too.
    negligible: float = 1e-12  # A smaller entry of the inverse is a rounding error, and is skipped.
    least_norm: float = 1e-4  # The update of a squared norm can cancel to 0 or below.
    perturbation: float = 1e-6  # Costs are lowered by up to this share, so that ties do not make it go in circles.
    pivots_per_node: int = 10  # For each element. A node that needs more is going in circles all the same.
    pivots_per_basis: int = 100  # For each element. By then rounding may have added up, so it starts afresh.
    pivots_at_a_time: int = 100  # A first node can take thousands, and the other strategies must get their turns.


PARAMS = SimplexParams()


class Simplex(NamedTuple):
    cost: Floats  # This and the next six are by variable.
    low: Floats
    high: Floats
    value: Floats
    reduced_cost: Floats
    slope: Floats  # How fast its reduced cost falls while the leaving variable's dual moves.
    is_basic: Mask
    movable: Longs  # The variables of the node.
    candidates: Longs  # To enter the basis.
    basis: Longs  # This and the next three are by place in the basis.
    squared_norm: Floats  # Of each row of the inverse.
    column: Floats
    overlap: Floats
    inverse: Floats  # By element, and then by place.
    row: Floats  # This and the next are by element.
    dual: Floats


def new_simplex(problem: Problem, random: np.random.Generator, is_used: bool) -> Simplex:
    if is_used:
        sets = problem.sets
        elements = problem.elements
    else:
        sets = 0
        elements = 0
    variables = sets + elements
    lowered = problem.cost[:sets] * (1 - PARAMS.perturbation * random.random(sets))
    return Simplex(
        cost=np.append(lowered, np.zeros(elements)),
        low=np.zeros(variables),
        high=np.zeros(variables),
        value=np.zeros(variables),
        reduced_cost=np.zeros(variables),
        slope=np.zeros(variables),
        is_basic=np.zeros(variables, np.bool_),
        movable=np.zeros(variables, np.int64),
        candidates=np.zeros(variables, np.int64),
        basis=np.zeros(elements, np.int64),
        squared_norm=np.zeros(elements),
        column=np.zeros(elements),
        overlap=np.zeros(elements),
        inverse=np.zeros((elements, elements)),
        row=np.zeros(elements),
        dual=np.zeros(elements),
    )


@helper
def solve_node(problem: Problem, wave: Wave, simplex: Simplex, cost_left: float, stop: Flag) -> bool:
    """Leave the usage and the duals in the wave. It ends early once their bound passes `cost_left`.

    Returns False if it has only paused. The next call then goes on from the same basis.
    """
    elements = len(simplex.basis)
    if not 0 < wave.counters.basis_pivots < PARAMS.pivots_per_basis * elements:
        _start_afresh(problem, wave, simplex)
    count = _set_bounds(problem, wave, simplex)
    _set_values(problem, wave, simplex, count)

    for _ in range(PARAMS.pivots_at_a_time):
        place = _leaving_place(simplex)
        bound = _bound(simplex, count)
        gives_up = wave.counters.node_pivots >= PARAMS.pivots_per_node * elements or is_raised(stop)
        if place < 0 or bound > cost_left or gives_up:
            _finish_node(wave, simplex, 0.0)
            return True

        excess = _excess(simplex, simplex.basis[place])
        candidates = _set_slopes(problem, wave, simplex, count, place, np.sign(excess))
        if candidates == 0:  # No usage meets the rules, so the bound rises without end along this row.
            _finish_node(wave, simplex, (2 * (cost_left - bound) + 1) / excess)
            return True

        entering = _entering_variable(problem, wave, simplex, candidates, place)
        _move_duals(simplex, count, place, entering, np.sign(excess))
        _exchange(wave, simplex, place, entering)
        wave.counters.basis_pivots += 1
        wave.counters.node_pivots += 1
        wave.counters.work += 16 * elements + 5 * count
    return False


@helper
def _start_afresh(problem: Problem, wave: Wave, simplex: Simplex) -> None:
    """Start with no set in the basis, and no duals."""
    sets = len(problem.cost)
    for variable in range(len(simplex.cost)):
        simplex.is_basic[variable] = variable >= sets
    for e in range(len(simplex.basis)):
        simplex.basis[e] = sets + e
        simplex.squared_norm[e] = 1.0
        simplex.dual[e] = 0.0
        _clear(simplex.inverse[e])
        simplex.inverse[e, e] = -1 / wave.usual_amount[e]
    wave.counters.basis_pivots = 1


@helper
def _set_bounds(problem: Problem, wave: Wave, simplex: Simplex) -> int:
    """Give the variables the node's bounds, and return how many it has."""
    for variable in simplex.basis:
        simplex.high[variable] = 0.0
    count = 0
    for s in wave.sets[: wave.counters.open]:
        simplex.high[s] = 1.0
        simplex.movable[count] = s
        count += 1
    for e in range(len(simplex.basis)):
        variable = len(problem.cost) + e
        simplex.low[variable] = (problem.least[e] - wave.given[e]) / wave.usual_amount[e]
        simplex.high[variable] = (problem.most[e] - wave.given[e]) / wave.usual_amount[e]
        simplex.movable[count] = variable
        count += 1
    return count


@helper
def _set_values(problem: Problem, wave: Wave, simplex: Simplex, count: int) -> None:
    """Put each variable outside the basis at the bound that its reduced cost favours, and solve for the others."""
    for variable in simplex.basis:
        simplex.value[variable] = 0.0
    _clear(simplex.column)
    for variable in simplex.movable[:count]:
        if simplex.is_basic[variable]:
            continue
        reduced_cost = simplex.cost[variable] - _product(problem, wave, variable, simplex.dual)
        is_high = reduced_cost < 0 and simplex.high[variable] < np.inf
        if is_high:
            value = simplex.high[variable]
        else:
            value = simplex.low[variable]
        simplex.reduced_cost[variable] = reduced_cost
        simplex.value[variable] = value
        if value != 0:
            _add_to_column(problem, wave, simplex, variable, value)
    _make_up_for(simplex, 1.0)


@helper
def _make_up_for(simplex: Simplex, times: float) -> None:
    """Move the variables of the basis, after another has given the elements this multiple of `column`."""
    for place, variable in enumerate(simplex.basis):
        simplex.value[variable] -= times * simplex.column[place]


@helper
def _bound(simplex: Simplex, count: int) -> float:
    total = 0.0
    for variable in simplex.movable[:count]:
        if not simplex.is_basic[variable]:
            total += simplex.reduced_cost[variable] * simplex.value[variable]
    return total


@helper
def _product(problem: Problem, wave: Wave, variable: int, by_element: Floats) -> float:
    """The inner product of these numbers and what the variable gives the elements."""
    e = variable - len(problem.cost)
    if e >= 0:
        return -wave.usual_amount[e] * by_element[e]
    total = 0.0
    for i in entries_of(problem, variable):
        total += amount(problem.set_amounts, i) * by_element[problem.set_elements[i]]
    wave.counters.work += len(entries_of(problem, variable)) + 4
    return total


@helper
def _add_to_column(problem: Problem, wave: Wave, simplex: Simplex, variable: int, times: float) -> None:
    """Add to `column` what the variable gives the elements, in terms of the basis."""
    e = variable - len(problem.cost)
    if e >= 0:
        _add_multiple(wave, simplex.column, -times * wave.usual_amount[e], simplex.inverse[e])
        return
    for i in entries_of(problem, variable):
        given = times * amount(problem.set_amounts, i)
        _add_multiple(wave, simplex.column, given, simplex.inverse[problem.set_elements[i]])


@helper
def _clear(numbers: Floats) -> None:
    for i in range(len(numbers)):
        numbers[i] = 0.0


@helper
def _add_multiple(wave: Wave, target: Floats, times: float, source: Floats) -> None:
    for i in range(len(target)):
        target[i] += times * source[i]
    wave.counters.work += len(target) // 5 + 8


@helper
def _excess(simplex: Simplex, variable: int) -> float:
    """How far the variable is above its bounds. Negative if it is below them."""
    value = simplex.value[variable]
    return value - min(simplex.high[variable], max(simplex.low[variable], value))


@helper
def _leaving_place(simplex: Simplex) -> int:
    """Find the place of the variable whose excess raises the bound most steeply, or -1 if none has any."""
    best = -1
    steepest = 0.0
    for place, variable in enumerate(simplex.basis):
        excess = _excess(simplex, variable)
        if abs(excess) > PARAMS.tolerance and excess * excess > steepest * simplex.squared_norm[place]:
            best = place
            steepest = excess * excess / simplex.squared_norm[place]
    return best


@helper
def _set_slopes(problem: Problem, wave: Wave, simplex: Simplex, count: int, place: int, sign: float) -> int:
    """List in `candidates` the variables that could lessen the excess in this place, and return their count."""
    for e in range(len(simplex.row)):
        simplex.row[e] = simplex.inverse[e, place]
    candidates = 0
    for variable in simplex.movable[:count]:
        if simplex.is_basic[variable]:
            continue
        slope = simplex.slope[variable] = sign * _product(problem, wave, variable, simplex.row)
        if abs(slope) > PARAMS.smallest_pivot and slope * _way_across(simplex, variable) > 0:
            simplex.candidates[candidates] = variable
            candidates += 1
    return candidates


@helper
def _way_across(simplex: Simplex, variable: int) -> float:
    """The signed distance from the bound that the variable is at to its other one."""
    width = simplex.high[variable] - simplex.low[variable]
    if simplex.value[variable] == simplex.low[variable]:
        return width
    return -width


@helper
def _entering_variable(problem: Problem, wave: Wave, simplex: Simplex, candidates: int, place: int) -> int:
    """Find the cheapest candidate that can take up the excess. Cheaper ones cross to their other bound."""
    while True:
        cheapest = _cheapest_candidate(simplex, candidates)
        variable = simplex.candidates[cheapest]
        _clear(simplex.column)
        _add_to_column(problem, wave, simplex, variable, 1.0)
        wave.counters.work += 3 * candidates + len(simplex.column)

        way = _way_across(simplex, variable)
        excess = _excess(simplex, simplex.basis[place])
        if candidates == 1 or simplex.slope[variable] * way > abs(excess) - PARAMS.tolerance:
            return variable
        if way > 0:
            simplex.value[variable] = simplex.high[variable]
        else:
            simplex.value[variable] = simplex.low[variable]
        _make_up_for(simplex, way)
        candidates -= 1
        simplex.candidates[cheapest] = simplex.candidates[candidates]


@helper
def _cheapest_candidate(simplex: Simplex, candidates: int) -> int:
    """Find the place of the first candidate whose reduced cost would change its sign. Among ties, a steep one."""
    best = 0
    least_step = np.inf
    for place, variable in enumerate(simplex.candidates[:candidates]):
        margin = abs(simplex.reduced_cost[variable]) + PARAMS.tie * simplex.cost[variable] + PARAMS.least_margin
        if margin < least_step * abs(simplex.slope[variable]):
            best = place
            least_step = margin / abs(simplex.slope[variable])
    return best


@helper
def _move_duals(simplex: Simplex, count: int, place: int, entering: int, sign: float) -> None:
    """Move the duals until the entering variable's reduced cost is 0."""
    step = max(0.0, simplex.reduced_cost[entering] / simplex.slope[entering])
    for e in range(len(simplex.dual)):
        simplex.dual[e] += step * sign * simplex.row[e]
    for variable in simplex.movable[:count]:
        simplex.reduced_cost[variable] -= step * simplex.slope[variable]
    simplex.reduced_cost[simplex.basis[place]] = -step * sign


@helper
def _exchange(wave: Wave, simplex: Simplex, place: int, entering: int) -> None:
    """Move the entering variable, whose `column` is there, until it can take this place in the basis."""
    leaving = simplex.basis[place]
    excess = _excess(simplex, leaving)
    move = excess / simplex.column[place]
    _make_up_for(simplex, move)
    simplex.value[entering] += move
    if excess > 0:
        simplex.value[leaving] = simplex.high[leaving]
    else:
        simplex.value[leaving] = simplex.low[leaving]

    simplex.basis[place] = entering
    simplex.is_basic[entering] = True
    simplex.is_basic[leaving] = False
    _update_inverse(wave, simplex, place)


@helper
def _update_inverse(wave: Wave, simplex: Simplex, place: int) -> None:
    """Update the inverse and the norms of its rows, after Forrest and Goldfarb (1992)."""
    column = simplex.column
    overlap = simplex.overlap
    pivot = simplex.column[place]
    _clear(overlap)
    for e, entry in enumerate(simplex.row):
        if abs(entry * wave.usual_amount[e]) > PARAMS.negligible:
            _add_multiple(wave, overlap, entry * wave.usual_amount[e] ** 2, simplex.inverse[e])
            _add_multiple(wave, simplex.inverse[e], -entry / pivot, column)
        simplex.inverse[e, place] = entry / pivot

    own = overlap[place]
    for other in range(len(column)):
        ratio = column[other] / pivot
        updated = simplex.squared_norm[other] + ratio * (ratio * own - 2 * overlap[other])
        simplex.squared_norm[other] = max(PARAMS.least_norm, updated)
    simplex.squared_norm[place] = max(PARAMS.least_norm, own / pivot**2)


@helper
def _finish_node(wave: Wave, simplex: Simplex, along_row: float) -> None:
    """Leave the usage and the duals in the wave, the duals moved this far along `row`."""
    wave.counters.node_pivots = 0
    for s in wave.sets[: wave.counters.open]:
        wave.usage[s] = min(1.0, max(0.0, simplex.value[s]))
    for e in range(len(simplex.dual)):
        wave.dual[e] = simplex.dual[e] + along_row * simplex.row[e]
