"""Copies, max_gap, telling apart and exact covers."""

import random
import tracemalloc
from itertools import combinations, product

import pytest

from tests.support.cases import COSTS, HARD, random_case, read, solve
from worker.asking import question_for_solver
from worker.solver import Effort, Solver, Stop
from worker.solver.auto.space import Space


def test_a_million_copies_take_no_room():
    tracemalloc.start()
    result = solve({"sets": [[e] for e in range(10)], "costs": [1.5] * 10}, copies="any", demand=10**6, solutions=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.counts, result.cost, result.solutions_proven) == ([10**6] * 10, 15e6, True)
    assert peak < 5e6


@pytest.mark.parametrize("seed", range(3))
def test_larger_questions_agree_between_the_searches_and_highs(seed):
    dice = random.Random(seed)
    case = random_case(seed, 90, 30, (2, 6), COSTS["whole"])
    document = case.document | {"weights": {str(e): dice.randint(1, 99) for e in range(30)}}
    if seed % 2:
        document["groups"] = [{"sets": list(range(first, first + 10)), "at_most": 3} for first in range(0, 90, 10)]
    options = [
        {"demand": 2, "skip_uncoverable": True},
        {"budget": 25, "disjoint": True},
        {"min_coverage": 0.8, "demand": 2},
    ][seed]
    one, other = (solve(document, time_limit=60, **options, **way) for way in ({"threads": 2}, {"algorithm": "exact"}))
    if "budget" in options:
        figure = "covered_weight"
    else:
        figure = "cost"
    assert (getattr(one, figure), one.optimal, other.optimal) == (getattr(other, figure), True, True)


def test_alternatives_with_copies_differ_in_their_counts():
    result = solve({"sets": {"one": {"x": 1}, "two": {"x": 2}}}, demand=4, copies="any", solutions=9)
    assert [(each.cover, each.counts) for each in result.solutions] == [
        (["two"], [2]),
        (["one", "two"], [2, 1]),
        (["one"], [4]),
    ]


def test_max_gap_stops_early_and_keeps_an_initial_cover_that_is_within_it():
    result = solve(HARD.document, max_gap=0.5, time_limit=600)
    assert (result.stop_reason, 0 < result.gap <= 0.5) == ("max_gap", True)

    document = random_case(3, 300, 100, (3, 8), COSTS["whole"]).document
    greedy = solve(document, algorithm="greedy")
    best = solve(document)
    assert best.cost < greedy.cost
    assert solve(document, initial=greedy.cover, max_gap=0.3).cover == greedy.cover
    assert solve(document, initial=greedy.cover, max_gap=0).cost == best.cost


@pytest.mark.parametrize("seed", range(8))
def test_telling_apart_takes_the_fewest_markers(seed):
    dice = random.Random(seed)
    rows = [[dice.choice(["A", "G", "T", ""]) for _ in range(5)] for _ in range(7)]
    table = "marker,p,q,r,s,t\n" + "".join(f"m{n},{','.join(row)}\n" for n, row in enumerate(rows))

    def told_apart(markers):
        return {(a, b) for row, (a, b) in product(markers, combinations(range(5), 2)) if "" != row[a] != row[b] != ""}

    fewest = next(n for n in range(8) if any(told_apart(some) == told_apart(rows) for some in combinations(rows, n)))
    result = solve(table, problem="tell-apart", skip_uncoverable=True)
    assert (result.size, result.covered, result.optimal) == (fewest, len(told_apart(rows)), True)


@pytest.mark.parametrize("algorithm", ["wfc", "wfc-hc", "auto"])
def test_an_exact_cover_that_takes_backtracking(algorithm):
    """Dominoes and bent triominoes on a board of 5 by 7."""
    shapes = [[(0, 0), (0, 1), (1, 0)], [(0, 0), (0, 1), (1, 1)], [(0, 0), (1, 0), (1, 1)], [(0, 0), (0, 1)]]
    placed = [[(x + dx, y + dy) for dx, dy in shape] for shape, x, y in product(shapes, range(5), range(7))]
    sets = [[7 * x + y for x, y in cells] for cells in placed if all(x < 5 and y < 7 for x, y in cells)]
    result = solve({"sets": sets}, disjoint=True, algorithm=algorithm, iterations=2000 if algorithm == "auto" else None)
    assert sorted(e for s in result.cover for e in sets[s]) == list(range(35))


def test_a_core_that_cannot_hold_every_set_gives_way_to_the_whole():
    document = {"sets": [["a", "b"], ["b"], [], [], []], "groups": [{"sets": [0, 1, 2, 3, 4], "at_most": 2}]}
    space = Space(Solver(question_for_solver(read(document).question), Effort(), Stop(), 0).kind.run)
    assert space.core(2**70)[0] is space.part
