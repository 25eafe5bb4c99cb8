"""Rosters, in which groups ask for an exact count and the demands are tight. Work is counted, so nothing is timed."""

from itertools import takewhile

import numpy as np
import pytest

from tests.support.cases import Case, read, solve
from tests.support.planted import planted_roster
from worker.asking import question_for_solver
from worker.solver.auto.pipeline import Plan, prepare
from worker.solver.auto.strategies.group_swaps import group_swaps, has_exact_groups
from worker.solver.local_search.group_swap import NO_GROUP, exact_groups
from worker.solver.questions.setup import Setup
from worker.solver.run import workload
from worker.solver.run.goals import Cheapest, Fullest
from worker.solver.run.run import Run
from worker.solver.run.stop import Stop


@pytest.mark.parametrize(("seed", "people"), [(0, 200), (1, 400)])
def test_a_tight_roster_gets_an_answer_whose_cost_then_falls(seed, people):
    roster = planted_roster(seed, people)
    result = solve(roster.document, iterations=70_000)  # The work of about 0.8 s.
    assert result.size == people
    assert result.cost < 0.8 * result.history[0].cost < roster.cost


def test_exact_starts_from_an_answer_by_swaps():
    result = solve(planted_roster(0, 200).document, algorithm="exact", target_cost=10**6)
    assert (result.size, result.history[0].phase) == (200, "group-swap")


def with_temporary_staff(document):
    document["groups"] = document["groups"][:-20]


def with_teams(document):
    """Groups that overlap those of the people: half of each team works one of the first five lines."""
    teams = [document["groups"][first : first + 10] for first in range(0, 50, 10)]
    lines = [[name for person in team for name in person["sets"][:5]] for team in teams]
    document["groups"] += [{"sets": names, "at_least": 5, "at_most": 5} for names in lines]


def with_large_amounts(document):
    document["sets"] = {name: dict.fromkeys(held, 7.5e8) for name, held in document["sets"].items()}
    document["demands"] = {shift: 7.5e8 * demand for shift, demand in document["demands"].items()}


def with_limits(document):
    document["limits"] = {shift: 2 * demand + 5 for shift, demand in document["demands"].items()}


VARIANTS = {
    "two lines each": (2, lambda document: None),
    "copies": (2, lambda document: document.update(options={"copies": 3})),
    "no costs": (1, lambda document: document.update(costs=dict.fromkeys(document["costs"], 0))),
    "temporary staff": (1, with_temporary_staff),
    "teams": (1, with_teams),
    "large amounts": (1, with_large_amounts),
    "limits": (1, with_limits),
}


def small_roster(each=1):
    document = planted_roster(2, 100, lines=10, each=each).document
    document["demands"] = {shift: int(0.9 * demand) for shift, demand in document["demands"].items()}
    return document


def swaps_alone(goal, is_done):
    run = Run(goal, Stop(), np.random.default_rng(0))
    space = prepare(run, Plan(workload.SECOND))
    goal.best = None
    list(takewhile(lambda _: run.work < workload.SECOND and not (goal.best and is_done(goal.best)), group_swaps(space)))
    assert goal.best
    assert is_done(goal.best)


def problem_of(document, **options):
    return Setup(question_for_solver(read(document, **options).question)).part.problem


@pytest.mark.parametrize("variant", VARIANTS)
def test_swaps_alone_find_a_cheap_answer_beside_other_rules(variant):
    each, change = VARIANTS[variant]
    document = small_roster(each)
    change(document)
    swaps_alone(Cheapest(problem_of(document)), lambda best: best.cost < 25 * 100 * each)  # A random line costs 50.


def test_swaps_alone_cover_a_share_or_fill_a_budget():
    problem = problem_of(small_roster(), budget=1500)
    swaps_alone(Cheapest(problem, spare=5), lambda best: best.cost < 1500)
    swaps_alone(Fullest(problem, 1500), lambda best: best.uncovered <= 5)


def test_groups_are_exact_elements_that_share_no_set():
    problem = Case([[0, 1], [0, 1, 2], [0, 2, 3], [0, 3], [4]], [1] * 5).problem
    roster = problem._replace(least=np.array([2.0, 1, 1, 1, 1]), most=np.array([2.0, 1, 1, 1, 2]))
    assert exact_groups(roster).tolist() == [1, 1, 3, 3, NO_GROUP]
    assert has_exact_groups(roster)
    assert not has_exact_groups(problem)
    assert not has_exact_groups(problem._replace(most=problem.least))
