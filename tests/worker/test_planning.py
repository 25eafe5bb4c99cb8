"""Copies, limits, alternatives under a budget, max_gap and telling apart, against brute force."""

import random
from itertools import combinations, product

import pytest

from service.errors import Infeasible
from tests.support.cases import COSTS, HARD, random_case, solve
from tests.worker.test_questions import SEEDS, BruteForce, exact, near, random_question


def with_copies(dice):
    """Returns a question with copies and limits, and the same with each copy as a set of its own."""
    while len((document := random_question(dice))["sets"]) > 5:
        pass
    options = document["options"]
    options["demand"] = dice.choice([1, 2, 3, 4])
    options.pop("initial", None)
    copies = [dice.choice([1, 1, 2, 3]) for _ in document["sets"]]
    if dice.random() < 0.5:
        document["limits"] = {str(e): dice.randint(4, 6) for e in document["universe"] if dice.random() < 0.5}

    original = [s for s, times in enumerate(copies) for _ in range(times)]

    def every_copy(sets):
        return [copy for copy, s in enumerate(original) if s in sets]

    pasted = document | {name: [document[name][s] for s in original] for name in ("sets", "costs")}
    pasted["options"] = options | {"forbidden": every_copy(options.get("forbidden", []))}
    pasted["groups"] = [group | {"sets": every_copy(group["sets"])} for group in document.get("groups", [])]
    return document | {"copies": copies}, pasted, original


def test_copies_and_limits_give_what_pasted_rows_would():
    answered = 0
    for seed in range(2 * SEEDS):
        document, pasted, original = with_copies(random.Random(seed))
        truth = BruteForce(pasted)
        if not truth.answers:
            with pytest.raises(Infeasible):
                solve(document)
            continue
        answered += 1
        result = solve(document)
        counts = dict(zip(result.cover, result.counts or [1] * result.size, strict=True))
        chosen = frozenset(original.index(s) + copy for s, times in counts.items() for copy in range(times))
        best = truth.frontier()[-1 if "budget" in truth.options else 0]
        assert (result.optimal, result.size, result.cost) == (True, len(chosen), near(best[0])), seed
        assert truth.answers[chosen][1] == best[1] or "budget" not in truth.options, seed
    assert answered > SEEDS / 2


def test_alternatives_with_copies_differ_in_their_counts():
    result = solve({"sets": {"one": {"x": 1}, "two": {"x": 2}}}, demand=4, copies="any", solutions=9)
    assert [(each.cover, each.counts) for each in result.solutions] == [
        (["two"], [2]),
        (["one", "two"], [2, 1]),
        (["one"], [4]),
    ]


def test_alternatives_under_a_budget_are_the_fullest_and_then_the_cheapest():
    for seed in range(SEEDS):
        dice = random.Random(seed)
        document, count = random_question(dice), dice.choice([1, 3, 1000])
        document["options"].pop("min_coverage", None)
        document["options"].setdefault("budget", float(sum(map(exact, document["costs"][:2]))))
        answers = BruteForce(document).answers
        needed = [
            sets
            for sets, (_, worth) in answers.items()
            if not any(sets - {s} in answers and answers[sets - {s}][1] >= worth for s in sets)
        ]
        if needed:
            result = solve(document, solutions=count)
            expected = sorted((answers[sets] for sets in needed), key=lambda answer: (-answer[1], answer[0]))[:count]
            found = [answers[frozenset(each.cover)] for each in result.solutions]
            assert [tuple(map(float, each)) for each in found] == [tuple(map(near, each)) for each in expected], seed
            assert result.solutions_proven, seed


def test_max_gap_stops_early_and_keeps_an_initial_cover_that_is_within_it():
    result = solve(HARD.document, max_gap=0.5, time_limit=600)
    assert (result.stop_reason, 0 < result.gap <= 0.5) == ("max_gap", True)

    document = random_case(3, 300, 100, (3, 8), COSTS["whole"]).document
    greedy, best = solve(document, algorithm="greedy"), solve(document)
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
