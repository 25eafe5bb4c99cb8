"""The WFC that propagates and backtracks, with each way to solve a node's relaxation."""

from itertools import islice

import numpy as np
import pytest

from tests.support.cases import COSTS, Case, random_case
from worker.solver import effort
from worker.solver.auto.space import Space
from worker.solver.config import Config
from worker.solver.model.formulation import Formulation
from worker.solver.solve import Solver
from worker.solver.wave import search
from worker.solver.wave.search import PROOF, Search, Style

STYLES = {"proving": PROOF, "diving": Style(steps=90, noise=1.0), "no relaxation": Style(steps=0)}


def new_tree(problem, style):
    run = Solver(Formulation.plain(problem), Config("greedy")).run
    space = Space(run)
    return Search(run, space.part, space.prices, style, "wfc")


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
    monkeypatch.setattr(search, "SIMPLEX_ELEMENTS", simplex_elements)
    optima = []
    for seed in range(60):
        case, random = random_case(seed, 13, 8, (2, 4), COSTS["whole"]), np.random.default_rng(seed)
        least = np.minimum(random.integers(1, 3, case.elements), case.problem.degrees).astype(float)
        most = least + random.choice([0, 0, 1, np.inf], case.elements)
        best, _ = exhaust(case.problem._replace(least=least, most=most), STYLES[style])
        optima.append(cheapest_by_brute_force(case, least, most))
        assert (best.cost if best else None) == optima[-1], seed
    assert 5 < optima.count(None) < 55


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
    assert max(np.diff(work_so_far, prepend=0)) < 10 * effort.SLICE
