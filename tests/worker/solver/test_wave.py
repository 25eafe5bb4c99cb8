"""The WFC that propagates and backtracks, with each way to solve a node's relaxation."""

from itertools import islice

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.support.cases import COSTS, NO_STOP, Case, random_case
from worker.solver.model.part import Part
from worker.solver.model.problem import build
from worker.solver.relaxation.duals import Duals, evaluate
from worker.solver.relaxation.rounds import find_duals
from worker.solver.run import workload
from worker.solver.run.goals import Cheapest
from worker.solver.run.run import Run
from worker.solver.run.stop import Stop
from worker.solver.wave import tree as trees
from worker.solver.wave.bits import BitTree
from worker.solver.wave.tree import PROOF, Style, Tree

STYLES = {"proving": PROOF, "diving": Style(steps=90, noise=1.0), "over bits": None}


def new_tree(problem, style):
    run, part = Run(Cheapest(problem), Stop(), np.random.default_rng(0)), Part.whole(problem)
    if style is None:
        return BitTree(run, part, find_duals(problem, run.goal.limit, 10**6, NO_STOP), "wfc")
    return Tree(run, part, Duals.none(problem), style, "wfc")


def exhaust(problem, style):
    tree = new_tree(problem, style)
    list(tree.slices())
    return tree.run.goal.best, tree


def cheapest_by_brute_force(case, least, most):
    holds = np.array([[e in members for e in range(case.elements)] for members in case.sets], int)
    taken = np.arange(2 ** len(case.sets))[:, None] >> np.arange(len(case.sets)) & 1
    given = taken @ holds
    is_valid = ((least <= given) & (given <= most)).all(axis=1)
    return min(taken[is_valid] @ case.costs, default=None)


@pytest.mark.parametrize("simplex_elements", [0, 400], ids=["first order", "simplex"])
@pytest.mark.parametrize("style", STYLES)
def test_left_to_run_out_it_finds_the_optimum_or_that_there_is_none(monkeypatch, style, simplex_elements):
    monkeypatch.setattr(trees, "PARAMS", trees.PARAMS._replace(simplex_elements=simplex_elements))
    optima = []
    for seed in range(60):
        case, random = random_case(seed, 13, 8, (2, 4), COSTS["whole"]), np.random.default_rng(seed)
        least = np.minimum(random.integers(1, 3, case.elements), case.problem.degrees).astype(float)
        most = least + random.choice([0, 0, 1, np.inf], case.elements)
        best, _ = exhaust(case.problem._replace(least=least, most=most), STYLES[style])
        optima.append(cheapest_by_brute_force(case, least, most))
        assert (best.cost if best else None) == optima[-1], seed
    assert 5 < optima.count(None) < 55


@pytest.mark.parametrize("seed", range(12))
def test_the_simplex_method_gives_the_bound_of_highs(seed):
    case, random = random_case(seed, 120, 25, (3, 6), COSTS["whole"]), np.random.default_rng(seed)
    plain = case.problem
    amounts = random.integers(1, 1 + seed % 4 + 1, plain.entries).astype(float)
    gives = np.zeros((plain.elements, plain.sets))
    gives[plain.set_elements, np.repeat(np.arange(plain.sets), plain.sizes)] = amounts
    least = np.floor(gives.sum(axis=1) / 3)
    most = np.where(random.random(plain.elements) < 0.5, least + 1, np.inf)
    problem = build(*plain[:2], plain.cost, plain.elements, least=least, most=most, amounts=amounts)

    tree = new_tree(problem, PROOF)
    allowed = trees.Allowance(1e9, 0.0, False)
    while not tree._wave.counters.depth:  # The root's duals are there once it has decided on a set.
        trees._explore(problem, tree._wave, tree._node, tree._simplex, allowed, PROOF, 1, NO_STOP)
    rows, ends = np.vstack([-gives, gives[most < np.inf]]), np.append(-least, most[most < np.inf])
    expected = linprog(plain.cost, rows, ends, bounds=(0, 1), method="highs").fun
    assert evaluate(problem, tree._wave.dual[:-1], 0)[1] == pytest.approx(expected, rel=1e-5)


def test_a_question_whose_relaxation_has_no_answer_ends_at_once():
    """Each of 13 guests needs one of 12 seats. Propagation alone tries every seating."""
    guests, seats = 13, 12
    case = Case([[g, guests + s] for g in range(guests) for s in range(seats)], [1] * guests * seats)
    best, tree = exhaust(case.problem._replace(most=np.ones(case.elements)), PROOF)
    assert best is None
    assert tree.dead_ends <= 1


def test_a_long_relaxation_pauses_so_that_other_strategies_get_their_turns():
    problem = random_case(0, 3000, 400, (15, 25), COSTS["whole"]).problem._replace(cost=np.ones(3000))
    tree = new_tree(problem, PROOF)
    work_so_far = [tree.work for _ in islice(tree.slices(), 5)]
    assert max(np.diff(work_so_far, prepend=0)) < 10 * workload.SLICE
