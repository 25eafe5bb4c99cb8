from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.cases import COSTS, NO_STOP, Case, cases, random_case, solve
from worker.solver.construct.greedy import greedy
from worker.solver.paper.big_greedy import big_greedy
from worker.solver.paper.hill_climb import Climb, hill_climb
from worker.solver.run.goals import Cheapest
from worker.solver.run.run import Run
from worker.solver.run.stop import Stop

MEDIUM = random_case(5, 1000, 200, (2, 8))


@given(cases(40, 20, ("equal", "whole")))
def test_greedy_takes_the_best_rate_and_the_first_on_a_tie(case):
    expected = []
    while len(covered := case.covered(expected)) < case.elements:
        rates = [Fraction(len(set(members) - covered), cost) for members, cost in zip(*case, strict=True)]
        expected.append(rates.index(max(rates)))
    assert greedy(case.problem).tolist() == expected


@given(cases(12, 30, ("equal", "whole"), size=(1, 6)), st.integers(1, 4))
def test_big_greedy_opens_with_the_best_group(case, step):
    groups = list(combinations(range(len(case.sets)), min(step, len(case.sets))))
    rates = [len(case.covered(group)) / case.cost(group) for group in groups]
    best_unions = [case.covered(group) for group, rate in zip(groups, rates, strict=True) if rate == max(rates)]
    cover = big_greedy(case.problem, step, NO_STOP).tolist()
    assert any(case.covered(cover[:size]) in best_unions for size in range(1, step + 1))
    assert len(case.covered(cover)) == case.elements


def test_the_climb_keeps_its_direction_after_a_gain_and_turns_otherwise():
    problem = Case([[0]] * 9, [1, 2, 3, 4, 5, 6, 7, 8, 9]).problem
    tried, picks = [], iter([5, 6, 4, 3, 3, 0])

    class ScriptedPasses:
        work = 0

        def cover(self, exponent, *_):
            tried.append(exponent)
            return problem.element_sets[[next(picks)]]

    run = Run(Cheapest(problem), Stop(), np.random.default_rng(0), prunes=False)
    hill_climb(run, ScriptedPasses(), Climb(entropy_exponent=2, temperature=0.5, cooling=0.5, iterations=5))
    assert tried == [1, 2, 2 * 1.5, 3 * 1.25, 3.75 * 1.125, 4.21875 * 0.9375]
    assert run.goal.best.cost == 1


def test_each_stage_of_table_2_improves_on_the_one_before():
    sizes = [solve(MEDIUM.document, algorithm=name, prune=False).size for name in ("wfc", "wfc-hc", "wfc-hc-tabu")]
    assert sizes[0] > sizes[1] > sizes[2]


@pytest.mark.parametrize("costs", ["equal", "whole", "endless"])
def test_tabu_improves_on_greedy(costs):
    document = random_case(6, 400, 120, (2, 8), COSTS[costs]).document
    assert solve(document, algorithm="tabu").cost < solve(document, algorithm="greedy").cost


@pytest.mark.parametrize(
    ("algorithm", "option", "value"),
    [
        ("wfc", "seed", 1),
        ("wfc", "conflict_exponent", 0.4),
        ("wfc", "entropy_exponent", 2),
        ("wfc-hc", "temperature", 0.9),
        ("wfc-hc", "cooling", 0.1),
        ("wfc-hc", "iterations", 0),
        ("big-greedy", "step_size", 3),
        ("tabu", "tabu_length", 30),
        ("tabu", "iterations", 1),
    ],
)
def test_each_parameter_has_an_effect(algorithm, option, value):
    usual = solve(MEDIUM.document, algorithm=algorithm)
    assert solve(MEDIUM.document, algorithm=algorithm, **{option: value}).cover != usual.cover
